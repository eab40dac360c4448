package report_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"pets/internal/query/report"
	"pets/internal/testkit/nettest"
)

const lot = "<https://id.gs1.org/01/04012345111118/10/L7>"

func shopAndSupplier(t *testing.T) nettest.Network {
	return startAll(t, map[string]string{
		"shop": lot + ` trace:madeFrom :Salt, <pkg:npm/%40angular/core@1.0.0>, <http://example.org/minecraft#HUB/32>, <http://example.org/minecraft#Oil_5%25> .
			` + lot + ` trace:product :Jam . :Jam rdfs:label "Jam" . <urn:gdst:example.org:product:lot:class:firm.fish.0817> :mass 1 .
			:Salt rdfs:label "Sea salt", "Meersalz"@de . :Nut rdfs:label "M8" . :Cap rdfs:label "Salt" . :00123 :mass 1 .
			<urn:epc:id:sgtin:4012345.011111.9> :mass 1 . <https://id.gs1.org/01/04012345111118/21/9> :mass 2 .` + pointing("supplier"),
		"supplier": `:Bolt rdfs:label "M8" . :Washer rdfs:label "Flat washer" .`,
	}, nettest.Options{})
}

func TestAThingIsFoundByAnySpelling(t *testing.T) {
	shop := shopAndSupplier(t)["shop"]
	for text, want := range map[string]string{
		lot: "(01)04012345111118(10)L7", lot[1 : len(lot)-1]: "(01)04012345111118(10)L7", " (01)04012345111118(10)L7\n": "(01)04012345111118(10)L7",
		"urn:epc:class:lgtin:4012345.011111.L7":           "(01)04012345111118(10)L7",
		"https://shop.example/01/4012345111118/10/L7?x=1": "(01)04012345111118(10)L7",
		"Jam, lot L7": "(01)04012345111118(10)L7", "0817": "firm.fish.0817",
		"L7": "(01)04012345111118(10)L7", "<urn:epc:id:sgtin:4012345.011111.9>": "4012345.011111.9",
		":Salt": "Salt", "minecraft:Salt": "Salt", "Sea salt": "Salt", "SEA SALT": "Salt", "Meersalz": "Salt",
		"00123": "00123", "HUB/32": "HUB/32", "minecraft:HUB/32": "HUB/32", "Oil 5%": "Oil_5%",
		"pkg:NPM/@angular/core@1.0.0": "pkg:npm/%40angular/core@1.0.0",
		"Washer":                      "Washer", "Flat washer": "Washer",
	} {
		equal(t, text, ask(t, shop, "trace", text).Rows[0].Code, want)
	}
}

func TestNothingIsGuessed(t *testing.T) {
	shop := shopAndSupplier(t)["shop"]
	for text, want := range map[string]struct {
		status, candidates int
		message            string
	}{
		"M8":                                {409, 2, `"M8" fits 2 things`},
		"Salt":                              {409, 2, "fits 2"},
		"urn:epc:id:sgtin:4012345.011111.9": {409, 2, "fits 2"},
		"Wosher":                            {404, 0, "did you mean minecraft:Washer?"},
		"32":                                {404, 1, `no server knows "32"`},
		"990817":                            {404, 0, "only server shop is searched for a lot number alone"},
		"Honey, lot L7":                     {404, 1, "no server knows"},
		"madeFrom":                          {404, 0, "no server knows"},
		"(01)0401234(10)L7":                 {404, 0, "no valid GS1 identifier"},
		`"}/*<\`:                            {404, 0, "no server knows"},
	} {
		response, body := get(t, shop, "recall", text)
		var refusal struct{ Error report.ThingError }
		if err := json.Unmarshal([]byte(body), &refusal); err != nil {
			t.Fatal(err)
		}
		equal(t, text, []any{response.StatusCode, len(refusal.Error.Candidates)}, fmt.Sprint([]int{want.status, want.candidates}))
		holds(t, refusal.Error.Message, want.message)
		for _, candidate := range refusal.Error.Candidates {
			equal(t, "a candidate, named", ask(t, shop, "trace", string(candidate.Node)).Rows[0].Node, string(candidate.Node))
		}
	}
}

func TestAServerThatIsDownMayKnowTheThing(t *testing.T) {
	network := shopAndSupplier(t)
	network["supplier"].Stop()
	for _, text := range []string{"Washer", "Flat washer"} {
		got := ask(t, network["shop"], "trace", text)
		equal(t, text, []any{got.Complete, len(got.Rows)}, "[false 0]")
		holds(t, fmt.Sprint(got.Warnings), "no server that answered knows")
	}
	for _, format := range []string{"tree", "csv"} {
		_, text := get(t, network["shop"], "trace", "Washer", "sum=mass", "format="+format)
		holds(t, text, "INCOMPLETE")
	}
	holds(t, fmt.Sprint(ask(t, network["shop"], "trace", "M8").Warnings), `server supplier did not answer, and may know another "M8"`)
}

func TestBadRequestsAreRefused(t *testing.T) {
	shop := shopAndSupplier(t)["shop"]
	for parameter, message := range map[string]string{
		"thing=Nut": "a trace is of one thing", "format=pdf": "tree, csv, xlsx, fsma204 or json", "ttl=-1": "TTL", "prefix=p": "p=IRI",
		"show=mass,a/{": "in show: expected a step", "along=}|{a": "in along", "sum=nope:x": "in sum: unknown prefix",
		"sum-includes-inputs": "needs a property",
	} {
		response, body := get(t, shop, "trace", ":Salt", parameter)
		equal(t, parameter, response.StatusCode, "400")
		holds(t, body, message)
	}
}

func TestCommasInAFilterOrAnIRIPartNoColumns(t *testing.T) {
	server := start(t, `:A :by :F ; <http://x.example/a,b> 1 . :F :name "Smith, ]Jones" ; :size 3 .`)
	got := ask(t, server, "trace", "A", `show=by[name = "Smith, ]Jones"], <http://x.example/a,b>,by[size < 2],p:size`, "prefix=p=http://x.example/")
	equal(t, "values", got.Rows[0].Values, `map[<http://x.example/a,b>:[1] by[name = "Smith, ]Jones"]:[F] by[size < 2]:[] p:size:[]]`)
}

func TestParametersMayComeAsAForm(t *testing.T) {
	server := start(t, bill("Table Leg 4", "Stool Seat 1"))
	const form = "Content-Type: application/x-www-form-urlencoded; charset=UTF-8"
	_, tree := server.Do(t, "POST", "/api/recall?format=tree", strings.Repeat("thing=Leg"+strings.Repeat("+", 50)+"&", 1500)+"thing=Seat", form)
	holds(t, tree, "Table", "Stool", "4 things, complete")
	for body, want := range map[[2]string]string{
		{"thing=Table", form}: "200",
		{"thing=%zz", form}:   "400",
		{`{"thing": "Table"}`, "Content-Type: application/json"}:  "415",
		{"thing=Table&show=" + strings.Repeat("a", 70_000), form}: "413",
	} {
		response, _ := server.Do(t, "POST", "/api/trace", body[0], body[1])
		equal(t, fmt.Sprintf("%.30s", body[0]), response.StatusCode, want)
	}
}
