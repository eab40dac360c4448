package report_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
)

type row struct {
	Node                              rdf.Term
	Label, Code, Server, Unit, Reason string
	First, Last, Lot                  string
	Held                              []struct{ From, Until string }
	Level                             int
	Uncertain                         bool
	Via                               []rdf.Term
	Total, Share                      *json.Number
	Places, Senders, Receivers, Notes []string
	Values                            map[string][]string
}

type answer struct {
	Complete bool
	Errors   []nettest.Error
	Warnings []string
	Rows     []row
	Sum      struct {
		Title   string
		Value   *json.Number
		Unknown []rdf.Term
	}
	Stats struct {
		PeerRequests int `json:"peer_requests"`
	}
}

// get takes a kind of report and its thing, and then parameters such as "show=origin".
func get(t testing.TB, server *nettest.Server, kind, thing string, parameters ...string) (nettest.Response, string) {
	t.Helper()
	values := url.Values{"thing": {thing}}
	for _, parameter := range parameters {
		name, value, _ := strings.Cut(parameter, "=")
		values.Add(name, value)
	}
	return server.Do(t, http.MethodGet, "/api/"+kind+"?"+values.Encode(), "")
}

func ask(t testing.TB, server *nettest.Server, kind, thing string, parameters ...string) (a answer) {
	t.Helper()
	response, body := get(t, server, kind, thing, parameters...)
	if err := json.Unmarshal([]byte(body), &a); err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("%s %s: %s, %v: %s", kind, thing, response.Status, err, body)
	}
	return a
}

func (a answer) row(t testing.TB, name string) row {
	t.Helper()
	for _, row := range a.Rows {
		if row.Node == nettest.Name(name) || row.Label == name {
			return row
		}
	}
	t.Fatalf("no row for %s among %v", name, a.labels())
	return row{}
}

func (a answer) labels() (labels []string) {
	for _, row := range a.Rows {
		labels = append(labels, row.Label)
	}
	return labels
}

func spell(number *json.Number) string {
	if number == nil {
		return "null"
	}
	return number.String()
}

func equal[T any](t testing.TB, what string, got T, want string) {
	t.Helper()
	if fmt.Sprint(got) != want {
		t.Errorf("%s: got %v, want %s", what, got, want)
	}
}

func holds(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%s", part, text)
		}
	}
}

// bill turns lines such as "Table Leg 4" or "Bolt Wire 0.04 kg" into Turtle. A line may lack its quantity.
func bill(lines ...string) string {
	var text strings.Builder
	for i, line := range lines {
		words := strings.Fields(line)
		fmt.Fprintf(&text, ":%s trace:madeFrom :%s .\n", words[0], words[1])
		use := fmt.Sprintf(":use%d_%s_%s", i, words[0], words[1])
		if len(words) > 2 {
			fmt.Fprintf(&text, ":%s trace:uses %s . %[2]s trace:item :%s ; trace:quantity %s .\n", words[0], use, words[1], words[2])
		}
		if len(words) > 3 {
			fmt.Fprintf(&text, "%s trace:unit %q .\n", use, words[3])
		}
	}
	return text.String()
}

// pointing says that some things are described on another server.
func pointing(server string, things ...string) string {
	text := fmt.Sprintf(":Server_%s nodeOntology:hasIP %[1]q .\n", server)
	for _, thing := range things {
		text += fmt.Sprintf(":%s nodeOntology:pointsToServer :Server_%s .\n", thing, server)
	}
	return text
}

func startAll(t testing.TB, turtle map[string]string, options nettest.Options) nettest.Network {
	t.Helper()
	data := nettest.Data{}
	for name, text := range turtle {
		data[name] = nettest.Turtle(t, text)
	}
	return nettest.Start(t, data, options)
}

func start(t testing.TB, turtle string) *nettest.Server {
	t.Helper()
	return startAll(t, map[string]string{"a": turtle}, nettest.Options{})["a"]
}

// furniture is a table on one server, whose screws and their wire are on another.
func furniture(t testing.TB) nettest.Network {
	t.Helper()
	return startAll(t, map[string]string{
		"shop": bill("Table Leg 4", "Table Screw 8", "Leg Screw 4") + pointing("bolts", "Screw") +
			`:Table rdfs:label "Oak table" ; :mass 10 . :Leg :mass 1.5 ; :origin "Poland" .`,
		"bolts": bill("Screw Wire 0.04 kg") + pointing("shop") + `:Wire :origin "Sweden" ; :mass 1 .`,
	}, nettest.Options{})
}
