package main

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/icholy/digest"

	"pets/internal/testkit/storetest"
	"pets/internal/testkit/testenv"
)

const foodChain = "../../exampledata/food/"

func outputOf(t *testing.T, args ...string) string {
	t.Helper()
	status, stdout, stderr := pets(t, args...)
	if status != exitComplete {
		t.Fatalf("pets %v ended with status %d: %s", args, status, stderr)
	}
	return stdout
}

// endsOf returns the matches of a query that hold a fragment.
func endsOf(t *testing.T, query, fragment string, data ...string) []string {
	t.Helper()
	ends := strings.Fields(outputOf(t, append([]string{"query", "--format", "nodes", query}, data...)...))
	return slices.DeleteFunc(ends, func(end string) bool { return !strings.Contains(end, fragment) })
}

func TestThePublishedTracesOfTwoPallets(t *testing.T) {
	file := testenv.Samples(t, "gdst/epcisquerydoc-example01.jsonld")
	for pallet, want := range map[string]int{"<urn:epc:id:sscc:08600031303.0003>": 18, "<https://id.gs1.org/00/106141412345678908>": 13} {
		if events := endsOf(t, pallet+"/{trace:madeFrom|trace:contains}*/trace:event", "", "--data", file); len(events) != want {
			t.Errorf("%s has the events %v, want %d", pallet, events, want)
		}
	}
}

func TestACanOfTunaIsTracedThroughThreeFirmsFiles(t *testing.T) {
	const can = "<https://id.gs1.org/01/00860003130308/10/abc12320250825>"
	var data []string
	for _, firm := range []string{"importer", "secondary-processor", "primary-processor"} {
		data = append(data, "--data", testenv.Samples(t, "gdst/"+firm+".xml"))
	}
	lots := endsOf(t, can+"/trace:madeFrom+", ":lot:", data...)
	if all := strings.Join(lots, " "); len(lots) != 8 || strings.Count(all, "fillets") != 2 || strings.Contains(all, "salmon") {
		t.Errorf("the can is made from %v", lots)
	}
	if events := endsOf(t, can+"/trace:event", "", data...); len(events) != 5 {
		t.Errorf("the can has the events %v", events)
	}
}

func TestEverySampleOfEventsLoadsAndAgainChangesNothing(t *testing.T) {
	store := t.TempDir()
	load := []string{"load", "--store", store, testenv.Samples(t, "gdst"), testenv.Samples(t, "epcis"), testenv.Samples(t, "fsma-eudr")}
	first, triples := outputOf(t, load...), outputOf(t, "triples", "--store", store)
	if again := outputOf(t, load...); !strings.HasPrefix(again, "added 0 ") || outputOf(t, "triples", "--store", store) != triples {
		t.Errorf("%s%s", first, again)
	}
	if count := strings.Count(triples, "<urn:pets:trace:Event>"); count < 130 {
		t.Errorf("only %d events", count)
	}
}

// cooking is one of several events that make up a single transformation.
func cooking(t *testing.T, id, list, thing string, isWrong bool) (path string) {
	declaration := ""
	if isWrong {
		declaration = `"errorDeclaration": {"declarationTime": "2026-03-02T08:00:00Z"},`
	}
	return writeFile(t, "event.json", fmt.Sprintf(`{"type": "TransformationEvent", %s %s "transformationID": "urn:run",
		"eventTime": "2026-03-01T08:00:00Z", "%sQuantityList": [{"epcClass": "urn:lot:%s", "quantity": 1}]}`, id, declaration, list, thing))
}

func TestAnErrorDeclarationWithdrawsItsEventWhicheverComesFirst(t *testing.T) {
	for _, id := range []string{`"eventID": "urn:wrong",`, ""} {
		right := []string{cooking(t, "", "output", "sauce", false), cooking(t, "", "input", "tomato", false)}
		wrong, declaration := cooking(t, id, "input", "nuts", false), cooking(t, id, "input", "nuts", true)
		if lots := endsOf(t, "<urn:lot:sauce>/trace:madeFrom+", "lot", "--data", right[0], "--data", right[1], "--data", wrong); len(lots) != 2 {
			t.Errorf("before the declaration, the sauce is made from %v", lots)
		}
		for _, files := range [][]string{append(right, wrong, declaration), append(right, declaration, wrong)} {
			together, apart := []string{"--store", t.TempDir()}, []string{"--store", t.TempDir()}
			server := []string{"--server", serveInBackground(t, "--store", t.TempDir())}
			var memory []string
			outputOf(t, slices.Concat([]string{"load"}, together, files)...)
			for _, file := range files {
				memory = append(memory, "--data", file)
				outputOf(t, append([]string{"load", file}, apart...)...)
				outputOf(t, append([]string{"load", file}, server...)...)
			}
			for _, data := range [][]string{memory, together, apart, server} {
				lots, triples := endsOf(t, "<urn:lot:sauce>/trace:madeFrom+", "lot", data...), outputOf(t, append([]string{"triples"}, data...)...)
				if !slices.Equal(lots, []string{"<urn:lot:tomato>"}) || strings.Contains(triples, "nuts") {
					t.Errorf("%v: the sauce is made from %v:\n%s", data, lots, triples)
				}
			}
		}
	}
}

func TestAServerThatCannotWithdrawIsFoundOut(t *testing.T) {
	released := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		fmt.Fprint(w, map[string]string{http.MethodGet: "{}", http.MethodPost: `{"added":1,"duplicates":0}`}[r.Method])
	}))
	defer released.Close()
	status, _, stderr := pets(t, "load", "--server", released.URL, cooking(t, "", "input", "nuts", true))
	if status == exitComplete || !strings.Contains(stderr, "too old to withdraw") {
		t.Errorf("status %d: %s", status, stderr)
	}
}

func TestADatabaseKeepsNoWithdrawnEventInSilence(t *testing.T) {
	database := storetest.StartVirtuoso(t, 1000)
	newGraph := func() string { return strings.Replace(database.Endpoint(t, nil), "//", "//dba:dba@", 1) }
	wrong, declaration := cooking(t, "", "input", "nuts", false), cooking(t, "", "input", "nuts", true)
	for _, loads := range [][][]string{{{wrong, declaration}}, {{declaration}, {wrong}}} {
		graph := newGraph()
		for _, files := range loads {
			outputOf(t, append([]string{"load", "--sparql", graph}, files...)...)
		}
		if triples := outputOf(t, "triples", "--sparql", graph); strings.Contains(triples, "nuts") || !strings.Contains(triples, "withdrawn") {
			t.Errorf("the database holds:\n%s", triples)
		}
	}

	graph := newGraph()
	outputOf(t, "load", "--sparql", graph, wrong)
	status, _, stderr := pets(t, "load", "--sparql", graph, declaration)
	_, update, _ := strings.Cut(stderr, "load again:")
	if status == exitComplete || update == "" {
		t.Fatalf("status %d: %s", status, stderr)
	}
	client := http.Client{Transport: &digest.Transport{Username: "dba", Password: "dba"}}
	defer client.CloseIdleConnections()
	response, err := client.PostForm(strings.NewReplacer("dba:dba@", "", "/sparql", "/sparql-auth").Replace(graph), url.Values{"update": {update}})
	if err != nil {
		t.Fatal(err)
	}
	response.Body.Close()
	outputOf(t, "load", "--sparql", graph, declaration)
	if events := outputOf(t, "triples", "--sparql", graph, "*", "trace:event", "*"); events != "" {
		t.Errorf("the database holds:\n%s", events)
	}
}

func TestOneQueryCrossesFromEventsIntoASpreadsheetAndBack(t *testing.T) {
	// The kitchen's Digital Link and the farm's URN meet the cannery's bar codes.
	const sauce, tomatoes = "<https://id.gs1.org/01/09521004000014/10/S-201>", "<https://id.gs1.org/01/09521001000017/10/T-0811>"
	if lots := endsOf(t, sauce+"/trace:madeFrom+", "/10/T-", "--data", foodChain); !slices.Equal(lots, []string{tomatoes}) {
		t.Errorf("the sauce is made from %v", lots)
	}
	if lots := endsOf(t, sauce+"/trace:madeFrom+", "/10/T-", "--data", foodChain+"kitchen.jsonld", "--data", foodChain+"farm.xml"); len(lots) > 0 {
		t.Errorf("without the spreadsheet, the sauce is made from %v", lots)
	}
	const receivers = "/{^trace:madeFrom|^trace:contains}*/trace:event/trace:receiver/rdfs:label"
	for lot, want := range map[string][]string{
		"T-0811": {"Copperpot Kitchen", "Corner Market", "Daily Basket", "Millrace Inn", "Redbrook Cannery"},
		"T-0812": {"Copperpot Kitchen", "Daily Basket", "Redbrook Cannery"},
	} {
		got := outputOf(t, "query", "--format", "nodes", "--data", foodChain, strings.Replace(tomatoes, "T-0811", lot, 1)+receivers)
		if names := slices.Sorted(strings.SplitSeq(strings.TrimSpace(strings.ReplaceAll(got, `"`, "")), "\n")); !slices.Equal(names, want) {
			t.Errorf("the recall of %s reaches %q", lot, names)
		}
	}
}

func TestTheFoodChainLoadsWithoutAWarning(t *testing.T) {
	store := t.TempDir()
	for _, want := range []string{"withdrew 1 event", "added 0 triples"} {
		if status, stdout, stderr := pets(t, "load", "--store", store, foodChain); status != exitComplete || stderr != "" || !strings.Contains(stdout, want) {
			t.Errorf("status %d: %s%s", status, stdout, stderr)
		}
	}
}
