package report

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"slices"

	"pets/internal/base/budget"
	"pets/internal/base/plaintext"
	"pets/internal/evaltree/syntax"
	"pets/internal/query/report/events"
	"pets/internal/query/report/fsma"
	"pets/internal/rdf"
	"pets/internal/walk/protocol"
	"pets/internal/walk/result"
)

// gatherForFDA takes one more walk, for the addresses, master data and lot code sources that no other format shows.
func (r *Report) gatherForFDA(ctx context.Context, a *asker, found *gathered) error {
	path, err := parseSteps("", fsma.Path, syntax.Options{Prefixes: fsma.Prefixes.OverData(nil)})
	if err != nil {
		return err
	}
	details := &need{name: "some details of FDA's records", path: path}
	all, err := a.fetch(ctx, found, []*need{details}, true)
	if err != nil {
		return err
	}
	all.join(found.names)
	refused := a.takeNewsForFDA(found, all, details)
	meter := budget.NewMeter(ctx)
	all.meter = meter
	report := fsma.Report{Network: found.networkOf(all), Deliveries: r.moves, IsTrace: found.Kind == Trace, AnyTime: found.AnyTime}
	// A grant binds its server and all behind it.
	report.HidesInputs = func(server string) bool {
		return found.Kind == Recall && (server != found.asked || refused[server] != nil) && refused.refuser(rdf.MadeFrom) != ""
	}
	for _, v := range r.things {
		if v.goods == nil { // no event names any thing
			v.goods = &events.Thing{Name: events.Name{Node: v.node, Label: v.label}, Lot: report.Lot(v.node)}
		}
		report.Things = append(report.Things, v.goods)
	}
	for _, v := range r.vertices {
		for _, l := range v.links {
			if l.hidden {
				report.Private = append(report.Private, cmp.Or(l.to.goods, v.thing.goods))
			}
		}
	}
	if r.forFDA = fsma.Of(meter, report); meter.IsSpent() {
		return fmt.Errorf("the report could not be finished: %s", meter.Why())
	}
	return nil
}

// takeNewsForFDA lets a refused detail be an empty cell. But without events, whole rows are missing unseen.
func (a *asker) takeNewsForFDA(g *gathered, all *facts, details *need) refusals {
	refused := refusals{}
	all.problems = refused.take(all.problems, []*need{details})
	a.takeNews(g, all, details)
	for _, server := range g.refused.servers() {
		steps := slices.DeleteFunc(slices.Clone(g.refused[server]), func(step protocol.Step) bool {
			return !slices.Contains([]rdf.Term{rdf.InEvent, rdf.BizStep, rdf.Type}, step.Predicate)
		})
		if len(steps) > 0 {
			a.fallShort("some of FDA's records", result.Problem{Kind: result.ProblemDenied, Code: result.NotGranted, Server: server, Detail: "it does not grant " + g.spellSteps(steps)})
		}
	}
	for _, server := range refused.servers() {
		a.warn(fmt.Sprintf("%s may be missing: not granted by %s (%s)", details.name, server, g.spellSteps(refused.of(server, details))))
	}
	return refused
}

// networkOf reads events and lots beyond the report as it reads its own.
func (g *gathered) networkOf(all *facts) fsma.Network {
	wide := &gathered{plan: g.plan, links: all, about: map[*need]*facts{}, refused: g.refused, asked: g.asked}
	for _, need := range g.needs() {
		wide.about[need] = all
	}
	own, reader, names := newEventReader(g), newEventReader(wide), newNamer(all, all, g.reading.Prefixes)
	lots, lotOf := lotFinder{gathered: wide, namer: names, known: map[rdf.Term]*events.Lot{}}, map[rdf.Term]*events.Lot{}
	return fsma.Network{
		Facts: all.Graph, Event: reader.event, Code: func(node rdf.Term) string { return names.codeOf(node, "") },
		Entries: func(event, thing rdf.Term) []events.Mention {
			if entries := own.entries[[2]rdf.Term{event, thing}]; entries != nil { // a grant may show them only by the report's way
				return entries
			}
			return reader.entries[[2]rdf.Term{event, thing}]
		},
		Lot: func(node rdf.Term) *events.Lot {
			if lotOf[node] == nil {
				lotOf[node], _ = lots.of(&vertex{node: node, label: names.ofThing(node), row: row{lot: lots.codeOf(node), product: lots.productName(node)}})
			}
			return lotOf[node]
		},
	}
}

func (r *Report) writeForFDA(w *bufio.Writer) error {
	if !r.asked.ForFDA {
		return fmt.Errorf("this report was not made for the format %s", FSMA204)
	}
	b, book := newWorkbook(), cmp.Or(r.forFDA, &fsma.Workbook{})
	defer b.Close()
	tables := []table{r.gapsForFDA(book)}
	if len(book.Notes) > 0 {
		tables = append(tables, tableOf(r, "Notes", book.Notes, []column[*fsma.Remark]{
			remarkTab, remarkRows, remarkOf, texts("note", 90, func(r *fsma.Remark) string { return r.Text }),
		}))
	}
	first := tables[0].name
	if len(book.Tabs) > 0 {
		first = book.Tabs[0].Name
	}
	b.check(b.SetSheetName(b.GetSheetName(0), first))
	for _, tab := range book.Tabs {
		b.addTable(tableOfTab(tab))
	}
	for _, t := range tables {
		b.addTable(t)
	}
	b.addAbout(r, "the sheet Gaps lists "+plaintext.Count(tables[0].lines, "gap")+". PETS does not judge whether these records meet the rule")
	if b.err != nil {
		return b.err
	}
	return b.Write(w)
}

func tableOfTab(tab *fsma.Tab) table {
	t := table{name: tab.Name, lines: len(tab.Rows), isForFDA: true}
	for i, heading := range tab.Headings {
		width := 22
		for _, cells := range tab.Rows[:min(len(tab.Rows), 1000)] {
			width = max(width, min(len(cells[i].Text)+2, 50))
		}
		t.columns = append(t.columns, column[int]{heading, float64(width), func(line int) []value {
			cell := tab.Rows[line][i]
			values := textCell(cell.Text)
			if values != nil && cell.IsNumber {
				values[0].kind = asNumber
			} else if values != nil && cell.IsDay {
				values[0].kind = asDate
			}
			return values
		}})
	}
	return t
}

var (
	remarkTab  = texts("tab", 24, func(r *fsma.Remark) string { return r.Tab })
	remarkRows = texts("rows", 14, (*fsma.Remark).Rows)
	remarkOf   = texts("of", 40, func(r *fsma.Remark) string { return r.Of })
)

// gapsForFDA begins with those of the report, behind which whole records may be missing.
func (r *Report) gapsForFDA(book *fsma.Workbook) table {
	var all []*fsma.Remark
	for _, gap := range r.gaps {
		all = append(all, &fsma.Remark{Subject: fsma.Subject{Tab: "any", Element: "THIS REPORT IS INCOMPLETE", Who: gap.Server, Text: gap.Text}})
	}
	return tableOf(r, "Gaps", append(all, book.Gaps...), []column[*fsma.Remark]{
		remarkTab, remarkRows, texts("what is missing", 110, func(r *fsma.Remark) string { return r.Element }), remarkOf,
		texts("who should have it", 30, func(r *fsma.Remark) string { return r.Who }), texts("why", 60, func(r *fsma.Remark) string { return r.Text }),
	})
}
