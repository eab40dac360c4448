package table

import (
	"fmt"
	"strconv"
	"strings"

	"pets/internal/rdf"
)

// levelStyle is told by the whole column: alone, "2" may be a depth or the second item.
type levelStyle struct {
	hasDots bool // .1 ..2
	hasPath bool // 1.1 1.1.1
}

func (s *levelStyle) look(cell string) {
	s.hasDots = s.hasDots || strings.HasPrefix(cell, ".")
	s.hasPath = s.hasPath || strings.Contains(tidyLevel(cell), ".")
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
	spelt map[digest]int32 // the line on which each sub-assembly's parts were first listed
}

type openPart struct {
	name  rdf.Term
	line  int
	path  string // in the style 1.1
	depth int    // in the others
	batch int32  // of its parts' quantities; 0 until it has a part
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

func (t *things) readIndented(r row, name rdf.Term) error {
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
	part.name, part.line = name, r.line
	if len(o.open) == 0 {
		if top.name != "" && part.depth < top.depth {
			t.warn("", "this row is above the level of the list's first row, which so is part of nothing: is the list sorted?")
		}
		t.doubtTop(top)
	} else {
		err = t.linkBelow(r, o.last(), name)
	}
	o.open = append(o.open, part)
	return err
}

// linkBelow gives each listing of a sub-assembly a batch of its own, so that it counts once.
func (t *things) linkBelow(r row, parent *openPart, child rdf.Term) error {
	if t.outline.spelt == nil {
		t.outline.spelt = map[digest]int32{}
	}
	key, link := digestOf(parent.name), digestOf(parent.name+child)
	if parent.batch == 0 {
		parent.batch = t.load.amounts.newBatch()
		if t.outline.spelt[key] == 0 {
			t.outline.spelt[key] = int32(parent.line)
		}
	}
	if first := int(t.outline.spelt[key]); first != parent.line && t.outline.spelt[link] == 0 {
		t.warn(string(parent.name), "%.60s has this part here, but not where it is listed on line %d; it gets the parts of both", parent.name.LocalName(), first)
	}
	t.outline.spelt[link] = int32(r.line)
	return t.link(r, parent.name, child, parent.batch)
}

// doubtTop knows that some exports name the product only in a title.
func (t *things) doubtTop(top openPart) {
	if top.name != "" && top.batch == 0 {
		line := t.line
		t.line = top.line
		t.warn("", "%.60s is at the top level and has no parts; if the list is of one product, give that a first row with level 0", top.name.LocalName())
		t.line = line
	}
}

func (t *things) closeOutline() {
	if len(t.outline.open) > 0 {
		t.doubtTop(t.outline.open[0])
	}
}
