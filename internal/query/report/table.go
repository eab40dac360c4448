package report

import (
	"slices"
	"strconv"
	"strings"
)

// Through one event, each of n inputs leads to each of m outputs. So once a report's cells have
// listed so many of the things that lead to their rows, each lists only a few.
const (
	namedInAReport = 500_000
	namedInACell   = 20
)

// column is one of a spreadsheet, whose lines are of some type.
type column[T any] struct {
	title string
	width float64 // in characters
	cell  func(T) []value
}

// table is a sheet. Its columns take the number of a line.
type table struct {
	name    string
	lines   int
	columns []column[int]
	// isForFDA gives it long headings that wrap, and dates with the month first.
	isForFDA bool
}

const notesTitle = "notes"

// tableOf has the first line say that a report is incomplete, since that is the line that everyone sees.
func tableOf[T any](r *Report, name string, lines []T, columns []column[T]) table {
	t := table{name: name, lines: len(lines)}
	for _, c := range columns {
		t.columns = append(t.columns, column[int]{c.title, c.width, func(line int) []value { return c.cell(lines[line]) }})
	}
	if last := len(columns) - 2; columns[last].title == notesTitle && !r.Complete() {
		t.columns[last].cell = func(line int) []value {
			if line > 0 {
				return columns[last].cell(lines[line])
			}
			return textCell(joined(append(textCell("THIS REPORT IS INCOMPLETE"), columns[last].cell(lines[line])...)))
		}
	}
	return t
}

func textCell(text string) []value {
	if text == "" {
		return nil
	}
	return []value{{text: text}}
}

func (d dated) cell() []value {
	if d.text == "" {
		return nil
	}
	return []value{d.value}
}

func (r *Report) thingTable() table {
	type ofThing = column[*vertex]
	columns := []ofThing{
		{"label", 36, func(v *vertex) []value { return textCell(v.label) }},
		{"code", 24, func(v *vertex) []value { return textCell(v.code) }},
		{"level", 8, func(v *vertex) []value { return []value{{strconv.Itoa(v.level), asNumber}} }},
	}
	if r.asked.Kind == Trace {
		columns = append(columns,
			ofThing{"total", 12, func(v *vertex) []value { return v.total.cell() }},
			ofThing{"unit", 8, func(v *vertex) []value { return textCell(v.total.unit) }})
	}
	if r.asked.Kind == Recall || r.hasEvents {
		columns = append(columns,
			ofThing{"first event (UTC)", 20, func(v *vertex) []value { return v.first.cell() }},
			ofThing{"last event (UTC)", 20, func(v *vertex) []value { return v.last.cell() }},
			ofThing{"places", 30, func(v *vertex) []value { return v.places }},
			ofThing{"senders", 30, func(v *vertex) []value { return v.senders }},
			ofThing{"receivers", 30, func(v *vertex) []value { return v.receivers }})
	}
	for i, name := range r.asked.Show {
		columns = append(columns, ofThing{name, 22, func(v *vertex) []value { return v.values[i] }})
	}
	if r.asked.Sum != "" {
		columns = append(columns, ofThing{"share of " + r.asked.Sum, 18, shareCell})
	}
	if r.feeds != nil {
		columns = append(columns, texts("feeds", 24, func(v *vertex) string { return strings.Join(r.feeds[v], "; ") }))
	}
	return tableOf(r, "Things", r.things, append(columns,
		ofThing{"via", 36, viaCells()},
		ofThing{"server", 14, func(v *vertex) []value { return textCell(v.server) }},
		ofThing{notesTitle, 40, notesCell},
		texts("node", 50, func(v *vertex) string { return nodeText(v.node) })))
}

func (a amount) cell() []value {
	if !a.isKnown() {
		return nil
	}
	return []value{{a.number.String(), asNumber}}
}

func shareCell(v *vertex) []value {
	if v.share == nil {
		return nil
	}
	return []value{{v.share.String(), asNumber}}
}

func viaCells() func(*vertex) []value {
	left := namedInAReport
	return func(v *vertex) []value {
		most := max(left, namedInACell)
		labels := labelsOf(v.via(most + 1))
		if left -= len(labels); len(labels) > most {
			labels[most] = "and more"
		}
		return textCell(strings.Join(labels, "; "))
	}
}

func notesCell(v *vertex) []value {
	notes := slices.Clip(v.notes)
	if v.total.unknown != nil {
		notes = append(notes, "no total: "+v.total.unknown.String())
	}
	return textCell(strings.Join(notes, "; "))
}
