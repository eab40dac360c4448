package cases_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"pets/internal/api"
	"pets/internal/ingest"
	"pets/internal/node"
	"pets/internal/node/cases"
	"pets/internal/policy/access"
	"pets/internal/source"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/simtest"
	"pets/internal/testkit/simulator"
	"pets/internal/wire"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// trade lists who sells to whom.
type trade [][2]string

// chain reads such as "farm>mill mill>shop".
func chain(text string) (all trade) {
	for pair := range strings.FieldsSeq(text) {
		seller, buyer, _ := strings.Cut(pair, ">")
		all = append(all, [2]string{seller, buyer})
	}
	return all
}

// setUp is how a network is made.
type setUp struct {
	trade trade
	// shows is that of every role, and adjust may change a server further.
	shows   string
	adjust  func(name string, server *node.Config)
	options nettest.Options
}

// Each firm's callers: staff, and a clerk that may only read.
const staff, clerk = "Authorization: Bearer staff", "Authorization: Bearer clerk"

func (s setUp) accessFile(firm string, partners []string) string {
	var callers, listed strings.Builder
	fmt.Fprintf(&callers, "anonymous: []\ncallers:\n- {name: staff, hash: %q, rights: [read, private, write, admin, cases]}\n", access.Hash("staff"))
	fmt.Fprintf(&callers, "- {name: clerk, hash: %q, rights: [read]}\n- {name: desk, hash: %q, rights: [read, cases]}\n", access.Hash("clerk"), access.Hash("desk"))
	for _, other := range partners {
		role := map[[2]bool]string{{true, false}: "customer", {false, true}: "supplier", {true, true}: "both"}[[2]bool{
			slices.Contains(s.trade, [2]string{firm, other}), slices.Contains(s.trade, [2]string{other, firm}),
		}]
		fmt.Fprintf(&callers, "- {name: %s, hash: %q, rights: []}\n", other, access.Hash(other+"-to-"+firm))
		fmt.Fprintf(&listed, "- {name: %[1]s, url: 'http://127.0.0.1:1', role: %s, party: %[1]s, shows: %[3]q, base: 'https://%[1]s.example/'}\n", other, role, s.shows)
	}
	return callers.String() + map[bool]string{true: "partners:\n"}[len(partners) > 0] + listed.String()
}

// start gives each firm that has loads a server, with a role for each that it trades with.
func (s setUp) start(t testing.TB, loads simtest.Loads, store simtest.Store) nettest.Network {
	t.Helper()
	ties, options := nettest.Ties{}, s.options
	for _, pair := range s.trade {
		_, hasSeller := loads[pair[0]]
		if _, hasBuyer := loads[pair[1]]; hasSeller && hasBuyer {
			ties.Join(pair[0], pair[1])
		}
	}
	options.Partners, options.Configure = ties, func(name string, server *node.Config, peers *wire.NetworkConfig) {
		var err error
		if server.Access, err = access.Parse([]byte(s.accessFile(name, ties[name]))); err != nil {
			t.Fatal(err)
		}
		for i, partner := range server.Partners.List {
			server.Partners.List[i].Token = name + "-to-" + partner.Name
		}
		if s.adjust != nil {
			s.adjust(name, server)
		}
		if s.options.Configure != nil {
			s.options.Configure(name, server, peers)
		}
	}
	return simtest.Start(t, loads, store, options)
}

func passingOn(_ string, server *node.Config) { server.Cases.PassOn = true }

// lot is the name of one in events.
func lot(code string) string { return "https://id.gs1.org/01/09521000000018/10/" + code }

// book writes a firm's events, one on each line with its day in March:
//
//	1 make B A         2 ship shop B=10 P        3 get farm A=5 P
//	4 pack P B=10      5 unpack P                6 void shop B=10
//
// A code that begins with P or C is a container's. Quantities are cases.
func book(firm, text string) []ingest.Files {
	type object = map[string]any
	events, labels := []object{}, ""
	party := func(name string) string {
		labels += fmt.Sprintf("<https://%s.example/> <http://www.w3.org/2000/01/rdf-schema#label> %q .\n", name, name)
		return "https://" + name + ".example/"
	}
	container := func(code string) string { return "https://id.gs1.org/8004/9521000" + code }
	list := func(event object, instances, quantities string, words []string) {
		for _, word := range words {
			code, quantity, _ := strings.Cut(word, "=")
			entry, known := object{"epcClass": lot(code)}, event[quantities]
			if quantity != "" {
				entry["quantity"], entry["uom"] = json.Number(quantity), "CS"
			}
			if strings.ContainsAny(code[:1], "PC") {
				names, _ := event[instances].([]string)
				event[instances] = append(names, container(code))
			} else {
				entries, _ := known.([]object)
				event[quantities] = append(entries, entry)
			}
		}
	}
	for line := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == '\n' || r == ';' }) {
		words := strings.Fields(line)
		if len(words) == 0 {
			continue
		}
		e := object{"eventTime": fmt.Sprintf("2026-03-%02sT12:00:00Z", words[0]), "eventTimeZoneOffset": "+00:00"}
		switch verb := words[1]; verb {
		case "make":
			e["type"] = "TransformationEvent"
			list(e, "outputEPCList", "outputQuantityList", words[2:3])
			list(e, "inputEPCList", "inputQuantityList", words[3:])
		case "pack", "unpack":
			e["type"], e["action"], e["parentID"] = "AggregationEvent", map[string]string{"pack": "ADD", "unpack": "DELETE"}[verb], container(words[2])
			list(e, "childEPCs", "childQuantityList", words[3:])
		default:
			from, to := party(firm), party(words[2])
			if verb == "get" {
				from, to = to, from
			}
			e["type"], e["action"], e["bizStep"] = "ObjectEvent", "OBSERVE", map[string]string{"ship": "shipping", "get": "receiving", "void": "void_shipping"}[verb]
			e["sourceList"], e["destinationList"] = []object{{"type": "owning_party", "source": from}}, []object{{"type": "owning_party", "destination": to}}
			list(e, "epcList", "quantityList", words[3:])
		}
		events = append(events, e)
	}
	document, _ := json.Marshal(object{
		"@context": "https://ref.gs1.org/standards/epcis/2.0.0/epcis-context.jsonld", "type": "EPCISDocument", "schemaVersion": "2.0",
		"creationDate": "2026-01-01T00:00:00Z", "epcisBody": object{"eventList": events},
	})
	party(firm)
	labels += "<https://id.gs1.org/01/09521000000018> <http://www.w3.org/2000/01/rdf-schema#label> \"Flour\" .\n"
	files := []simulator.File{{Name: "parties.nt", Text: []byte(labels)}}
	if len(events) > 0 {
		files = append(files, simulator.File{Name: "events.jsonld", Text: document})
	}
	return []ingest.Files{simtest.Reading(files...)}
}

// books takes each firm's name, and then its events.
func books(pairs ...string) simtest.Loads {
	loads := simtest.Loads{}
	for pair := range slices.Chunk(pairs, 2) {
		loads[pair[0]] = book(pair[0], pair[1])
	}
	return loads
}

// desk is a firm's staff at its server.
type desk struct {
	t testing.TB
	*nettest.Server
}

func (d desk) write(text string) {
	d.t.Helper()
	input := book(d.Node.Config.Engine.Name, text)[0].Input(d.t.Context(), ingest.Options{}, nil)
	if _, err := d.Node.Config.Data.(source.Writer).Write(d.t.Context(), source.Write{Add: input}); err != nil {
		d.t.Fatal(err)
	}
}

// form takes parameters such as "reason=Glass".
func form(parameters ...string) string {
	values := url.Values{}
	for _, parameter := range parameters {
		name, value, _ := strings.Cut(parameter, "=")
		values.Add(name, value)
	}
	return values.Encode()
}

const asForm = "Content-Type: " + api.FormType

func ask[T any](d desk, method, route string, parameters ...string) (answer T) {
	d.t.Helper()
	response, body := d.Do(d.t, method, api.RouteCases+route, form(parameters...), staff, asForm)
	if err := json.Unmarshal([]byte(body), &answer); err != nil || response.StatusCode/100 != 2 {
		d.t.Fatalf("%s %s %q: %s, %v: %s", method, route, parameters, response.Status, err, body)
	}
	return answer
}

func (d desk) open(thing string, parameters ...string) string {
	d.t.Helper()
	return ask[cases.Summary](d, http.MethodPost, "", append(parameters, "thing="+thing, "reason=Glass was found")...).ID
}

func (d desk) act(id, action string, parameters ...string) cases.Notified {
	d.t.Helper()
	return ask[cases.Notified](d, http.MethodPost, "/"+id+"/"+action, parameters...)
}

func (d desk) list() []cases.Summary {
	d.t.Helper()
	return ask[api.CaseList](d, http.MethodGet, "").Cases
}

func (d desk) detail(id string) cases.Detail {
	d.t.Helper()
	return ask[cases.Detail](d, http.MethodGet, "/"+id+"/notices")
}

func (d desk) letters(id string, parameters ...string) []cases.Letter {
	d.t.Helper()
	return ask[api.LetterList](d, http.MethodPost, "/"+id+"/letters", parameters...).Letters
}

// shown is a case with its report.
type shown struct {
	cases.File
	Gaps []struct{ Code, Server string }
	Rows []struct {
		Lot     string
		Unheard bool
	}
	Shipments []struct {
		Lot, To string
		Unheard bool
	}
}

func (d desk) show(id string) shown {
	d.t.Helper()
	return ask[shown](d, http.MethodGet, "/"+id)
}

// await waits until some text about a server is the one that is wanted.
func (d desk) await(want string, got func() string) {
	d.t.Helper()
	for last, deadline := got(), time.Now().Add(patience); last != want; last = got() {
		if time.Sleep(20 * time.Millisecond); time.Now().After(deadline) {
			d.t.Fatalf("at %s it is still %q, and not %q", d.Node.Config.Engine.Name, last, want)
		}
	}
}

// patience is for a notice that goes round eight servers, under the race detector.
const patience = 2 * time.Minute

// awaitCase waits for the first case, and returns its ID.
func (d desk) awaitCase() string {
	d.t.Helper()
	d.await("1", func() string { return fmt.Sprint(len(d.list())) })
	return d.list()[0].ID
}

func spell(deliveries []cases.Delivery) string {
	var texts []string
	for _, d := range deliveries {
		texts = append(texts, d.Lot+"="+string(d.Quantity))
	}
	return strings.Join(texts, " ")
}

// lines spells each as "shop told B=10 +D=5 -E=1 ?F=2": what it was told, and what is untold, withdrawn and doubtful.
func lines(detail cases.Detail) string {
	var texts []string
	for _, l := range detail.Notices {
		text := l.To + " " + l.State
		for i, deliveries := range [][]cases.Delivery{l.Deliveries, l.Untold, l.Withdrawn, l.Doubtful} {
			if len(deliveries) > 0 {
				text += " " + []string{"", "+", "-", "?"}[i] + spell(deliveries)
			}
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, "; ")
}

func (d desk) awaitLines(id, want string) {
	d.t.Helper()
	d.await(want, func() string { return lines(d.detail(id)) })
}

func (d desk) awaitTotal(id, want string) {
	d.t.Helper()
	d.await(want, func() string { return d.detail(id).Total.Text() })
}

func (d desk) refuses(status int, method, route, caller string, parameters ...string) {
	d.t.Helper()
	if response, body := d.Do(d.t, method, api.RouteCases+route, form(parameters...), caller, asForm); response.StatusCode != status {
		d.t.Errorf("%s %s %.80q: %s, not %d: %.200s", method, route, parameters, response.Status, status, body)
	}
}

func same[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}
