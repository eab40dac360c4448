// Package fsma lays a report's events out as the tabs of FDA's sortable spreadsheet for
// FSMA 204, in the template of September 2024. A cell holds what some server says, or it
// is empty and listed as a gap. docs/reference/fda.md has the rules.
package fsma

import (
	"cmp"
	"fmt"
	"strings"

	"pets/internal/base/budget"
	"pets/internal/query/report/deliveries"
	"pets/internal/query/report/events"
	"pets/internal/rdf"
)

// Report is what the workbook is made of.
type Report struct {
	Network
	Things     []*events.Thing
	Deliveries []*deliveries.Delivery
	// Private are the things to which the way has a private stretch.
	Private          []*events.Thing
	IsTrace, AnyTime bool
	// HidesInputs tells the servers whose grants may show no other inputs than the things.
	HidesInputs func(server string) bool
}

// Workbook has the tabs that have rows, in the template's order.
type Workbook struct {
	Tabs []*Tab
	// Gaps are the required elements that are missing, and Notes what the template has no column for.
	Gaps, Notes []*Remark
}

// Tab is the records of one kind of event.
type Tab struct {
	Name     string
	Headings []string
	Rows     [][]Cell
}

// Cell has a number or a day, such as 2026-11-07, as its text too.
type Cell struct {
	Text            string
	IsNumber, IsDay bool
}

// Remark is about some rows of a tab, or about one that it lacks.
type Remark struct {
	Subject
	rows []int
}

// Subject is what the rows of a remark share.
type Subject struct {
	Tab, Element string
	// Of is a lot, a product or a business, and Who should have what is missing.
	Of, Who, Text string
}

// Rows spells their numbers, as in "2-5, 9".
func (r *Remark) Rows() string {
	var runs []string
	for from, to := 0, 0; from < len(r.rows); from = to + 1 {
		for to = from; to+1 < len(r.rows) && r.rows[to+1] == r.rows[to]+1; {
			to++
		}
		if runs = append(runs, fmt.Sprint(r.rows[from])); to > from {
			runs[len(runs)-1] += fmt.Sprint("-", r.rows[to])
		}
	}
	return strings.Join(runs, ", ")
}

const (
	harvesting     = "Harvesting"
	cooling        = "Cooling"
	initialPacking = "Initial Packing"
	landing        = "First Land-Based Receiving"
	shipping       = "Shipping"
	receiving      = "Receiving"
	transformation = "Transformation"
)

type builder struct {
	Report
	meter   *budget.Meter
	book    Workbook
	tabs    map[string]*Tab
	remarks map[Subject]*Remark

	// firms has who ships or receives at each place.
	firms              map[rdf.Term]events.Name
	addresses          map[rdf.Term]address
	products           map[*events.Lot]product
	sources            map[rdf.Term]source
	serials, bySerials map[rdf.Term][]rdf.Term
	histories          map[rdf.Term][]*events.Event
	vessels            map[rdf.Term]*vessel
	inputs             map[*events.Event][]goods
	raw, reportsVessel map[rdf.Term]bool
}

// Of returns a workbook that is cut short if the meter is spent.
func Of(meter *budget.Meter, report Report) *Workbook {
	b := &builder{
		Report: report, meter: meter, tabs: map[string]*Tab{}, remarks: map[Subject]*Remark{}, firms: firmsByPlace(report.Deliveries),
		addresses: map[rdf.Term]address{}, products: map[*events.Lot]product{}, sources: map[rdf.Term]source{},
		histories: map[rdf.Term][]*events.Event{}, vessels: map[rdf.Term]*vessel{}, inputs: map[*events.Event][]goods{},
		serials: report.serialsByLot(), bySerials: map[rdf.Term][]rdf.Term{},
		raw: map[rdf.Term]bool{}, reportsVessel: map[rdf.Term]bool{},
	}
	for _, thing := range b.Things {
		b.reportsVessel[thing.Node] = thing.IsVessel
	}
	b.addMakings()
	b.addCoolings()
	b.addDeliveries()
	for _, thing := range b.Private {
		b.lacksRecord(transformation, lack{of: thing.Label, who: "the firm that keeps it private", why: "a step on the way to it is private"})
	}
	for _, name := range []string{harvesting, cooling, initialPacking, landing, shipping, receiving, transformation} {
		if tab := b.tabs[name]; tab != nil {
			b.book.Tabs = append(b.book.Tabs, tab)
		}
	}
	return &b.book
}

// lack says of what an element is missing. By default the keeper of the row should have it.
type lack struct{ of, who, why string }

const bytesPerRemark = 384

func (b *builder) remark(list *[]*Remark, about Subject, row int) {
	r := b.remarks[about]
	if r == nil {
		b.meter.Keep(bytesPerRemark)
		r = &Remark{Subject: about}
		b.remarks[about], *list = r, append(*list, r)
	}
	if row > 0 && (len(r.rows) == 0 || r.rows[len(r.rows)-1] != row) {
		r.rows = append(r.rows, row)
	}
}

func (b *builder) lacksRecord(tab string, l lack) {
	b.remark(&b.book.Gaps, Subject{tab, "the whole record", l.of, l.who, l.why}, 0)
}

// row is filled from left to right. The first of a tab gives that its headings, so the two cannot drift apart.
type row struct {
	*builder
	tab   *Tab
	index int
	// keeper is the business whose record it is, and lot what it is about.
	keeper, lot string
}

func (b *builder) newRow(tab string, keeper site, e *events.Event, lot *events.Lot) row {
	if b.tabs[tab] == nil {
		b.tabs[tab] = &Tab{Name: tab}
	}
	t := b.tabs[tab]
	t.Rows = append(t.Rows, make([]Cell, 0, len(t.Headings)))
	return row{b, t, len(t.Rows) - 1, cmp.Or(keeper.name().Label, "server "+e.Server), lot.Label}
}

// number counts the row of headings.
func (r row) number() int { return r.index + 2 }

const bytesPerCell = 32

func (r row) put(heading string, cell Cell) {
	if r.meter.Keep(bytesPerCell); r.index == 0 {
		r.tab.Headings = append(r.tab.Headings, heading)
	}
	r.tab.Rows[r.index] = append(r.tab.Rows[r.index], cell)
}

func (r row) optional(heading, text string) { r.put(heading, Cell{Text: text}) }

func (r row) required(heading, text string, l lack) { r.require(heading, Cell{Text: text}, &l) }

// require takes no lack for a cell that may be empty.
func (r row) require(heading string, cell Cell, l *lack) {
	if r.put(heading, cell); cell.Text == "" && l != nil {
		r.lacks(heading, *l)
	}
}

func (r row) lacks(heading string, l lack) {
	element := strings.TrimSuffix(heading, dateForm)
	r.remark(&r.book.Gaps, Subject{r.tab.Name, element, cmp.Or(l.of, r.lot), cmp.Or(l.who, r.keeper), cmp.Or(l.why, "no server shows it")}, r.number())
}

func (r row) note(text string) {
	r.remark(&r.book.Notes, Subject{Tab: r.tab.Name, Of: r.lot, Text: text}, r.number())
}

const dateForm = " (mm/dd/yyyy)"

func (r row) day(heading, recorded string, l *lack) {
	r.require(heading+dateForm, Cell{Text: recorded[:min(len(recorded), len("2006-01-02"))], IsDay: true}, l)
}

// amount is a quantity, or why there is none.
type amount struct {
	events.Quantity
	why string
}

// amountIn names the unit of a bare number of EPCIS, which is a count. A log may just lack the column.
func amountIn(e *events.Event, q events.Quantity) amount {
	if q.IsKnown && q.Unit == "" && e.RecordedBy.Node == "" {
		q.Unit = "each"
	}
	if !q.IsKnown && e.IsWithheld {
		return amount{why: "server " + e.Server + " withholds it"}
	}
	return amount{Quantity: q}
}

func (r row) amount(quantity, unit string, a amount, l *lack) {
	number := Cell{IsNumber: true}
	if a.IsKnown {
		number.Text = a.Number.String()
	}
	if l != nil {
		l = &lack{l.of, l.who, a.why}
	}
	r.require(quantity, number, l)
	r.require(unit, Cell{Text: a.Unit}, l)
}
