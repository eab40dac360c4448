package simtest_test

import (
	"fmt"
	"strings"
	"testing"

	"pets/internal/ingest"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/simtest"
	"pets/internal/testkit/simulator"
)

// The smallest cases of the faults that the simulator has found.

var shortNames = strings.NewReplacer("$lot", "https://id.gs1.org/01/09521000000018/10/", "$serial", "https://id.gs1.org/01/09521000000025/21/", "$", "https://a.example/")

// withEvents starts a server. Each event is a day of March 2026 and its other fields; "$" begins a name.
func withEvents(t *testing.T, events ...string) *nettest.Server {
	for i, event := range events {
		day, fields, _ := strings.Cut(event, " ")
		events[i] = fmt.Sprintf(`{"eventID": "urn:e:%d", "eventTime": "2026-03-%sT00:00:00Z", "eventTimeZoneOffset": "+00:00", %s}`, i, day, shortNames.Replace(fields))
	}
	document := `{"@context": ["https://ref.gs1.org/standards/epcis/2.0.0/epcis-context.jsonld"], "type": "EPCISDocument", "epcisBody": {"eventList": [` + strings.Join(events, ",") + "]}}"
	loads := simtest.Loads{"a": {simtest.Reading(simulator.File{Name: "events.json", Text: []byte(document)})}}
	return simtest.Start(t, loads, simtest.InMemory, nettest.Options{})["a"]
}

func withLogs(t *testing.T, settings, table string) *nettest.Server {
	folder := simtest.Folder(t, []simulator.File{
		{Name: "logs.yaml", Text: []byte("firm: A\nbase: https://a.example/\nlogs:\n- {files: log.csv, " + settings + "}\n")}, {Name: "log.csv", Text: []byte(table)},
	})
	return simtest.Start(t, simtest.Loads{"a": {ingest.Paths([]string{folder})}}, simtest.InMemory, nettest.Options{})["a"]
}

func packing(day, action string, kilograms int) string {
	return fmt.Sprintf(`%s "type": "AggregationEvent", "action": %q, "parentID": "$crate", "childQuantityList": [{"epcClass": "$lotA", "quantity": %d}]`, day, action, kilograms)
}

func sending(day, step, more string) string {
	return fmt.Sprintf(`%s "type": "ObjectEvent", "action": "OBSERVE", "bizStep": %q, "epcList": ["$crate"], %s
		"destinationList": [{"type": "owning_party", "destination": "$shop"}]`, day, step, more)
}

func wantLines(t *testing.T, server *nettest.Server, want ...string) {
	t.Helper()
	var lines []string
	for _, line := range simtest.Ask(t, server, "recall", shortNames.Replace("$lotA")).Shipments {
		lines = append(lines, fmt.Sprintf("%q %q", line.Quantity, line.Document))
	}
	nettest.Same(t, "the lines", lines, want)
}

func TestLooseGoodsCountBesideAContainer(t *testing.T) {
	loose := func(n int) string { return fmt.Sprintf(`"quantityList": [{"epcClass": "$lotA", "quantity": %d}],`, n) }
	for n, want := range map[int]string{1: `"3" ""`, 2: `"2" ""`, 17: `"19" ""`} {
		wantLines(t, withEvents(t, packing("01", "ADD", 2), sending("02", "shipping", loose(n))), want)
	}
	const cleared = `01 "type": "AggregationEvent", "action": "DELETE", "parentID": "$crate"`
	wantLines(t, withEvents(t, packing("01", "ADD", 9), cleared, packing("02", "ADD", 5), sending("03", "shipping", loose(1))), `"" ""`)
}

func TestAVoidCallsOffOneOfTwoShipmentsOfADay(t *testing.T) {
	on := func(document string) string {
		return `"bizTransactionList": [{"bizTransaction": "$` + document + `"}],`
	}
	wantLines(t, withEvents(t, packing("01", "ADD", 2), sending("02", "shipping", ""), sending("02", "void_shipping", ""), sending("02", "shipping", "")), `"2" ""`)
	for voided, kept := range map[string]string{"D1": "D2", "D2": "D1"} {
		wantLines(t, withEvents(t, packing("01", "ADD", 2),
			sending("02", "shipping", on("D1")), sending("02", "shipping", on("D2")), sending("02", "void_shipping", on(voided))), `"2" "`+kept+`"`)
	}
}

func TestASerialsSiblingGivesNoRowItsTimes(t *testing.T) {
	making := func(day, input, serial string) string {
		return fmt.Sprintf(`%s "type": "TransformationEvent", "inputEPCList": [%q], "outputEPCList": [%q], "ilmd": {"cbvmda:lotNumber": "L1"}`, day, input, serial)
	}
	adding := func(day, serial string) string {
		return fmt.Sprintf(`%s "type": "AggregationEvent", "action": "ADD", "parentID": "$crate", "childEPCs": [%q]`, day, serial)
	}
	server := withEvents(t, making("01", "$good", "$serial1"), making("01", "$bad", "$serial2"), adding("02", "$serial1"), adding("03", "$serial2"))
	if row := simtest.Ask(t, server, "recall", "https://a.example/bad").Row("https://a.example/crate"); row == nil || !strings.HasPrefix(string(row.First), "2026-03-03") {
		t.Errorf("the crate's row is %+v", row)
	}
}

func TestALotOfLoggedSerialsIsNoRow(t *testing.T) {
	server := withLogs(t, "kind: production, columns: {date: d, product: p, lot: l, serial: s, input-product: ip, input-lot: il}",
		"d,p,l,s,ip,il\n2026-03-01,Fan,L1,S1,Motor,M1\n2026-03-02,Fan,L1,S2,Motor,M2\n")
	nettest.Same(t, "the rows", simtest.Ask(t, server, "recall", "https://a.example/Motor/lot/M1").Things(), []string{"https://a.example/Motor/lot/M1", "https://a.example/Fan/serial/S1"})
}

func TestGoodsThatAreSentBackWereThereUntilThen(t *testing.T) {
	server := withLogs(t, `kind: movements, columns: {date: d, type: t, product: p, lot: l, quantity: q, party: w}, types: {in: received, count: counted, back: sent-back}`,
		"d,t,p,l,q,w\n2026-03-01,in,Nuts,N1,100,Farm\n2026-03-02,count,Nuts,N1,100,\n2026-03-03,back,Nuts,N1,30,Farm\n")
	balance := simtest.Ask(t, server, "recall", "https://a.example/Nuts/lot/N1").Balance
	if len(balance) != 1 || balance[0].Unexplained != "0" || balance[0].LeftNow != "70" {
		t.Errorf("the balance is %+v", balance)
	}
}

func TestASerialOfEPCISMeetsAReceiptByItsCode(t *testing.T) {
	events := `[{"type": "ObjectEvent", "action": "OBSERVE", "bizStep": "shipping", "eventTime": "2026-03-01T00:00:00Z", "eventTimeZoneOffset": "+00:00",
		"epcList": ["$serialS1"], "destinationList": [{"type": "owning_party", "destination": "https://b.example/"}]}]`
	folder := func(firm, more string, file simulator.File) []ingest.Files {
		settings := simulator.File{Name: "logs.yaml", Text: fmt.Appendf(nil, "firm: %s\nbase: https://%[1]s.example/\n%s", firm, more)}
		return []ingest.Files{ingest.Paths([]string{simtest.Folder(t, []simulator.File{settings, file})})}
	}
	network := simtest.Start(t, simtest.Loads{
		"a": folder("a", "", simulator.File{Name: "events.json", Text: []byte(shortNames.Replace(events))}),
		"b": folder("b", "parties: {a: 'https://a.example/'}\nlogs: [{files: in.csv, kind: receipts, columns: {date: d, product: p, serial: s, party: w}}]",
			simulator.File{Name: "in.csv", Text: []byte("d,p,s,w\n2026-03-02,Fan,S1,a\n")}),
	}, simtest.InMemory, nettest.Options{})
	if got := simtest.Ask(t, network["a"], "recall", shortNames.Replace("$serialS1")); got.Row("https://b.example/Fan/serial/S1") == nil || len(got.Shipments) != 1 {
		t.Errorf("the recall has %v and %+v", got.Things(), got.Shipments)
	}
}

func TestACrateThatComesBackEmptyAddsNothingToItsPallet(t *testing.T) {
	nesting := func(day, action string) string {
		return fmt.Sprintf(`%s "type": "AggregationEvent", "action": %q, "parentID": "$pallet", "childEPCs": ["$crate"]`, day, action)
	}
	server := withEvents(t, packing("01", "ADD", 7), nesting("02", "ADD"), nesting("03", "DELETE"), packing("04", "DELETE", 7), nesting("05", "ADD"))
	if row := simtest.Ask(t, server, "trace", "https://a.example/pallet").Row(shortNames.Replace("$lotA")); row == nil || row.Total != "" {
		t.Errorf("the lot's row is %+v", row)
	}
}
