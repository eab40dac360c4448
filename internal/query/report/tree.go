package report

import (
	"bufio"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"pets/internal/base/plaintext"
)

// deepestIndent keeps the tree of a very long chain from growing with its square.
const deepestIndent = 40

// treeWriter spells each thing out where it first comes, and only names it after that.
type treeWriter struct {
	*Report
	out        *bufio.Writer
	speltUnder []*vertex // by place: the thing that it was first written as, or under
	// hasTotals is false for data with no quantities at all, where a reason on each line would drown the rest.
	hasTotals bool
}

func (r *Report) writeTree(out *bufio.Writer) error {
	t := treeWriter{Report: r, out: out, speltUnder: make([]*vertex, len(r.vertices))}
	if !r.asked.isByThing() {
		t.writeListing()
		t.writeFoot()
		return nil
	}
	t.hasTotals = slices.ContainsFunc(r.things[r.starts:], func(v *vertex) bool { return v.total.isKnown() })
	for _, start := range r.things[:r.starts] {
		t.line("", t.describe(link{to: start}, nil))
		t.below(start, "", 1)
	}
	t.writeFoot()
	return nil
}

// line leaves an error for the flush.
func (t treeWriter) line(lead, text string) {
	_, _ = t.out.WriteString(lead + plaintext.OneLine(text) + "\n")
}

// branches passes through passages to the things behind them. It keeps a link to
// one that was spelt out under another thing, unless that is as quickly said again.
func (t treeWriter) branches(thing *vertex, from link, branches []link) []link {
	for _, l := range from.to.links {
		switch {
		case from.to.isEvent():
			l.amount = amount{} // it is the event's, and not this thing's
		case from.to.isPassage:
			l.amount = from.amount.times(l.amount)
		}
		switch under := t.speltUnder[l.to.place]; {
		case !l.to.isPassage:
			branches = append(branches, l)
		case under == nil:
			t.speltUnder[l.to.place] = thing
			branches = t.branches(thing, l, branches)
		case under != thing && len(l.to.links) == 1 && !l.to.links[0].to.isPassage:
			branches = t.branches(thing, l, branches)
		case under != thing:
			branches = append(branches, l)
		}
	}
	return branches
}

func (t treeWriter) below(thing *vertex, indent string, depth int) {
	branches := t.branches(thing, link{to: thing}, nil)
	slices.SortStableFunc(branches, func(a, b link) int { return byLabel(a.to, b.to) })
	branches = slices.CompactFunc(branches, func(a, b link) bool { return a.to == b.to })
	for i, l := range branches {
		twig, onward := "├── ", "│   "
		if i == len(branches)-1 {
			twig, onward = "└── ", "    "
		}
		if depth > deepestIndent {
			twig, onward = fmt.Sprintf("%s(depth %d) ", twig, depth), ""
		}
		switch under := t.speltUnder[l.to.place]; {
		case l.to.isPassage:
			t.line(indent+twig, "the same as under "+under.label)
		case l.to.place < t.starts:
			t.line(indent+twig, l.heading()+"  (a start)")
		case under != nil:
			t.line(indent+twig, l.heading()+"  (see above)")
		default:
			t.speltUnder[l.to.place] = l.to
			t.line(indent+twig, t.describe(l, thing))
			t.below(l.to, indent+onward, depth+1)
		}
	}
}

func (a amount) String() string { return strings.TrimSpace(a.number.String() + " " + a.unit) }

func (l link) heading() string {
	if l.amount.isKnown() {
		return l.amount.String() + " × " + l.to.label
	}
	return l.to.label
}

// describe names a thing's server only where it is not that of the thing above.
func (t treeWriter) describe(l link, above *vertex) string {
	v := l.to
	parts := []string{l.heading()}
	add := func(title string, values []value) {
		if len(values) > 0 {
			parts = append(parts, title+": "+joined(values))
		}
	}
	switch {
	case v.label == v.code, strings.HasSuffix(v.label, " "+cmp.Or(lotOf(v.node), localName(v.node))):
	case strings.HasPrefix(v.code, "("):
		parts[0] += " " + v.code
	default:
		parts[0] += " (" + v.code + ")"
	}
	if v.server != "" && (above == nil || above.server != v.server) {
		parts = append(parts, "["+v.server+"]")
	}
	switch {
	case v.total.unknown != nil && t.hasTotals:
		parts = append(parts, "total unknown: "+v.total.unknown.String())
	case v.total.isKnown() && above != nil:
		parts = append(parts, "total "+v.total.String())
	}
	if v.first.text != "" {
		parts = append(parts, strings.Join(slices.Compact([]string{v.first.day(), v.last.day()}), " to "))
	}
	add("received by", v.destinations)
	for i, name := range t.asked.Show {
		add(name, v.values[i])
	}
	add("share", shareCell(v))
	if l.hidden {
		parts = append(parts, "(by way of private steps)")
	}
	for _, note := range v.notes {
		parts = append(parts, "("+note+")")
	}
	return strings.Join(parts, "  ")
}

func (t treeWriter) writeFoot() {
	lines := func(lead string, sentences []string) {
		for _, sentence := range sentences {
			t.line(lead, sentence)
		}
	}
	t.line("", "")
	if t.asked.isByThing() {
		lines("", t.whyUnknown())
	}
	if t.sum != nil {
		t.line("", t.sumTitle()+": "+joined(t.sum.cell()))
		lines("  ", t.sum.caveats())
	}
	lines("warning: ", t.warnings)
	lines("only ", t.asked.narrowings())
	if t.size != nil {
		t.line("", t.size.String())
	}
	if call := t.whomToCall(); call != "" {
		t.line("", call)
	}
	verdict := "complete"
	if !t.Complete() {
		verdict = "INCOMPLETE"
	}
	t.line("", plaintext.Count(len(t.things), "thing")+", "+verdict)
	lines("  ", t.whyIncomplete())
}

// A terminal has no room for these columns.
var tooWide = []string{"time", "received on", "received as", "serials", "counted on", "server", "node"}

// writeListing writes a table without its empty columns, and keeps the deliveries to one receiver together.
func (t treeWriter) writeListing() {
	listed := t.listing()
	if listed.lines == 0 {
		t.line("", "no "+string(t.asked.By)+" is recorded")
		return
	}
	lines := make([][]string, listed.lines+1)
	for _, c := range listed.columns {
		if slices.Contains(tooWide, c.title) {
			continue
		}
		cells, isNumber := []string{c.title}, false
		for line := range listed.lines {
			cell := c.cell(line)
			isNumber = isNumber || len(cell) > 0 && cell[0].kind == asNumber
			if cells = append(cells, plaintext.OneLine(joined(cell))); c.title == "in" {
				cells[line+1] = plaintext.Clip(cells[line+1], widestContainers)
			}
		}
		if slices.ContainsFunc(cells[1:], func(cell string) bool { return cell != "" && cell != "0" }) || c.title == "quantity" || c.title == "left" || c.title == "to" {
			addAligned(lines, cells, isNumber)
		}
	}
	if t.asked.By == ByShipment {
		slices.SortStableFunc(lines[1:], func(a, b []string) int { return strings.Compare(a[0], b[0]) })
	}
	for _, cells := range lines {
		t.line("", strings.TrimRight(strings.Join(cells, "  "), " "))
	}
}

const widestContainers = 48

func addAligned(lines [][]string, cells []string, toTheRight bool) {
	width := 0
	for _, cell := range cells {
		width = max(width, utf8.RuneCountInString(cell))
	}
	if !toTheRight {
		width = -width
	}
	for i, cell := range cells {
		lines[i] = append(lines[i], fmt.Sprintf("%*s", width, cell))
	}
}
