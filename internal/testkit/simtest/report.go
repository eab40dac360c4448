package simtest

import (
	"encoding/json"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
)

// Report is a trace or a recall, as its JSON gives it.
type Report struct {
	Complete  bool
	Gaps      []Gap
	Errors    []nettest.Error
	Warnings  []string
	Rows      []Row
	Shipments []Shipment
	Balance   []Balance
	Outside   []struct {
		Party string
		Nodes []rdf.Term
	}
}

// Gap is one reason why a Report is not complete.
type Gap struct{ Code, Server, Text string }

// Row is one thing of a Report.
type Row struct {
	Node                              rdf.Term
	SameAs                            []rdf.Term `json:"same_as"`
	Lot, Product, Unit, Reason        string
	First, Last                       Moment
	Level                             int
	Total                             json.Number
	Uncertain                         bool
	Held                              []struct{ From, Until Moment }
	Places, Senders, Receivers, Notes []string
}

// Shipment is one line of a Report.
type Shipment struct {
	Node, In                               rdf.Term
	Lot, Product, From, To, Unit, Document string
	Time                                   Moment
	Quantity, Received, Returned           json.Number
	Uncertain                              bool
	Notes                                  []string
}

// Balance is one line of a recall.
type Balance struct {
	Node                                              rdf.Term
	Lot, Product, Server, Firm, Unit                  string
	Made, Received, Used, Shipped, Returned, Scrapped json.Number
	Left, Counted, Unexplained                        json.Number
	LeftNow                                           json.Number `json:"left_now"`
	Flagged                                           bool
	Notes                                             []string
}

// Moment is a time or a date, and empty for an open end.
type Moment string

// Is reports whether the moment is a time, or the day of it, in its zone.
func (m Moment) Is(local time.Time) bool {
	if local.IsZero() {
		return m == ""
	}
	at, err := time.Parse(time.RFC3339, string(m))
	_, zone := at.Zone()
	_, wanted := local.Zone()
	return err == nil && at.Equal(local) && zone == wanted || string(m) == local.Format(time.DateOnly)
}

// bounds returns the first and last time that the moment can stand for. A date's zone is not told.
func (m Moment) bounds() (first, last time.Time) {
	if day, err := time.Parse(time.DateOnly, string(m)); err == nil {
		return day.Add(-14 * time.Hour), day.Add(36 * time.Hour)
	}
	at, _ := time.Parse(time.RFC3339, string(m))
	return at, at
}

// Ask makes a report of a kind, "trace" or "recall", about the thing of an IRI. Each parameter is like "any-time=true"; "token=…" is sent as one.
func Ask(t testing.TB, server *nettest.Server, kind, iri string, parameters ...string) (report Report) {
	t.Helper()
	values, headers := url.Values{"thing": {"<" + iri + ">"}, "format": {"json"}}, []string{}
	for _, parameter := range parameters {
		if name, value, _ := strings.Cut(parameter, "="); name == "token" {
			headers = append(headers, "Authorization: Bearer "+value)
		} else {
			values.Add(name, value)
		}
	}
	response, body := server.Do(t, http.MethodGet, "/api/"+kind+"?"+values.Encode(), "", headers...)
	if err := json.Unmarshal([]byte(body), &report); err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("%s of %s: %s, %v: %.500s", kind, iri, response.Status, err, body)
	}
	return report
}

// Row returns that of a thing, under any of its names, or nil.
func (r Report) Row(iri string) *Row {
	for i, row := range r.Rows {
		for _, name := range append([]rdf.Term{row.Node}, row.SameAs...) {
			if name.Value() == iri {
				return &r.Rows[i]
			}
		}
	}
	return nil
}

// Things returns the IRIs of the rows.
func (r Report) Things() (iris []string) {
	for _, row := range r.Rows {
		iris = append(iris, row.Node.Value())
	}
	return iris
}
