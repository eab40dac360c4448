package table

import (
	"errors"
	"io"
	"slices"
	"strings"

	"pets/internal/ingest/format"
)

// findLayout picks among the ways in which one table may be cut into cells.
func findLayout(ways []grid, given format.Columns) (grid, layout, error) {
	for _, find := range []func([]grid, format.Columns) (grid, layout, bool){byMappedHeader, byTripleHeader, byNumbers, byFirstTriple, byThingsHeader} {
		if g, l, found := find(ways, given); found {
			return g, l.asList(g), nil
		}
	}
	return grid{}, layout{}, noLayout(ways)
}

func byMappedHeader(ways []grid, given format.Columns) (grid, layout, bool) {
	return bestHeader(ways, given, func(l layout) bool {
		return l.isMapped() && slices.ContainsFunc(l.mapped, func(r role) bool { return isHeading(given[r.String()]) })
	})
}

func byThingsHeader(ways []grid, given format.Columns) (grid, layout, bool) {
	if isNumbered(given) {
		given = nil
	}
	return bestHeader(ways, given, func(layout) bool { return true })
}

func byTripleHeader(ways []grid, _ format.Columns) (grid, layout, bool) {
	for _, g := range ways {
		for _, r := range g.head {
			if l, isHeader := tripleHeader(r); isHeader {
				return g, l, true
			}
		}
	}
	return grid{}, layout{}, false
}

// bestHeader takes the first header, unless that is only a title such as
// "ID, 4711" above a wider one.
func bestHeader(ways []grid, given format.Columns, wanted func(layout) bool) (way grid, best layout, found bool) {
	for _, g := range ways {
		for _, r := range g.head {
			for _, k := range []kind{links, indented, records} {
				l, isHeader := thingsHeader(k, r, given)
				if !isHeader || !wanted(l) || l.linksFlags(g) {
					continue
				}
				isTitle := best.kind == records && best.width == 2 && k != records
				if !found || l.width > best.width && (isTitle || r.line <= best.header.line) {
					way, best, found = g, l, true
				}
			}
		}
	}
	return way, best, found
}

// byNumbers reads a table without a header, unless its first row has a known heading.
func byNumbers(ways []grid, given format.Columns) (grid, layout, bool) {
	g := widest(ways)
	for _, k := range []kind{links, indented, records} {
		l := newLayout(k, row{})
		for _, r := range g.head {
			l.width = max(l.width, len(r.cells))
		}
		if l.takeGiven(given); !isNumbered(given) || !l.isWhole() {
			continue
		}
		if first := g.fullRow(); slices.ContainsFunc(l.mapped, func(r role) bool { return r.isHeadedBy(plain(first.cell(l.columns[r]))) }) {
			l.header = first
		}
		return g, l, true
	}
	return grid{}, layout{}, false
}

func byFirstTriple(ways []grid, given format.Columns) (grid, layout, bool) {
	for _, g := range ways {
		_, named, isNamed := byThingsHeader([]grid{g}, given)
		if startsWithTriple(g, isNamed && named.header.line == g.head[0].line) {
			l := bareTriples(3)
			l.doubt = doubtFirstTriple(g)
			return g, l, true
		}
	}
	return grid{}, layout{}, false
}

// bareTriples has the roles in their own order, and no header.
func bareTriples(width int) layout {
	l := newLayout(triples, row{})
	for l.width = 0; l.width < width; l.width++ {
		l.columns[l.width] = l.width
	}
	return l
}

var errSeenEnough = errors.New("seen enough")

// startsWithTriple keeps an unknown header, such as "part, country, price",
// from passing as data: a predicate has a prefix, or comes again. Where the
// first row may be a header of things, the rows below must bear it out.
func startsWithTriple(g grid, mayBeHeader bool) (isTriple bool) {
	isMarked := func(predicate string) bool { return predicate == "a" || strings.ContainsAny(predicate, ":<") }
	var first row
	_ = g.each(func(r row) error { // a fault is met again when the table is read
		switch _, _, isDeclaration := declaration(r); {
		case isDeclaration || r.mayBeComment || mayBeHeader && slices.Equal(r.cells, first.cells):
			return nil
		case first.cells == nil && (len(r.cells) != 3 || r.cell(1) == ""):
			return errSeenEnough
		case first.cells == nil:
			first, isTriple = r, isMarked(r.cell(1)) && !mayBeHeader || r.cell(1) == "a" && len(g.head) == 1
		default:
			isTriple = r.cell(1) == first.cell(1)
		}
		if isTriple || mayBeHeader && r.line > g.head[len(g.head)-1].line {
			return errSeenEnough
		}
		return nil
	})
	return isTriple
}

// doubtFirstTriple knows a header such as "Shipment, trace:receiver, Date": it has no
// digit, none of its cells comes again, and no other row has a predicate of its kind.
func doubtFirstTriple(g grid) *doubt {
	first := g.head[0]
	if len(g.head) < 2 || !strings.HasPrefix(first.cell(1), "trace:") || strings.ContainsAny(first.cell(0)+first.cell(2), "0123456789<") {
		return nil
	}
	for _, r := range g.head[1:] {
		prefix, _, hasPrefix := strings.Cut(r.cell(1), ":")
		if hasPrefix && prefix != "" || prefix == "a" || slices.ContainsFunc(r.cells, func(cell string) bool { return slices.Contains(first.cells, cell) }) {
			return nil
		}
	}
	list := newLayout(records, first)
	list.columns[roleID] = 0
	return &doubt{"this row may be a header, or a triple; for triples, put the header subject,predicate,object above it", []reading{{"a header", list}}}
}

// widest is the way that cuts the rows most evenly into most cells.
func widest(ways []grid) grid {
	return slices.MaxFunc(ways, func(a, b grid) int { return len(a.fullRow().cells) - len(b.fullRow().cells) })
}

// HasHeader reports whether a text starts as a table with a header does.
func HasHeader(text string, given format.Columns) bool {
	ways := waysOf(func() io.Reader { return strings.NewReader(text) }, nil)
	_, _, isTriples := byTripleHeader(ways, nil)
	_, _, isThings := byThingsHeader(ways, given)
	return isTriples || isThings || isNumbered(given)
}
