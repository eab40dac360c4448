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

// column is one of a spreadsheet.
type column struct {
	title string
	width float64 // in characters
	cell  func(*vertex) []value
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

func (r *Report) columns() []column {
	columns := []column{
		{"label", 36, func(v *vertex) []value { return textCell(v.label) }},
		{"code", 24, func(v *vertex) []value { return textCell(v.code) }},
		{"level", 8, func(v *vertex) []value { return []value{{strconv.Itoa(v.level), asNumber}} }},
	}
	if r.asked.Kind == Trace {
		columns = append(columns,
			column{"total", 12, func(v *vertex) []value { return v.total.cell() }},
			column{"unit", 8, func(v *vertex) []value { return textCell(v.total.unit) }})
	}
	if r.asked.Kind == Recall || r.hasEvents {
		columns = append(columns,
			column{"first event (UTC)", 20, func(v *vertex) []value { return v.first.cell() }},
			column{"last event (UTC)", 20, func(v *vertex) []value { return v.last.cell() }},
			column{"places", 30, func(v *vertex) []value { return v.places }},
			column{"senders", 30, func(v *vertex) []value { return v.senders }},
			column{"receivers", 30, func(v *vertex) []value { return v.receivers }})
	}
	for i, name := range r.asked.Show {
		columns = append(columns, column{name, 22, func(v *vertex) []value { return v.values[i] }})
	}
	if r.asked.Sum != "" {
		columns = append(columns, column{"share of " + r.asked.Sum, 18, shareCell})
	}
	return append(columns,
		column{"via", 36, viaCells()},
		column{"server", 14, func(v *vertex) []value { return textCell(v.server) }},
		column{"notes", 40, r.notesCell},
		column{"node", 50, nodeCell})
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

// notesCell has the first row say that a report is incomplete, since that is the row that everyone sees.
func (r *Report) notesCell(v *vertex) []value {
	notes := slices.Clip(v.notes)
	if v.total.unknown != nil {
		notes = append(notes, "no total: "+v.total.unknown.String())
	}
	if v.place == 0 && !r.Complete() {
		notes = append([]string{"THIS REPORT IS INCOMPLETE"}, notes...)
	}
	return textCell(strings.Join(notes, "; "))
}

func nodeCell(v *vertex) []value {
	if v.node.IsIRI() {
		return textCell(v.node.Value())
	}
	return textCell(string(v.node))
}
