package table

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"pets/internal/rdf"
)

// levelStyle is told by the whole column: alone, "2" may be a depth or the second item.
type levelStyle struct {
	hasDots bool // .1 ..2
	hasPath bool // 1.1 1.1.1
	first   string
	tops    int // rows on the first row's level
}

func (s *levelStyle) look(cell string) {
	s.hasDots = s.hasDots || strings.HasPrefix(cell, ".")
	s.hasPath = s.hasPath || strings.Contains(tidyLevel(cell), ".")
	if s.first = cmp.Or(s.first, cell); cell == s.first || s.hasPath && !s.hasDots && !strings.Contains(tidyLevel(cell), ".") {
		s.tops++
	}
}

// tidyLevel undoes what a spreadsheet does to a level that it takes for a number.
func tidyLevel(cell string) string {
	level := strings.TrimRight(strings.ReplaceAll(strings.ReplaceAll(cell, ",", "."), " ", ""), ".")
	for strings.HasSuffix(level, ".0") && len(level) > len(".0") {
		level = strings.TrimSuffix(level, ".0")
	}
	return level
}

// outline holds the parts that later rows may be below.
type outline struct {
	style levelStyle
	open  []openPart
	whole openPart         // the constant parent, if there is one
	spelt map[digest]int32 // the line on which each sub-assembly's parts were first listed
}

type openPart struct {
	mention
	// pieces is how many of it the quantities of its parts are for.
	pieces rdf.Amount
	line   int
	path   string // in the style 1.1
	depth  int    // in the others
	batch  int32  // of its parts' quantities; 0 until it has a part
}

// place closes the parts that a row is not below, and reads its level.
func (o *outline) place(cell string) (part openPart, err error) {
	level := tidyLevel(cell)
	if o.style.hasPath && !o.style.hasDots {
		return openPart{path: level}, o.placeByPath(level)
	}
	if o.style.hasDots {
		level = strings.TrimLeft(strings.TrimPrefix(level, "0."), ".")
	}
	if part.depth, err = strconv.Atoi(level); err != nil || !isDigits(level) {
		return part, notALevel(cell)
	}
	for len(o.open) > 0 && o.last().depth >= part.depth {
		o.open = o.open[:len(o.open)-1]
	}
	if len(o.open) > 0 && o.last().depth != part.depth-1 {
		return part, fmt.Errorf("level %d is right below level %d: a row between them is missing", part.depth, o.last().depth)
	}
	return part, nil
}

func (o *outline) placeByPath(path string) error {
	if !isDigits(strings.ReplaceAll(path, ".", "")) || strings.Contains(path, "..") {
		return notALevel(path)
	}
	above, isTop := "0", true
	if dot := strings.LastIndexByte(path, '.'); dot >= 0 {
		above, isTop = path[:dot], false
	}
	for len(o.open) > 0 && (o.last().path != above || path == "0") {
		o.open = o.open[:len(o.open)-1]
	}
	if len(o.open) == 0 && !isTop {
		return fmt.Errorf("level %.40s is not below a row with level %.40s: the rows must be in the order of the list", path, above)
	}
	return nil
}

func (o *outline) last() *openPart { return &o.open[len(o.open)-1] }

func notALevel(cell string) error {
	return fmt.Errorf("%.40q is not a level such as 2, 1.1 or ..2", cell)
}

func (t *things) readIndented(r row, thing mention) error {
	cell, err := t.filled(r, roleLevel)
	if err != nil {
		return err
	}
	o := &t.outline
	var top openPart
	if len(o.open) > 0 {
		top = o.open[0]
	}
	part, err := o.place(cell)
	if err != nil {
		return inColumn(t.columns[roleLevel], err)
	}
	part.mention, part.line = thing, r.line
	if part.pieces, err = t.piecesIn(r, len(o.open) == 0 && t.constants[roleParent] == ""); err != nil {
		return err
	}
	switch {
	case len(o.open) > 0:
		err = t.linkBelow(r, o.last(), thing)
	case t.constants[roleParent] != "":
		if o.whole.mention, err = t.parentIn(r); err == nil {
			o.whole.pieces = "1"
			err = t.linkBelow(r, &o.whole, thing)
		}
	default:
		if top.name != "" && part.depth < top.depth {
			t.warn("", "this row is above the level of the list's first row, which so is part of nothing: is the list sorted?")
		}
		t.doubtTop(top)
	}
	o.open = append(o.open, part)
	return err
}

// piecesIn is a row's total, in a list that is multiplied out, or the size of the batch, in the row of the product.
func (t *things) piecesIn(r row, isTop bool) (rdf.Amount, error) {
	isProduct := isTop && (tidyLevel(t.cell(r, roleLevel)) == "0" || t.survey.levels.tops == 1)
	if !isProduct && t.amountRole() != roleTotal {
		return "1", nil
	}
	pieces, _, err := t.numberIn(r, t.amountRole())
	switch {
	case isTop && (err != nil || pieces == "" || pieces == "0"):
		return "1", nil
	case !isProduct && t.heading(roleTotal) == "compqty" && !t.isGiven(roleTotal):
		other := t.layout
		other.columns[roleQuantity], other.columns[roleTotal] = t.columns[roleTotal], noColumn
		t.warn("", "the quantities are taken to be multiplied out, as SAP's are; if each is for one of its parent, pass %s", other.flag())
	case isProduct && pieces != "1":
		t.warn("", "the quantities of its parts are taken to be for %s of this product, and are divided by that", pieces)
	}
	return pieces, err
}

// linkBelow gives each listing of a sub-assembly a batch of its own, so that it counts once.
func (t *things) linkBelow(r row, parent *openPart, child mention) error {
	if !t.isFitted(r) {
		return nil
	}
	if t.outline.spelt == nil {
		t.outline.spelt = map[digest]int32{}
	}
	key, link := digestOf(parent.name), digestOf(parent.name+child.name)
	if parent.batch == 0 {
		if parent.batch = t.load.amounts.newBatch(); t.outline.spelt[key] == 0 {
			t.outline.spelt[key] = int32(parent.line)
		} else {
			t.load.amounts.noteRelisting(t.origin, parent.name)
		}
	}
	if first := int(t.outline.spelt[key]); first != parent.line && t.outline.spelt[link] == 0 {
		t.warn(string(parent.name), "%.60s has this part here, but not where it is listed on line %d; it gets the parts of both", parent.name.LocalName(), first)
	}
	t.outline.spelt[link] = int32(r.line)
	return t.link(r, line{parent: parent.mention, child: child, batch: parent.batch, pieces: parent.pieces})
}

// doubtTop knows that some exports name the product only in a title.
func (t *things) doubtTop(top openPart) {
	if top.name != "" && top.batch == 0 && t.constants[roleParent] == "" {
		line, below := t.line, t.layout
		below.constants[roleParent] = t.grid.title
		t.line = top.line
		t.warn("", "%.60s is at the top level and has no parts; if the list is of one product, give that a first row with level 0, or pass %s", top.name.LocalName(), below.flag())
		t.line = line
	}
}

func (t *things) closeOutline() {
	if len(t.outline.open) > 0 {
		t.doubtTop(t.outline.open[0])
	}
}
