package cases

import (
	"cmp"
	"encoding/json"
	"slices"
	"time"

	"pets/internal/query/report"
	"pets/internal/rdf"
)

// Change is a thing or a delivery that came, went, or has another quantity.
type Change struct {
	Time    time.Time `json:"time"`
	Version int       `json:"version"`
	// Change is came, went or changed, and Kind is lot or delivery.
	Change string `json:"change"`
	Kind   string `json:"kind"`
	Item
	// Was is the quantity before it changed.
	Was *Amount `json:"was,omitempty"`
}

// Item is the gist of a row or a shipment.
type Item struct {
	Node     rdf.Term    `json:"node"`
	Label    string      `json:"label"`
	Lot      string      `json:"lot,omitempty"`
	Product  string      `json:"product,omitempty"`
	From     string      `json:"from,omitempty"`
	To       string      `json:"to,omitempty"`
	Quantity json.Number `json:"quantity,omitempty"`
	Unit     string      `json:"unit,omitempty"`
	Document string      `json:"document,omitempty"`
	Server   string      `json:"server"`
}

// entry is a row or a shipment of a report's JSON, which it keeps whole.
type entry struct {
	entryFields
	whole json.RawMessage
}

type entryFields struct {
	Item
	Level      int         `json:"level"`
	Time       string      `json:"time"`
	Returned   json.Number `json:"returned"`
	ReceivedAs string      `json:"received_as"`
	Events     []rdf.Term  `json:"events"`
	Containers []string    `json:"containers"`
}

func (e *entry) UnmarshalJSON(text []byte) error {
	e.whole = slices.Clone(text)
	return json.Unmarshal(text, &e.entryFields)
}

func (e entry) MarshalJSON() ([]byte, error) { return e.whole, nil }

// contents is the part of a report's JSON that can come and go.
type contents struct {
	Rows      []entry         `json:"rows,omitempty"`
	Shipments []entry         `json:"shipments,omitempty"`
	Balance   json.RawMessage `json:"balance,omitempty"`
	Size      struct {
		Text string `json:"text"`
	} `json:"size,omitzero"`
}

// digest leaves out what differs from one asking to the next.
func (c contents) digest(gaps []report.Gap) string {
	parts := []any{c.Balance}
	for _, e := range slices.Concat(c.Rows, c.Shipments) {
		parts = append(parts, e.entryFields)
	}
	for _, gap := range gaps {
		parts = append(parts, gap.Code, gap.Server, gap.Text)
	}
	return digestOf(parts...)
}

// mostLabels bounds those of a product's lots.
const mostLabels = 20

// labels are those of the starts, unless they are many.
func (c contents) labels() (labels []string) {
	for _, row := range c.Rows {
		if row.Level == 0 {
			labels = append(labels, row.Label)
		}
	}
	if len(labels) > mostLabels {
		return nil
	}
	return labels
}

// hasFault reports whether a report lacks something that it may have the next time.
func hasFault(gaps []report.Gap) bool {
	return slices.ContainsFunc(gaps, func(gap report.Gap) bool {
		return !slices.Contains([]report.GapCode{report.GapWithheld, report.GapStale, report.GapTTL, report.GapUnconfirmed, report.GapUnknown, report.GapNotRecorded}, gap.Code)
	})
}

// deliveryKeys are the same for one delivery, whichever side's records of it a report has.
func (e entry) deliveryKeys() []string {
	keys := []string{digestOf(e.Node, e.To, e.Time, e.Document)}
	for _, event := range e.Events {
		keys = append(keys, string(event+e.Node))
		for _, code := range []string{e.Lot, e.ReceivedAs} {
			if code != "" && (!report.HasBarCode(e.Node) || e.ReceivedAs != "") {
				keys = append(keys, string(event)+code)
			}
		}
	}
	return keys
}

func (e entry) rowKeys() []string { return []string{string(e.Node)} }

// compare lists what leads from some contents to a new report. What that lacks because it could not ask has not gone, but is unheard.
func compare(old contents, w *wideRecall, number int) (changes []Change, unheard contents) {
	gaps, at, isRow := w.Gaps(), now(), map[rdf.Term]bool{}
	for _, row := range w.Rows {
		isRow[row.Node] = true
	}
	isFaulty, isFaultyHere := hasFault(gaps), hasFault(slices.DeleteFunc(slices.Clone(gaps), func(gap report.Gap) bool { return gap.Server != w.server }))
	isWithheld := slices.ContainsFunc(gaps, func(gap report.Gap) bool { return gap.Code == report.GapWithheld })
	mayBeUnheard := func(e entry, kind string) bool {
		if e.Server != w.server {
			return isFaulty || isWithheld
		}
		return isFaultyHere || isFaulty && (kind == "lot" || !isRow[e.Node] || len(e.Containers) > 0)
	}
	side := func(kind string, before, after []entry, keysOf func(entry) []string) (kept []entry) {
		places, isMatched := map[string][]int{}, make([]bool, len(after))
		for i, e := range after {
			for _, key := range keysOf(e) {
				places[key] = append(places[key], i)
			}
		}
		for _, e := range before {
			match := -1
			for _, key := range keysOf(e) {
				if free := slices.IndexFunc(places[key], func(i int) bool { return !isMatched[i] }); free >= 0 && match < 0 {
					match = places[key][free]
				}
			}
			switch was := (Amount{e.Quantity, e.Unit}); {
			case match >= 0:
				is := Amount{after[match].Quantity, after[match].Unit}
				if isMatched[match] = true; is.Quantity != "" && was.Quantity != "" && !is.value().Equals(was.value()) && after[match].Server == e.Server {
					changes = append(changes, Change{at, number, "changed", kind, after[match].Item, &was})
				}
			case mayBeUnheard(e, kind):
				kept = append(kept, e)
			default:
				changes = append(changes, Change{at, number, "went", kind, e.Item, nil})
			}
		}
		for i, e := range after {
			if !isMatched[i] {
				changes = append(changes, Change{at, number, "came", kind, e.Item, nil})
			}
		}
		return kept
	}
	unheard.Rows = side("lot", old.Rows, w.Rows, entry.rowKeys)
	unheard.Shipments = side("delivery", old.Shipments, w.Shipments, entry.deliveryKeys)
	return changes, unheard
}

func eventOf(changes []Change) event {
	counts := map[string]int{}
	for _, change := range changes {
		counts[change.Change]++
	}
	return event{Type: "change", Came: counts["came"], Went: counts["went"], Changed: counts["changed"]}
}

// Text tells of the item in a line.
func (i Item) Text() string {
	if i.To == "" && i.From == "" {
		return i.Label
	}
	text := Amount{i.Quantity, i.Unit}.String() + " of " + i.Label + " from " + cmp.Or(i.From, i.Server) + " to " + cmp.Or(i.To, "a receiver that is not recorded")
	if i.Document != "" {
		text += ", " + i.Document
	}
	return text
}
