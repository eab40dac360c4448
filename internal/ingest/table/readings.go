package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"pets/internal/ingest/format"
)

// doubt is a question that a table's headings leave open, with the answers that --map can give.
type doubt struct {
	question string
	readings []reading
}

// reading is one way to take a table.
type reading struct {
	meaning string
	layout  layout
}

func (d *doubt) Error() string { return d.question + spellReadings(d.readings) }

func spellReadings(readings []reading) (text string) {
	for _, r := range readings {
		text += fmt.Sprintf("\n for %s, pass %s", r.meaning, r.layout.flag())
	}
	return text
}

// doubtAmong notes that a role fits several columns equally.
func (l *layout) doubtAmong(r role, columns []int) {
	const most = 4
	if len(columns) < 2 || l.doubt != nil {
		return
	}
	d := &doubt{question: "more than one column is the " + r.String()}
	for _, column := range columns[:min(len(columns), most)] {
		other := *l
		other.columns[r] = column
		d.readings = append(d.readings, reading{fmt.Sprintf("%.40q in column %d", l.header.cell(column), column+1), other})
	}
	l.doubt = d
}

// flag is the --map that gives this layout, ready for a shell.
func (l layout) flag() string {
	for _, r := range needs[l.kind] {
		l.takeBest(r, r.rank) // the doubt may have come before it
	}
	var pairs []string
	for _, r := range []role{roleParent, roleParentProduct, roleParentQuantity, roleChild, roleLevel, rolePart, roleID, roleProduct, roleQuantity, roleTotal, roleUnit, roleLabel} {
		if l.has(r) && (r != roleLevel || l.kind == indented) {
			pairs = append(pairs, r.String()+"="+l.spell(r))
		}
	}
	text := strings.Join(pairs, ",")
	if strings.ContainsAny(text, "\"$`\\!") {
		return "--map '" + strings.ReplaceAll(text, "'", `'\''`) + "'"
	}
	return `--map "` + text + `"`
}

// spell gives a column by its heading, or by its number where the heading would not find it.
func (l *layout) spell(r role) string {
	if l.constants[r] != "" {
		return format.Constant + strings.ReplaceAll(l.constants[r], "=", "-")
	}
	const longest = 80
	heading := strings.Join(strings.Fields(l.header.cell(l.columns[r])), " ")
	_, isNumber := columnNumber(heading)
	twins := slices.DeleteFunc(slices.Clone(l.header.cells), func(own string) bool { return !sameHeading(own, heading) })
	if heading == "" || isNumber || len(twins) > 1 || len(heading) > longest || strings.Contains(heading, "=") || strings.HasPrefix(heading, format.Constant) {
		return strconv.Itoa(l.columns[r] + 1)
	}
	return heading
}

// asList reads "Item number, Product name" as one thing, which it is if each number has a name of its own.
func (l layout) asList(g grid) layout {
	parent, child := l.heading(roleParent), l.heading(roleChild)
	isName := func(heading string) bool { return strings.HasSuffix(heading, "name") }
	if l.kind != links || l.isGiven(roleParent) || l.isGiven(roleChild) || l.has(roleLevel) || l.hasLots(roleParent) ||
		!strings.HasPrefix(parent, "product") || !strings.HasPrefix(child, "item") && !strings.HasPrefix(child, "part") ||
		!isName(parent) && (child == "part" || child == "item" && (l.has(roleQuantity) || len(g.distinct(l.header, l.columns[roleChild])) < 2)) {
		return l
	}
	id, label := l.columns[roleChild], l.columns[roleParent]
	if isName(child) && !isName(parent) {
		id, label = label, id
	}
	g.head = slices.DeleteFunc(slices.Clone(g.head), func(r row) bool { return !l.fills(r) })
	ids, labels := g.distinct(l.header, id), g.distinct(l.header, label)
	if 5*min(len(ids), len(labels)) < 4*max(len(ids), len(labels)) || overlap(ids, labels) {
		return l
	}
	list := newLayout(records, l.header)
	list.columns[roleID], list.columns[roleLabel] = id, label
	if !l.has(roleQuantity) && (isName(parent) || isName(child)) {
		return list
	}
	name := func(r role) string { return l.header.cell(l.columns[r]) }
	l.doubt = &doubt{
		fmt.Sprintf("%.40q and %.40q may be two names of one thing, or a whole and its part", name(roleParent), name(roleChild)),
		[]reading{{"a list of things", list}, {"a bill of materials", l}},
	}
	return l
}

// linksFlags knows the list of items in which "Assembly" or "Component" says whether an item is one.
func (l layout) linksFlags(g grid) bool {
	return l.kind == links && slices.ContainsFunc(needs[links], func(r role) bool {
		return !l.isGiven(r) && l.heading(r) != r.String() && g.holdsFlags(l.header, l.columns[r])
	})
}

var flagWords = []string{"yes", "no", "true", "false", "0"}

// holdsFlags reports whether a column says only yes and no. "1" alone may be a name.
func (g grid) holdsFlags(header row, column int) (isSure bool) {
	for cell := range g.distinct(header, column) {
		cell = strings.ToLower(cell)
		if slices.Contains(flagWords, cell) {
			isSure = true
		} else if cell != "1" {
			return false
		}
	}
	return isSure
}

// distinct has the cells of a column in the head of a grid, below its header.
func (g grid) distinct(header row, column int) map[string]bool {
	cells := map[string]bool{}
	for _, r := range g.head {
		if cell := r.cell(column); r.line > header.line && cell != "" {
			cells[cell] = true
		}
	}
	return cells
}

// overlap reports whether two columns that differ have a cell in common, as those of a bill with levels do.
func overlap(a, b map[string]bool) bool {
	shared := 0
	for cell := range a {
		if b[cell] {
			shared++
		}
	}
	return shared > 0 && shared < max(len(a), len(b))
}
