package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/wire"
)

const (
	namesData = "testdata/names/"
	product   = "(01)09521001000017"
	lotL7     = product + "(10)L7"
	lotP1     = "(01)09521001000024(10)P1"
	buyer2    = " to (417)9521002000009"
	buyer3    = " to (417)9521003000008"
	noLot     = " ? may hold it: the lot was not recorded"
)

type namedThing struct{ Node, Label string }

type reportAnswer struct {
	Complete bool
	Warnings []string
	Gaps     []struct {
		Code, Thing string
		Candidates  []namedThing
	}
	Rows []struct {
		Code             string
		Receivers, Notes []string
		Uncertain        bool
		Total            *json.Number
	}
}

func reportOf(t *testing.T, args ...string) (answer reportAnswer) {
	t.Helper()
	status, stdout, stderr := pets(t, append(args, "--format", "json")...)
	if err := json.Unmarshal([]byte(stdout), &answer); err != nil || (status == exitComplete) != answer.Complete {
		t.Fatalf("pets %q ended with status %d: %s%s", args, status, stdout, stderr)
	}
	return answer
}

// lines has the rows in the order of their codes, with "?" for an uncertain one, and then the gaps.
func (a reportAnswer) lines() (lines []string) {
	for _, row := range a.Rows {
		line := row.Code
		if len(row.Receivers) > 0 {
			line += " to " + strings.Join(row.Receivers, ", ")
		}
		if row.Uncertain {
			line += " ?"
		}
		lines = append(lines, strings.TrimSpace(line+" "+strings.Join(row.Notes, "; ")))
	}
	slices.Sort(lines)
	for _, gap := range a.Gaps {
		lines = append(lines, strings.TrimSpace("gap "+gap.Code+" "+gap.Thing))
	}
	return lines
}

func eventsFile(t *testing.T, events ...string) string {
	for i, fields := range events {
		events[i] = fmt.Sprintf(`{"eventTime": "2026-03-%02dT08:00:00Z", %s}`, i+1, fields)
	}
	return writeFile(t, "events.json", "["+strings.Join(events, ",\n")+"]")
}

func listOf(name, thing string) string {
	if strings.Contains(thing, "(21)") || strings.Contains(thing, "/21/") {
		return fmt.Sprintf(`%q: [%q]`, strings.Replace(name+"EPCList", "plainEPC", "epc", 1), thing)
	}
	return fmt.Sprintf(`%q: [{"epcClass": %q}]`, strings.Replace(name+"QuantityList", "plainQ", "q", 1), thing)
}

func commissioning(serial, lot string) string {
	return fmt.Sprintf(`"type": "ObjectEvent", "action": "ADD", %s, "ilmd": {"cbvmda:lotNumber": %q}`, listOf("plain", serial), lot)
}

func shipping(thing, buyer string) string {
	return fmt.Sprintf(`"type": "ObjectEvent", "action": "OBSERVE", %s, "destinationList": [{"type": "owning_party", "destination": %q}]`,
		listOf("plain", thing), strings.TrimPrefix(buyer, " to "))
}

func making(output, input string) string {
	return `"type": "TransformationEvent", ` + listOf("output", output) + ", " + listOf("input", input)
}

var (
	addedTriples = regexp.MustCompile(`(?m)^.*(trace:lot>|trace:nearTwin>|trace:LotWithSerials>|/8003/\S+ <urn:pets:trace:product>).*\n`)
	eventIn      = regexp.MustCompile(`ni:///sha-256;(\w+)`)
)

// eachWayOfKeeping passes the flags for a file as it is, without the ties that earlier
// releases did not store, and with each of its events on a server of its own.
func eachWayOfKeeping(t *testing.T, file string, check func(t *testing.T, flags ...string)) {
	triples := outputOf(t, "triples", "--data", file)
	t.Run("file", func(t *testing.T) { check(t, "--data", file) })
	t.Run("stored earlier", func(t *testing.T) {
		check(t, "--data", writeFile(t, "stored.nt", addedTriples.ReplaceAllString(triples, "")))
	})
	t.Run("partners", func(t *testing.T) {
		texts, firm := map[string]string{"asker": ""}, "asker"
		for line := range strings.Lines(triples) {
			if event := eventIn.FindStringSubmatch(line); event != nil {
				firm = "f" + event[1][:6]
			}
			texts[firm] += line
		}
		data, ties := nettest.Data{}, nettest.Ties{}
		for name, text := range texts {
			for other := range data {
				ties.Join(name, other)
			}
			data[name] = nettest.Turtle(t, text)
		}
		check(t, "--server", nettest.Start(t, data, nettest.Options{Partners: ties})["asker"].URL)
	})
}

func TestAThingIsFoundUnderEachOfItsNamesAndNoOthers(t *testing.T) {
	const s1, s2, flour = product + "(21)S1", product + "(21)S2", "(01)09521001000031(10)F"
	const crates, twin = "(8003)09521001000017", " ? may hold it: a code on the way differs only in its check digit"
	serials := eventsFile(t, making(lotL7, flour), commissioning(s1, "L7"), commissioning(s2, "L8"), shipping(s1, buyer2), shipping(s2, buyer3))
	joined := `"type": "TransformationEvent", "transformationID": "urn:run:1", `
	for name, test := range map[string]struct {
		file, kind, thing string
		want              []string
	}{
		"a lot has its serials":         {namesData + "ilmd-lot.json", "recall", lotL7, []string{lotL7 + buyer3, s1 + buyer2}},
		"so has one further down":       {serials, "recall", flour, []string{lotL7, s1 + buyer2, flour}},
		"a serial has its lot's inputs": {serials, "trace", s1, []string{lotL7, s1 + buyer2, flour}},
		"a serial may be in its lot's shipment": {
			namesData + "ilmd-lot.json", "recall", s1, []string{lotL7 + buyer3 + " ? may hold it: the serial was not recorded", s1 + buyer2},
		},
		"a serial is not its siblings": {eventsFile(t, commissioning(s1, "L7"), commissioning(s2, "L7"), shipping(s2, buyer3)), "recall", s1, []string{s1}},
		"an input with no lot":         {namesData + "gtin-input.json", "recall", lotL7, []string{product + noLot, lotL7, lotP1 + buyer3 + noLot}},
		"its product is sure":          {namesData + "gtin-input.json", "recall", product, []string{product, lotL7, lotP1 + buyer3}},
		"it is no raw material":        {namesData + "gtin-input.json", "trace", lotP1, []string{product + " its inputs are not known: the lot was not recorded", lotP1 + buyer3}},
		"an output with no lot":        {eventsFile(t, making(product, flour), shipping(lotL7, buyer2)), "recall", flour, []string{product, lotL7 + buyer2 + noLot, flour}},
		"a sure way outranks a doubt":  {eventsFile(t, making(lotP1, product), making(lotP1, lotL7)), "recall", lotL7, []string{product + noLot, lotL7, lotP1}},
		"a lot in a query":             {namesData + "query-lot.json", "recall", lotL7, []string{lotL7 + buyer3}},
		"a class of crates":            {namesData + "grai-pattern.json", "recall", crates + "77", []string{crates + buyer3 + " ? may hold it: the serial was not recorded", crates + "77" + buyer2}},
		"a wrong check digit":          {namesData + "bad-check.json", "recall", lotL7, []string{lotL7, "(01)09521001000018(10)L7" + buyer3 + twin}},
		"one further down":             {eventsFile(t, making(lotL7, flour), shipping("(01)09521001000018(10)L7", buyer3)), "recall", flour, []string{lotL7, "(01)09521001000018(10)L7" + buyer3 + twin, flour}},
		"a firm's own IRI":             {namesData + "own-iri.json", "recall", "https://mill.example/line/01/20260301", []string{"20260301", "F1"}},
		"brackets in a lot":            {namesData + "paren.json", "recall", product, []string{product, product + "(10)A(2025)", product + "(10)A(2026)"}},
		"outputs alone":                {namesData + "xform-outonly.json", "trace", lotP1, []string{lotP1 + " its inputs are not known"}},
		"inputs alone":                 {eventsFile(t, joined+listOf("input", flour)), "recall", flour, []string{flour + " it went into a transformation whose outputs are not recorded"}},
		"both":                         {eventsFile(t, joined+listOf("input", flour), joined+listOf("output", lotP1)), "trace", lotP1, []string{lotP1, flour}},
		"other spellings": {
			eventsFile(t, shipping("(02)09521001000017(37)4(10)L7", buyer2), making(lotP1, "URN:EPC:CLASS:LGTIN:9521001.000001.L7")),
			"recall", "(03)09521001000017(10)L7", []string{lotL7 + buyer2, lotP1},
		},
	} {
		t.Run(name, func(t *testing.T) {
			eachWayOfKeeping(t, test.file, func(t *testing.T, flags ...string) {
				sameLines(t, reportOf(t, append([]string{test.kind, test.thing}, flags...)...).lines(), test.want...)
			})
		})
	}
}

func TestALotIsGivenInManyPlaces(t *testing.T) {
	const s1 = product + "(21)S1"
	for _, file := range []string{
		namesData + "healthcare-ilmd.xml", namesData + "extension-lotno.xml",
		eventsFile(t, `"type": "ObjectEvent", "action": "ADD", "epcList": ["https://id.gs1.org/01/09521001000017/10/L7/21/S1", "`+product+`(10)L8(21)S2"]`),
	} {
		sameLines(t, reportOf(t, "recall", "L7", "--data", file).lines(), lotL7, s1)

		// What was stored earlier has only the serials, so either may be of the lot.
		stored := writeFile(t, "stored.nt", addedTriples.ReplaceAllString(outputOf(t, "triples", "--data", file), ""))
		sameLines(t, reportOf(t, "recall", lotL7, "--data", stored).lines(), product+noLot, lotL7, s1+noLot, product+"(21)S2"+noLot)
	}
}

func TestALotIsFoundInWhatOtherProgramsWrite(t *testing.T) {
	sameLines(t, reportOf(t, "recall", product+"(10)00417", "--data", namesData+"dscsa.xml").lines(),
		"(00)095210010000000017 to Hill Pharmacy", product+"(10)00417", product+"(21)11", product+"(21)12")
	sameLines(t, reportOf(t, "recall", "Calmex", "--data", namesData+"dscsa.xml").Warnings, "a product was named, so this is the recall of its 2 lots and 3 serials")
	sameLines(t, reportOf(t, "recall", "urn:ibm:ift:product:lot:class:9521001.milk.M1", "--data", namesData+"food-trust.xml").lines(),
		"9521001.butter.B2"+noLot, "9521001.milk"+noLot, "9521001.milk.M1", "9521001.wheel.C5 to 9521002.deli ? may hold it: the serial was not recorded", "9521001.wheel.W1")
}

func TestALotThatWasDeclaredWrongLosesItsSerial(t *testing.T) {
	const s1 = product + "(21)S1"
	wrong := `"eventID": "urn:e:1", ` + commissioning(s1, "L7")
	file := eventsFile(t, wrong, `"errorDeclaration": {"declarationTime": "2026-03-02T08:00:00Z"}, `+wrong, commissioning(s1, "L8"), shipping(lotL7, buyer2))
	sameLines(t, reportOf(t, "recall", lotL7, "--data", file).lines(), lotL7+buyer2)
}

func TestNamesThatAnEarlierReleaseStoredAreFound(t *testing.T) {
	stored := writeFile(t, "stored.ttl", `@prefix trace: <urn:pets:trace:> . @prefix id: <https://id.gs1.org/01/> .
		<urn:x:F1> trace:madeFrom id:00000020260301 . <urn:x:A1> trace:madeFrom <https://id.gs1.org/01/09521001000017/10/L7> .
		<urn:x:A2> trace:madeFrom <URN:EPC:CLASS:LGTIN:9521001.000001.L7> . <urn:x:A3> trace:madeFrom <urn:pets:id:%2802%2909521001000017%2810%29L7> .`)
	const shared = " ? may hold it: its name is shared with other things"
	sameLines(t, reportOf(t, "recall", "https://mill.example/line/01/20260301", "--data", stored).lines(), "(01)00000020260301"+shared, "F1"+shared)
	for _, thing := range []string{lotL7, product} {
		if lines := reportOf(t, "recall", thing, "--data", stored).lines(); !slices.Contains(lines, "A1") || !slices.Contains(lines, "A2") || !slices.Contains(lines, "A3") {
			t.Errorf("%s is in %q", thing, lines)
		}
	}
}

const tomatoes = product + "(10)T-0811"

func TestScansAndTypingOnTheFoodChain(t *testing.T) {
	server := serveInBackground(t, "--data", foodChain)
	const pallet = "(00)095210040000000014"
	for text, want := range map[string]string{
		"9521001000017": product, "]E09521001000017": product, "]I109521001000017": product,
		"010952100100001710T-0811": tomatoes, "\x1D010952100100001710T-0811\r\n": tomatoes, "]C1010952100100001710T-0811\x1D17261231": tomatoes,
		"]Q1https://id.gs1.org/01/09521001000017/10/T-0811": tomatoes, "]C1(01)09521001000017(10)T-0811": tomatoes, "]C0T-0811": tomatoes,
		"00095210040000000014": pallet, "095210040000000014": pallet,
		tomatoes + "(21)99": tomatoes, "^010952100100001722AvBn^10T-0811^21PC224": tomatoes,
		`\F010952100100001710T-0811\F11260811`: tomatoes, "010952100100001710T-0811#3040": tomatoes, "010952100100001710T-0811_3740": tomatoes,
		"010952100100001710T-0811Alt0293040": tomatoes, "[FNC1]010952100100001710T-08111126081117261231": tomatoes,
		"[)>\x1E05\x1D0109521001000017\x1D10T-0811\x1E\x04": tomatoes, "[)>05010952100100001710T-0811": tomatoes, "]E3952100100001712": product,
		"]d201095210010000171726123110T-0811": tomatoes, "]e00109521001000017310300125010T-0811": tomatoes, "(01) 0 9521001 00001 7 (13) 260811 (10) T-0811": tomatoes,
		"t-0811": tomatoes, "lot T-0811": tomatoes, "LOT: t-0811": tomatoes, product + "(10)t-0811": tomatoes, "Plum tomatoes, lot T-0811": tomatoes,
	} {
		if got := reportOf(t, "recall", "--server", server, text); got.Rows[0].Code != want || !got.Complete {
			t.Errorf("%q gives %q", text, got.lines())
		}
	}
	for _, text := range []string{"T0811", "T 0811", "T-0B11", "(01)09521001000018(10)T-0811"} {
		if status, _, stderr := pets(t, "recall", "--server", server, text); status == exitComplete || !strings.Contains(stderr, "/10/T-0811>  Plum tomatoes, lot T-0811") {
			t.Errorf("%q gives status %d: %s", text, status, stderr)
		}
	}
	both := reportOf(t, "recall", "--server", server, "T-0811", "B-0812").lines()
	for _, text := range []string{"T-0811,B-0812", "T-0811\tB-0812", "T-0811; B-0812,", "T-0811\r\nB-0812\r\n", "T-0811 B-0812", "lot T-0811, lot B-0812", "Plum tomatoes, lot T-0811\nBasil, lot B-0812"} {
		sameLines(t, reportOf(t, "recall", "--server", server, text).lines(), both...)
	}
	for _, things := range [][]string{{"T-0811", "T0812", "B-0812"}, {"T-0811, T0812, B-0812"}} {
		got := reportOf(t, append([]string{"recall", "--server", server}, things...)...)
		if sameLines(t, got.lines(), append(slices.Clone(both), "gap unknown T0812")...); got.Gaps[0].Candidates[0].Label != "Plum tomatoes, lot T-0812" {
			t.Errorf("the offers are %v", got.Gaps[0].Candidates)
		}
	}
	sameLines(t, reportOf(t, "recall", "--server", server, "River field").lines(), "(414)9521001000017 nothing is recorded about it", "gap not-recorded")
}

func TestManyPastedCodesTakeNoMoreRequestsThanAFew(t *testing.T) {
	var turtle strings.Builder
	var codes []string
	for i := range 1500 {
		fmt.Fprintf(&turtle, "<urn:x:cake> trace:madeFrom <https://id.gs1.org/01/09521001000017/10/B%d> .\n", i)
		codes = append(codes, []string{"B%d", product + "(10)B%d", "b%d"}[i%3])
		codes[i] = fmt.Sprintf(codes[i], i)
	}
	ties := nettest.Ties{}
	ties.Join("a", "b")
	server := nettest.Start(t, nettest.Data{"a": nettest.Turtle(t, turtle.String()), "b": nil}, nettest.Options{Partners: ties})["a"]
	var answer struct {
		Rows  []struct{}
		Stats struct {
			Peer  int `json:"peer_requests"`
			Store int `json:"store_requests"`
		}
	}
	for _, things := range [][]string{codes, {strings.Join(codes, "\n")}} {
		text := outputOf(t, append([]string{"recall", "--server", server.URL, "--format", "json"}, things...)...)
		if err := json.Unmarshal([]byte(text), &answer); err != nil || len(answer.Rows) != 1501 || answer.Stats.Peer > 30 || answer.Stats.Store > 200 {
			t.Errorf("%d rows, %+v, %v", len(answer.Rows), answer.Stats, err)
		}
	}
}

// foodUnderGrants runs the food example with its own access files, and more events for the kitchen.
func foodUnderGrants(t *testing.T, moreOfKitchen string) nettest.Network {
	data, ties, policies := nettest.Data{}, nettest.Ties{}, map[string]*access.Policy{}
	files, _ := filepath.Glob(foodChain + "*")
	for _, file := range files {
		firm, _, _ := strings.Cut(filepath.Base(file), ".")
		args := []string{"triples", "--data", file}
		if firm == "kitchen" {
			args = append(args, "--data", moreOfKitchen)
		}
		text, err := os.ReadFile(foodChain + "../grants/" + firm + ".yaml")
		if err == nil {
			policies[firm], err = access.Parse(text)
		}
		if data[firm] = nettest.Turtle(t, outputOf(t, args...)); err != nil {
			t.Fatal(err)
		}
		for _, partner := range policies[firm].Partners {
			ties[firm] = append(ties[firm], partner.Name)
		}
	}
	return nettest.Start(t, data, nettest.Options{Partners: ties, Configure: func(firm string, config *node.Config, _ *wire.NetworkConfig) {
		config.Access, config.Prefixes = policies[firm], rdf.Prefixes{"epcis": "https://ref.gs1.org/epcis/"}
		for i, partner := range config.Partners.List {
			config.Partners.List[i].Token = firm + "-at-" + partner.Name
		}
	}})
}

func TestTiesAreFollowedUnderTheFoodExamplesGrants(t *testing.T) {
	const sauce, market, basket = "(01)09521004000014", "(417)9521005000006", "(417)9521006000005"
	network := foodUnderGrants(t, eventsFile(t,
		commissioning(sauce+"(21)J1", "S-201"), shipping(sauce+"(21)J1", market),
		commissioning(sauce+"(21)J2", "S-201"), shipping(sauce+"(21)J2", basket),
		making(sauce+"(10)S-900", "(01)09521001000024"), shipping(sauce+"(10)S-900", basket),
		making(sauce+"(10)S-901", "(01)09521004000015(10)S-201"),
	))
	recall := reportOf(t, "recall", "B-0812", "--server", network["farm"].URL, "--token", "farm-staff")
	for _, want := range []string{
		sauce + "(21)J1 to Corner Market", sauce + "(21)J2 to Daily Basket", sauce + "(10)S-900 to Daily Basket" + noLot,
		sauce + "(10)S-901 ? may hold it: a code on the way differs only in its check digit",
	} {
		if !slices.Contains(recall.lines(), want) || !recall.Complete {
			t.Errorf("no %q in %q", want, recall.lines())
		}
	}
	trace := fmt.Sprint(reportOf(t, "trace", sauce+"(21)J1", "--server", network["market"].URL).lines())
	if !strings.Contains(trace, tomatoes) || strings.Contains(trace, "J2") {
		t.Errorf("the market's jar is made of %s", trace)
	}
	if status, stdout, _ := pets(t, "trace", sauce+"(21)J2", "--server", network["market"].URL); status == exitComplete || stdout != "" {
		t.Errorf("the market is told of its rival's jar: %s", stdout)
	}
}

func TestALotNumberThatOnlyAnEventStatesIsFoundInAnyCase(t *testing.T) {
	const serial = product + "(21)S1"
	triples := outputOf(t, "triples", "--data", eventsFile(t, commissioning(serial, "Ab-7c"), shipping(serial, buyer2)))
	stored := writeFile(t, "stored.nt", regexp.MustCompile(`(?m)^.*(trace:lot>|/10/Ab-7c>).*\n`).ReplaceAllString(triples, ""))
	for _, typed := range []string{"Ab-7c", "aB-7C", "lot Ab-7c"} {
		sameLines(t, reportOf(t, "recall", typed, "--data", stored).lines(), product+"(10)Ab-7c", serial+buyer2)
	}
}
