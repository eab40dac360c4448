package simtest_test

import (
	"compress/gzip"
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"pets/internal/testkit/nettest"
	"pets/internal/testkit/simtest"
	"pets/internal/testkit/simulator"
	"pets/internal/testkit/testenv"
)

// EpiContactTrace publishes, for each holding of cattle, how many others its animals can have
// reached and come from. A holding is a vessel that is never emptied.

const holdingPrefix = "https://herds.example/"

func contactTable(t *testing.T, name string) (rows []map[string]string) {
	t.Helper()
	file, err := os.Open(testenv.Samples(t, "contact-chains/"+name+".csv.gz"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	text, err := gzip.NewReader(file)
	if err != nil {
		t.Fatal(err)
	}
	lines, err := csv.NewReader(text).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range lines[1:] {
		row := map[string]string{}
		for i, heading := range lines[0] {
			row[heading] = line[i]
		}
		rows = append(rows, row)
	}
	return rows
}

// startHerds gives each movement of the period to one of some servers, as an EPCIS event, and each holding's declaration too.
func startHerds(t *testing.T, holdings []map[string]string, servers int, random *rand.Rand) nettest.Network {
	events, vessels := make([][]string, servers), make([]strings.Builder, servers)
	for _, holding := range holdings {
		fmt.Fprintf(&vessels[random.IntN(servers)], "<%s%s> a <urn:pets:trace:Vessel> .\n", holdingPrefix, holding["root"])
	}
	isTold := map[[3]string]bool{} // the table has a row for each animal
	for _, move := range contactTable(t, "transfers") {
		if key := [3]string{move["source"], move["destination"], move["t"]}; !isTold[key] && move["t"] >= holdings[0]["outBegin"] && move["t"] <= holdings[0]["outEnd"] {
			server := random.IntN(servers)
			isTold[key], events[server] = true, append(events[server], fmt.Sprintf(`{"type": "TransformationEvent", "eventID": "%s%012d", "eventTime": "%sT00:00:00Z",
				"eventTimeZoneOffset": "+00:00", "inputEPCList": [%q], "outputEPCList": [%q]}`,
				simulator.EventPrefix, len(isTold), move["t"], holdingPrefix+move["source"], holdingPrefix+move["destination"]))
		}
	}
	loads := simtest.Loads{}
	for server := range servers {
		name := nettest.ServerName(server)
		loads[name] = append(loads[name], simtest.Reading(
			simulator.File{Name: "moves.json", Text: []byte("[" + strings.Join(events[server], ",") + "]")},
			simulator.File{Name: "holdings.ttl", Text: []byte(vessels[server].String())}))
	}
	return simtest.Start(t, loads, simtest.InMemory, nettest.Options{})
}

func TestPublishedContactChains(t *testing.T) {
	holdings := contactTable(t, "ns")
	if len(holdings) != 11904 {
		t.Fatalf("%d holdings", len(holdings))
	}
	for _, c := range []struct{ servers, every, everyIfShort int }{{1, 1, 100}, {3, 40, 400}} {
		t.Run(fmt.Sprint(c.servers, " servers"), func(t *testing.T) {
			if testing.Short() {
				c.every = c.everyIfShort
			}
			random := rand.New(rand.NewPCG(1, 1))
			network, checked, wrong := startHerds(t, holdings, c.servers, random), 0, 0
			for i := 0; i < len(holdings) && wrong < 20; i += c.every {
				start := &simulator.Thing{IRI: holdingPrefix + holdings[i]["root"], Code: holdings[i]["root"]}
				for column, path := range map[string]string{"outgoingContactChain": "/^trace:madeFrom*", "ingoingContactChain": "/trace:madeFrom*"} {
					reached := trial{T: t}.matches(network[nettest.ServerName(random.IntN(c.servers))], start, path, "in-time=true")
					if checked++; strconv.Itoa(len(reached)-1) != holdings[i][column] {
						wrong++
						t.Errorf("the %s of holding %s is %d, and should be %s", column, start, len(reached)-1, holdings[i][column])
					}
				}
			}
			t.Logf("%d counts were checked", checked)
		})
	}
}
