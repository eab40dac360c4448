package report_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/readtest"
)

var entryForm = regexp.MustCompile(`^(.+)=([\d.]*)(.*)$`)

// epcis reads events that are parted by ";", each as a day of March 2026, a step, its things and its fields:
//
//	1 packing Crate Lot=10kg Serial    2 shipping Crate from:Maker to:Shop doc:DN1    3 making Bread=5 < Flour=2kg
//
// A day may have an hour, as in 2h08. A thing with "=" is a class, and one of capitals and a slash, such as L/S1, a serial of a lot.
func epcis(t testing.TB, text string) []rdf.Triple {
	t.Helper()
	var list []map[string]any
	for i, line := range strings.Split(text, ";") {
		if words := strings.Fields(line); len(words) > 0 {
			list = append(list, eventOf(words, fmt.Sprintf("urn:uuid:%x-%d", line, i)))
		}
	}
	document, err := json.Marshal(map[string]any{
		"@context": []string{"https://ref.gs1.org/standards/epcis/epcis-context.jsonld"}, "type": "EPCISDocument", "epcisBody": map[string]any{"eventList": list},
	})
	if err != nil {
		t.Fatal(err)
	}
	return readtest.Texts(t, string(document)).Triples
}

func iriOf(word string) string {
	if lot, serial, isSerial := strings.Cut(word, "/"); isSerial {
		return strings.TrimSuffix("https://id.gs1.org/01/09521001000017/10/"+lot+"/21/"+serial, "/21/")
	}
	return nettest.Name(word).Value()
}

func eventOf(words []string, id string) map[string]any {
	day, hour, _ := strings.Cut(words[0], "h")
	e := map[string]any{
		"type": "ObjectEvent", "eventID": id, "action": "OBSERVE", "bizStep": words[1],
		"eventTime": fmt.Sprintf("2026-03-%02sT%s:00:00-08:00", day, cmp.Or(hour, "12")), "eventTimeZoneOffset": "-08:00",
	}
	add := func(field string, value any) {
		list, _ := e[field].([]any)
		e[field] = append(list, value)
	}
	pieces, classes, things := "epcList", "quantityList", words[2:]
	switch words[1] {
	case "packing", "unpacking":
		e["type"], e["parentID"], e["action"] = "AggregationEvent", iriOf(things[0]), map[string]string{"packing": "ADD", "unpacking": "DELETE"}[words[1]]
		pieces, classes, things = "childEPCs", "childQuantityList", things[1:]
	case "making":
		delete(e, "action")
		e["type"], e["bizStep"], pieces, classes = "TransformationEvent", "commissioning", "outputEPCList", "outputQuantityList"
	case "commissioning":
		e["action"] = "ADD"
	}
	for _, word := range things {
		field, value, _ := strings.Cut(word, ":")
		switch entry := entryForm.FindStringSubmatch(word); {
		case word == "<":
			pieces, classes = "inputEPCList", "inputQuantityList"
		case word == "returned":
			e["disposition"] = word
		case field == "from":
			add("sourceList", map[string]string{"type": "owning_party", "source": iriOf(value)})
		case field == "to", field == "location", field == "possessing_party":
			add("destinationList", map[string]string{"type": cmp.Or(map[string]string{"to": "owning_party"}[field], field), "destination": iriOf(value)})
		case field == "doc":
			add("bizTransactionList", map[string]string{"bizTransaction": iriOf(value)})
		case field == "at":
			e["readPoint"] = map[string]string{"id": iriOf(value)}
		case field == "run":
			e["transformationID"] = iriOf(value)
		case entry != nil:
			class := map[string]any{"epcClass": iriOf(entry[1])}
			if entry[2] != "" {
				class["quantity"] = json.Number(entry[2])
			}
			if entry[3] != "" {
				class["uom"] = entry[3]
			}
			add(classes, class)
		default:
			add(pieces, iriOf(word))
		}
	}
	return e
}

// serving starts one server with some triples and some Turtle.
func serving(t testing.TB, triples []rdf.Triple, turtle ...string) *nettest.Server {
	t.Helper()
	return nettest.Start(t, nettest.Data{"a": append(triples, nettest.Turtle(t, strings.Join(turtle, "\n"))...)}, nettest.Options{})["a"]
}

type shipmentLine struct {
	Node, In                                            rdf.Term
	Label, Lot, Product, From, To, Time, Unit, Document string
	ToPlace                                             string `json:"to_place"`
	Quantity, Received, Returned                        *json.Number
	Uncertain                                           bool
	Serials, Notes                                      []string
}

type balanceLine struct {
	Label, Lot, Firm, Server, Unit                                                string
	Made, Received, Used, Shipped, Returned, Scrapped, Left, Counted, Unexplained *json.Number
	Flagged                                                                       bool
	Notes                                                                         []string
}

// moves is a report with its shipments and its balance.
type moves struct {
	answer
	Shipments []shipmentLine
	Balance   []balanceLine
	Size      struct{ Text string }
}

func askMoves(t testing.TB, server *nettest.Server, kind, thing string, parameters ...string) (m moves) {
	t.Helper()
	response, body := get(t, server, kind, thing, parameters...)
	if err := json.Unmarshal([]byte(body), &m); err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("%s %s: %s, %v: %s", kind, thing, response.Status, err, body)
	}
	return m
}

// lines spells each shipment, as in "Lot 10kg Maker>Shop DN1 got 9 back 2 ?".
func (m moves) lines() string {
	var lines []string
	for _, s := range m.Shipments {
		words := []string{cmp.Or(s.Lot, s.Label), spell(s.Quantity) + s.Unit, s.From + ">" + s.To, s.Document}
		if s.Received != nil {
			words = append(words, "got", spell(s.Received))
		}
		if spell(s.Returned) != "0" {
			words = append(words, "back", spell(s.Returned))
		}
		if s.Uncertain {
			words = append(words, "?")
		}
		lines = append(lines, strings.Join(strings.Fields(strings.Join(words, " ")), " "))
	}
	return strings.Join(lines, "; ")
}

// books spells each line of the balance without its zeros, as in "Lot Maker kg: made 5, left 5".
func (m moves) books() string {
	var lines []string
	for _, l := range m.Balance {
		var sums []string
		for i, number := range []*json.Number{l.Made, l.Received, l.Used, l.Shipped, l.Returned, l.Scrapped, l.Left, l.Counted, l.Unexplained} {
			if i < 6 && spell(number) != "0" || i == 6 || i > 6 && number != nil {
				sums = append(sums, strings.Fields("made received used shipped returned scrapped left counted unexplained")[i]+" "+spell(number))
			}
		}
		if l.Flagged {
			sums = append(sums, "flagged")
		}
		lines = append(lines, strings.Join(strings.Fields(cmp.Or(l.Lot, l.Label)+" "+l.Firm+" "+l.Unit), " ")+": "+strings.Join(sums, ", "))
	}
	return strings.Join(lines, "; ")
}

// noted spells the rows with their times, as days of March, and their notes.
func (a answer) noted() string {
	var lines []string
	for _, row := range a.Rows {
		line := row.Label
		for _, span := range row.Held {
			line += " " + span.From[:min(len(span.From), 10)] + ".." + span.Until[:min(len(span.Until), 10)]
		}
		for _, note := range row.Notes {
			line += " (" + note + ")"
		}
		lines = append(lines, strings.ReplaceAll(line, "2026-03-", ""))
	}
	return strings.Join(lines, "; ")
}
