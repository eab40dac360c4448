package roles_test

import (
	"encoding/json"
	"maps"
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"testing"

	"pets/internal/testkit/nettest"
	"pets/internal/testkit/simtest"
	"pets/internal/testkit/simulator"
)

// firms is a network, as each firm's simtest.Books.
type firms struct {
	books map[string]string
	// sales is like "farm>mill mill>shop".
	sales  string
	turtle map[string]string
	simtest.Roles
}

// splitLots has a rival at each tier, which bought a part of the same lot or sold to the same batch.
func splitLots(shows string) firms {
	return firms{Roles: simtest.Roles{Shows: shows}, sales: "farm>mill rivalfarm>mill mill>bakery mill>rivalbakery bakery>shop bakery>rivalshop", books: map[string]string{
		"farm":        "1 make W1=100; 2 ship mill W1=100",
		"rivalfarm":   "1 make R1=20; 2 ship mill R1=20",
		"mill":        "3 receive farm W1=100; 3 receive rivalfarm R1=20; 4 make F1=90 W1=100 R1=20; 5 ship bakery F1=50; 6 ship rivalbakery F1=37",
		"rivalbakery": "7 receive mill F1=37; 8 make C1=30 F1=37",
		"bakery":      "7 receive mill F1=50; 8 make B1=60 F1=50; 9 ship shop B1=40; 10 ship rivalshop B1=17",
		"shop":        "11 receive bakery B1=40",
		"rivalshop":   "12 receive bakery B1=17",
	}}
}

func pair(shows, farm, mill string) firms {
	return firms{Roles: simtest.Roles{Shows: shows}, sales: "farm>mill", books: map[string]string{"farm": farm, "mill": mill}}
}

// trading is a running network.
type trading struct {
	*testing.T
	nettest.Network
	proxies nettest.Proxies
}

func (f firms) start(t *testing.T) trading {
	t.Helper()
	loads, proxies := simtest.Loads{}, nettest.Proxies{}
	for firm, books := range f.books {
		if loads[firm] = simtest.Books(firm, books); f.turtle[firm] != "" {
			text := "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix trace: <urn:pets:trace:> . " + f.turtle[firm]
			loads[firm] = append(loads[firm], simtest.Reading(simulator.File{Name: "more.ttl", Text: []byte(text)}))
		}
	}
	for sale := range strings.FieldsSeq(f.sales) {
		supplier, customer, _ := strings.Cut(sale, ">")
		f.Sales = append(f.Sales, [2]string{supplier, customer})
	}
	options := f.Options(t)
	options.Through = proxies.Through
	return trading{t, simtest.Start(t, loads, simtest.InMemory, options), proxies}
}

func iri(word string) string { return "<" + simtest.IRIOf(word) + ">" }

// told is a report, with its text.
type told struct {
	simtest.Report
	t          *testing.T
	what, text string
}

func (n trading) report(firm, kind, thing string) told {
	n.Helper()
	got := told{t: n.T, what: "the " + kind + " of " + thing + " at " + firm}
	response, text := n.Network[firm].Do(n, http.MethodGet, "/api/"+kind+"?format=json&thing="+url.QueryEscape(thing), "", "Authorization: Bearer staff")
	if err := json.Unmarshal([]byte(text), &got.Report); err != nil || response.StatusCode != http.StatusOK {
		n.Fatalf("%s: %s, %v: %s", got.what, response.Status, err, text)
	}
	got.text = text
	return got
}

func (n trading) trace(firm, lot string) told  { n.Helper(); return n.report(firm, "trace", iri(lot)) }
func (n trading) recall(firm, lot string) told { n.Helper(); return n.report(firm, "recall", iri(lot)) }

func (n trading) knowsNot(firm, kind, lot string) {
	n.Helper()
	if response, text := n.Network[firm].Do(n, http.MethodGet, "/api/"+kind+"?thing="+url.QueryEscape(iri(lot)), "", "Authorization: Bearer staff"); response.StatusCode != http.StatusNotFound {
		n.Errorf("the %s of %s at %s: %s: %s", kind, lot, firm, response.Status, text)
	}
}

func (n trading) verdict(firm, query string) string {
	_, text := n.Network[firm].Query(n, query, "format=verdict", simtest.AsStaff)
	return strings.TrimSpace(text)
}

func (r told) same(aspect string, got []string, want string) told {
	r.t.Helper()
	if wanted := slices.Sorted(strings.FieldsSeq(want)); !slices.Equal(slices.Compact(slices.Sorted(slices.Values(got))), wanted) {
		r.t.Errorf("%s has the %s %q, not %q\ngaps: %+v", r.what, aspect, got, wanted, r.Gaps)
	}
	return r
}

func (r told) rows(want string) told {
	r.t.Helper()
	var codes []string
	for _, thing := range r.Things() {
		codes = append(codes, strings.TrimLeft(path.Base(thing), "0123456789"))
	}
	return r.same("rows", codes, want)
}

// lines takes words like "F1:mill>bakery=50".
func (r told) lines(want string) told {
	r.t.Helper()
	var lines []string
	for _, line := range r.Shipments {
		lines = append(lines, line.Lot+":"+line.From+">"+line.To+"="+line.Quantity.String())
	}
	return r.same("shipments", lines, want)
}

// gaps takes words like "down:mill". With none, the report is complete.
func (r told) gaps(want string) told {
	r.t.Helper()
	found := map[string]bool{}
	for _, gap := range r.Gaps {
		if strings.Contains(want, ":") {
			gap.Code += ":" + gap.Server
		}
		found[gap.Code] = true
	}
	if r.Complete != (want == "") {
		r.t.Errorf("%s: complete is %v", r.what, r.Complete)
	}
	return r.same("gaps", slices.Collect(maps.Keys(found)), want)
}

func (r told) omits(secrets ...string) told {
	r.t.Helper()
	for _, secret := range secrets {
		if at := strings.Index(r.text, secret); at >= 0 {
			r.t.Errorf("%s tells of %s: …%.400s", r.what, secret, r.text[max(at-200, 0):])
		}
	}
	return r
}

func (r told) says(fragments ...string) told {
	r.t.Helper()
	for _, fragment := range fragments {
		if !strings.Contains(r.text, fragment) {
			r.t.Errorf("%s does not say %q\ngaps: %+v\nwarnings: %q", r.what, fragment, r.Gaps, r.Warnings)
		}
	}
	return r
}
