package report

import (
	"bufio"
	"context"
	"io"
	"slices"

	"pets/internal/evaltree/syntax"
	"pets/internal/query"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// What a case needs to keep a report, and to make it again.

// Named returns the things that the request's texts were taken for.
func (r *Report) Named() []rdf.Term { return r.named }

// NeedsSearch is set if those, as the request's Nodes, may not give the same report: a supplier knows a text, and need not show its name.
func (r *Report) NeedsSearch() bool { return r.hasHolders }

// Gaps lists why the report is not complete.
func (r *Report) Gaps() []Gap { return r.gaps }

// Nodes lists all that the report went through. A triple that has none of them adds no row or delivery.
func (r *Report) Nodes() []rdf.Term {
	nodes := slices.Clone(r.named)
	for _, v := range r.vertices {
		nodes = append(append(nodes, v.node), v.otherNames...)
	}
	for _, line := range r.shipments {
		nodes = append(nodes, line.Node, line.event.Node)
	}
	return append(nodes, r.passed...)
}

// Find gives all the things that each of some texts fits.
func (s *Service) Find(ctx context.Context, texts []string, options query.Options) (map[string][]rdf.Term, error) {
	walker := s.Queries.Walker
	ctx, end := walker.Begin(ctx)
	defer end()
	prefixes, err := walker.Prefixes(ctx)
	if err != nil {
		return nil, err
	}
	a := &asker{queries: s.Queries, options: options}
	f := a.newFinder(ctx, Recall, syntax.Options{Prefixes: prefixes, MaxNesting: walker.Limits().Nesting})
	searches, fits := f.newSearches(texts), map[string][]rdf.Term{}
	err = f.searchAll(ctx, searches)
	for _, s := range searches {
		fits[s.typed] = s.fits
	}
	return fits, err
}

// startsOf takes a request's Nodes and its own gaps, or else searches for its things.
func (a *asker) startsOf(ctx context.Context, p *plan) ([]rdf.Term, error) {
	for _, gap := range p.KnownGaps {
		a.problems = append(a.problems, shortfall{Problem: result.Problem{Kind: result.ProblemUnsupported, Server: gap.Server, Detail: gap.Detail}, gap: &gap})
	}
	if p.Nodes != nil {
		return slices.Clone(p.Nodes), nil
	}
	return a.findStarts(ctx, p)
}

// Sheet is a table that can be stored.
type Sheet struct {
	Name    string
	Columns []Heading
	Rows    [][]Cell
}

// Heading is that of a column, whose width is in characters.
type Heading struct {
	Title string
	Width float64
}

// Cell is a text, unless a constructor has made it something else.
type Cell struct {
	Text string    `json:"t,omitempty"`
	Kind valueKind `json:"k,omitempty"`
}

// NumberCell takes a decimal number.
func NumberCell(number string) Cell { return Cell{number, asNumber} }

// TimeCell takes a time as RFC 3339 spells it, and shows it in UTC.
func TimeCell(time string) Cell { return Cell{time, asTime} }

// DayCell takes a day, or a time as it was recorded.
func DayCell(recorded string) Cell { return Cell{dayOf(recorded), asDate} }

// Sheets returns the tables of a recall's workbook.
func (r *Report) Sheets() (sheets []Sheet) {
	for _, t := range []table{r.thingTable(), r.shipmentTable(), r.balanceTable(), r.gapTable()} {
		sheet := Sheet{Name: t.name, Rows: make([][]Cell, t.lines)}
		for _, c := range t.columns {
			sheet.Columns = append(sheet.Columns, Heading{c.title, c.width})
			for line := range t.lines {
				values := c.cell(line)
				cell := Cell{Text: joined(values)}
				if len(values) == 1 {
					cell.Kind = values[0].kind
				}
				sheet.Rows[line] = append(sheet.Rows[line], cell)
			}
		}
		sheets = append(sheets, sheet)
	}
	return sheets
}

// WriteSheets writes a workbook, which opens on the first.
func WriteSheets(w io.Writer, sheets []Sheet) error {
	b := newWorkbook()
	defer b.Close()
	b.check(b.SetSheetName(b.GetSheetName(0), sheets[0].Name))
	for _, sheet := range sheets {
		t := table{name: sheet.Name, lines: len(sheet.Rows)}
		for i, heading := range sheet.Columns {
			t.columns = append(t.columns, column[int]{heading.Title, heading.Width, func(line int) []value {
				if cell := sheet.Rows[line][i]; cell.Text != "" {
					return []value{{cell.Text, cell.Kind}}
				}
				return nil
			}})
		}
		b.addTable(t)
	}
	if b.err != nil {
		return b.err
	}
	out := bufio.NewWriter(w)
	b.check(b.Write(out))
	b.check(out.Flush())
	return b.err
}

// HasBarCode reports whether a name is one of GS1's, which is the same at every firm.
func HasBarCode(node rdf.Term) bool { return isGS1(node) }
