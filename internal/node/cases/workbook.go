package cases

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"pets/internal/query/report"
)

// FileName is one to save the workbook under.
func (f *File) FileName() string {
	return map[bool]string{true: "mock-"}[f.Mock] + "recall-case-" + f.ID + map[bool]string{false: "-incomplete"}[f.Complete] + ".xlsx"
}

// sheet takes headings such as "note:40", with the width of each column.
type sheet struct{ report.Sheet }

func newSheet(name string, headings ...string) *sheet {
	s := &sheet{report.Sheet{Name: name}}
	for _, heading := range headings {
		title, width, _ := strings.Cut(heading, ":")
		characters, _ := strconv.ParseFloat(width, 64)
		s.Columns = append(s.Columns, report.Heading{Title: title, Width: max(characters, 10)})
	}
	return s
}

func (s *sheet) add(values ...any) {
	row := make([]report.Cell, len(s.Columns))
	for i, value := range values {
		switch value := value.(type) {
		case report.Cell:
			row[i] = value
		case int:
			row[i] = report.NumberCell(strconv.Itoa(value))
		case time.Time:
			if !value.IsZero() {
				row[i] = report.TimeCell(value.Format(time.RFC3339))
			}
		default:
			row[i].Text = fmt.Sprint(value)
		}
	}
	s.Rows = append(s.Rows, row)
}

func numberOf(a *Amount) report.Cell {
	if a == nil {
		return report.Cell{}
	}
	return report.NumberCell(string(a.Quantity))
}

func unitOf(a *Amount) string {
	if a == nil {
		return ""
	}
	return a.Unit
}

// WriteWorkbook writes the file for an auditor: the case, and then the sheets of its report.
func (f *File) WriteWorkbook(w io.Writer) error {
	sheets := []report.Sheet{f.caseSheet(), f.noticeSheet(), f.deliverySheet(), f.replySheet(), f.changeSheet()}
	sheets = append(sheets, f.report.Sheets...)
	if unheard := slices.Concat(f.report.Unheard.Rows, f.report.Unheard.Shipments); len(unheard) > 0 {
		s := newSheet("Unheard", "known from an earlier version:80", "server:14")
		for _, e := range unheard {
			s.add(e.Text(), e.Server)
		}
		sheets = append(sheets, s.Sheet)
	}
	for i := 1; f.Mock && i < len(sheets); i++ { // a sheet may be printed, or sent on, by itself
		sheets[i].Columns = append(slices.Clip(sheets[i].Columns), report.Heading{Title: "mock recall", Width: 12})
		for line, row := range sheets[i].Rows {
			sheets[i].Rows[line] = append(slices.Clip(row), report.Cell{Text: "MOCK"})
		}
	}
	return report.WriteSheets(w, sheets)
}

func (f *File) caseSheet() report.Sheet {
	s := newSheet("Case", "fact:18", "value:90", "time (UTC):20")
	s.add("case", f.ID+" at "+f.server)
	for _, fact := range f.facts() {
		s.add(fact.title, fact.text, fact.time)
	}
	s.add("complete", map[bool]string{true: "yes", false: "no: THIS REPORT IS INCOMPLETE; see the sheet Gaps"}[f.Complete])
	s.add("size", f.Extent)
	s.add("version", fmt.Sprintf("%d of %d", f.Version, f.Versions))
	s.add("written", "", now())
	return s.Sheet
}

func (f *File) noticeSheet() report.Sheet {
	s := newSheet("Notices", "to:28", "by", "state:14", "told (UTC):20", "first reply (UTC):20", "last reply (UTC):20", "held", "unit", "note:40",
		"told onward", "answered onward", "yet to tell onward", "held onward:20", "remarks:40")
	for _, l := range f.Notices {
		var first, last time.Time
		if len(l.Replies) > 0 {
			first, last = l.Replies[0].Time, lastOf(l.Replies).Time
		}
		remarks := l.toDo()
		if l.CountedElsewhere || l.Onward.Incomplete > 0 {
			remarks = strings.TrimPrefix(remarks+"; onward: "+l.onwardText(), "; ")
		}
		s.add(l.name(), l.By, l.State, l.Told, first, last, numberOf(l.Held), unitOf(l.Held), l.Note, l.Onward.Told, l.Onward.Answered, l.Onward.Untold, l.Onward.Held, remarks)
	}
	return s.Sheet
}

func (f *File) deliverySheet() report.Sheet {
	s := newSheet("Deliveries", "firm:28", "notice:14", "product:24", "lot:16", "quantity", "unit", "returned", "date:12", "document:18", "marks:30", "remarks:40")
	add := func(firm, state string, deliveries []Delivery) {
		for _, d := range deliveries {
			s.add(firm, state, d.Product, d.Lot, numberOf(&d.Amount), d.Unit, report.NumberCell(string(d.Returned)), report.DayCell(d.Time), d.Document, strings.Join(d.Marks(), "; "), d.Remark())
		}
	}
	for _, r := range f.Received {
		add(r.From, "received", r.Deliveries)
	}
	for _, l := range f.Notices {
		isOutdated := setOf(idsOf(slices.Concat(l.Untold, l.Withdrawn)))
		add(l.name(), map[bool]string{false: "told", true: "on its way"}[l.Pending], slices.DeleteFunc(slices.Clone(l.Deliveries), func(d Delivery) bool { return isOutdated[d.ID] }))
		add(l.name(), "to take back", l.Withdrawn)
		add(l.name(), "not told", slices.Concat(l.Untold, l.Doubtful))
	}
	return s.Sheet
}

func (f *File) replySheet() report.Sheet {
	s := newSheet("Replies", "time (UTC):20", "from:28", "to:28", "status:14", "held", "unit", "note:40", "entered by:16")
	add := func(from, to string, answers []Answer) {
		for _, a := range answers {
			s.add(a.Time, from, to, a.Status, numberOf(a.Held), unitOf(a.Held), a.Note, a.By)
		}
	}
	for _, l := range f.Notices {
		add(l.name(), f.server, l.Replies)
	}
	for _, r := range f.Received {
		add(f.server, r.From, r.Replies)
	}
	slices.SortStableFunc(s.Rows, func(a, b []report.Cell) int { return strings.Compare(a[0].Text, b[0].Text) })
	return s.Sheet
}

func (f *File) changeSheet() report.Sheet {
	s := newSheet("Changes", "time (UTC):20", "version", "change", "kind", "thing:36", "from:24", "to:24", "quantity", "unit", "was", "document:18")
	for _, c := range f.Changes {
		s.add(c.Time, c.Version, c.Change, c.Kind, c.Label, c.From, c.To, report.NumberCell(string(c.Quantity)), c.Unit, numberOf(c.Was), c.Document)
	}
	return s.Sheet
}
