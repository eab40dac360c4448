package report

import (
	"bufio"
	"encoding/json"
	"time"

	"pets/internal/query/report/balance"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

type jsonHead struct {
	Complete   bool          `json:"complete"`
	Gaps       []Gap         `json:"gaps"`
	Errors     []jsonProblem `json:"errors"`
	Warnings   []string      `json:"warnings"`
	Asked      jsonAsked     `json:"asked"`
	TotalNotes []string      `json:"total_notes,omitempty"`
	Size       *jsonSize     `json:"size,omitempty"`
	Outside    []Outsider    `json:"outside"`
	Sum        *jsonSum      `json:"sum,omitempty"`
	Freshness  []Age         `json:"freshness,omitempty"`
	Stats      jsonStats     `json:"stats"`
}

type jsonProblem struct {
	Kind    string      `json:"kind"`
	Node    rdf.Term    `json:"node"`
	Server  string      `json:"server"`
	Message string      `json:"message"`
	Code    result.Code `json:"code"`
}

type jsonAsked struct {
	Report   Kind      `json:"report"`
	Things   []string  `json:"things"`
	Along    string    `json:"along"`
	Show     []string  `json:"show"`
	Server   string    `json:"server"`
	Time     time.Time `json:"time"`
	Versions string    `json:"versions,omitempty"`
	Top      bool      `json:"top,omitempty"`
	From     string    `json:"from,omitempty"`
	To       string    `json:"to,omitempty"`
	AnyTime  bool      `json:"any_time,omitempty"`
	By       Listing   `json:"by,omitempty"`
}

type jsonSum struct {
	Title   string       `json:"title"`
	Value   *json.Number `json:"value"`
	Unknown []rdf.Term   `json:"unknown"`
	Notes   []string     `json:"notes"`
}

type jsonStats struct {
	PeerRequests  int     `json:"peer_requests"`
	StoreRequests int     `json:"store_requests"`
	Elapsed       float64 `json:"elapsed_ms"`
}

type jsonRow struct {
	Named
	Code      string              `json:"code"`
	Lot       string              `json:"lot,omitempty"`
	Product   string              `json:"product,omitempty"`
	Held      []jsonSpan          `json:"held,omitempty"`
	Level     int                 `json:"level"`
	Server    string              `json:"server"`
	Via       []rdf.Term          `json:"via"`
	Total     *json.Number        `json:"total"`
	Unit      string              `json:"unit,omitempty"`
	Reason    string              `json:"reason,omitempty"`
	Share     *json.Number        `json:"share,omitempty"`
	First     string              `json:"first,omitempty"`
	Last      string              `json:"last,omitempty"`
	Places    []string            `json:"places,omitempty"`
	Senders   []string            `json:"senders,omitempty"`
	Receivers []string            `json:"receivers,omitempty"`
	Notes     []string            `json:"notes,omitempty"`
	Uncertain bool                `json:"uncertain,omitempty"`
	Feeds     []string            `json:"feeds,omitempty"`
	SameAs    []rdf.Term          `json:"same_as,omitempty"`
	Values    map[string][]string `json:"values"`
}

// jsonLink joins two places in the list of the rows followed by the events.
type jsonLink struct {
	From   int    `json:"from"`
	To     int    `json:"to"`
	Server string `json:"server"`
	Hidden bool   `json:"hidden,omitempty"`
}

// writeJSON writes some rows at a time, so that a large report is never held twice.
func (r *Report) writeJSON(w *bufio.Writer) error {
	head, err := json.Marshal(r.jsonHead())
	if err != nil {
		return err
	}
	_, _ = w.Write(head[:len(head)-1]) // an error stays until the flush
	lists := jsonLists{out: w}
	writeList(&lists, "rows", r.things, func(thing *vertex, put func(any)) { put(new(r.jsonRow(thing))) })
	writeList(&lists, "shipments", r.shipments, func(line shipment, put func(any)) { put(new(line.json())) })
	if r.asked.Kind == Recall {
		writeList(&lists, "balance", r.balance, func(line *balance.Line, put func(any)) { put(new(r.jsonBalance(line))) })
	}
	writeList(&lists, "events", r.vertices[len(r.things):], func(event *vertex, put func(any)) { put(Named{event.node, event.label}) })
	writeList(&lists, "links", r.vertices, func(v *vertex, put func(any)) {
		for _, l := range v.links {
			put(jsonLink{v.place, l.to.place, l.server, l.hidden})
		}
	})
	_, _ = w.WriteString("}\n")
	return lists.err
}

func (r *Report) jsonHead() jsonHead {
	head := jsonHead{
		Complete: r.Complete(), Gaps: append([]Gap{}, r.gaps...), Errors: []jsonProblem{}, Warnings: append([]string{}, r.warnings...), TotalNotes: r.whyUnknown(), Freshness: r.ages,
		Asked: jsonAsked{
			r.asked.Kind, r.asked.Things, r.asked.Along, append([]string{}, r.asked.Show...), r.server, r.time, r.asked.Versions, r.asked.Top,
			r.asked.From, r.asked.To, r.asked.AnyTime, r.asked.By,
		},
		Size: r.size.json(), Outside: append([]Outsider{}, r.outside...),
		Stats: jsonStats{r.stats.PeerRequests, r.stats.StoreRequests, float64(r.stats.Elapsed.Microseconds()) / 1000},
	}
	for _, problem := range r.problems {
		head.Errors = append(head.Errors, jsonProblem{string(problem.Kind), problem.Node, problem.Server, problem.message(), problem.Reason()})
	}
	if r.sum != nil {
		head.Sum = &jsonSum{r.sumTitle(), jsonNumber(r.sum.cell()), nodesOf(r.sum.unknown), append([]string{}, r.sum.caveats()...)}
	}
	return head
}

func (r *Report) jsonRow(v *vertex) jsonRow {
	row := jsonRow{
		Named: Named{v.node, v.label}, Code: v.code, Lot: v.lot, Product: v.product, Held: jsonSpans(v.held.Held),
		Level: v.level, Server: v.server, Via: nodesOf(v.via(0)),
		Total: jsonNumber(v.total.cell()), Unit: v.total.unit, Share: jsonNumber(shareCell(v)),
		First: v.first.text, Last: v.last.text, Places: textsOf(v.places), Senders: textsOf(v.senders), Receivers: textsOf(v.receivers),
		Notes: v.notes, Uncertain: v.isUncertain, SameAs: v.otherNames, Feeds: r.feeds[v], Values: make(map[string][]string, len(v.values)),
	}
	if v.total.unknown != nil {
		row.Reason = v.total.unknown.String()
	}
	for i, name := range r.asked.Show {
		row.Values[name] = textsOf(v.values[i])
	}
	return row
}

func jsonNumber(cell []value) *json.Number {
	if len(cell) == 0 || cell[0].kind != asNumber {
		return nil
	}
	return new(json.Number(cell[0].text))
}

func nodesOf(things []*vertex) []rdf.Term {
	nodes := make([]rdf.Term, len(things))
	for i, thing := range things {
		nodes[i] = thing.node
	}
	return nodes
}

func textsOf(values []value) []string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = v.text
	}
	return texts
}
