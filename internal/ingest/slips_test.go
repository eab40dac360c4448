package ingest_test

import (
	"io"
	"strings"
	"testing"

	"pets/internal/ingest"
	"pets/internal/rdf"
	"pets/internal/source/memory"
)

func TestANameInOneFileIsANameInTheOthers(t *testing.T) {
	for cell, name := range map[string]string{
		"Front wheel": base + "Front_wheel", "00123": base + "00123", "HUB/32": base + "HUB/32", "Oil 5%": base + "Oil_5%25", "a:b/c": base + "a:b/c",
	} {
		for file, content := range map[string]string{
			"a.csv": header + cell + ",hasPart,Spoke", "c.csv": header + cell + ",hasPart,Spoke", "c.tsv": "parent\tchild\n" + cell + "\tSpoke",
			"c.xml": "<triple s='" + cell + "' p='hasPart' o='Spoke'/>", "a.ttl": "<" + name + "> <hasPart> <Spoke> .",
		} {
			got := loadFolder(t, ingest.Options{}, map[string]string{"b.csv": header + "Bike,hasPart," + cell, file: content})
			if parts := got.objects(rdf.IRI(base+"Bike"), rdf.IRI(base+"hasPart")); len(parts) != 1 || parts[0] != rdf.IRI(name) || !got.warns("") {
				t.Errorf("%s in %s: %s\n%s", cell, file, got.facts(), got.warnings)
			}
		}
	}
	got := loadFolder(t, ingest.Options{}, map[string]string{"a.csv": header + "Bike,hasPart,4711", "b.csv": header + "4711,kg,5"})
	if !got.warns("a.csv:2: 4711 is read as a value, where a trace stops") {
		t.Error(got.facts(), got.warnings)
	}
}

func TestSlipsInTables(t *testing.T) {
	const shop, router = "<pkg:npm/shop@1.0>", "<pkg:npm/router@2.1>"
	for _, c := range []struct{ content, want, warning string }{
		{header + "pkg:npm/shop@1.0,needs,pkg:npm/router@2.1\npkg:npm/router@2.1,needs,zlib", router + " :needs :zlib | " + shop + " :needs " + router, ""},
		{header + "A,p,Frame\nA,p,Front wheel", `:A :p "Front wheel" | :A :p :Frame`, `a.csv:3: the objects of p mix names ("Frame") and text ("Front wheel")`},
		{header + "A,lot,00417\nB,lot,417", `:A :lot "00417" | :B :lot "417"^^xsd:integer`, `mix text ("00417") and numbers ("417")`},
		{header + "A,p,:B\nA,p,\"\"\"c\"\"\"", `:A :p "c" | :A :p :B`, ""},
		{header + "A,p,Crème\nCre\u0300me,p,B", ":A :p :Crème | :Crème :p :B", ""},
		{"Table,Screw,4\nShelf,Screw,8", `:Shelf :Screw "8"^^xsd:integer | :Table :Screw "4"^^xsd:integer`, "--map parent=1,child=2,quantity=3"},
		{"Table,hasPart,Leg\nShelf,hasPart,Leg", ":Shelf :hasPart :Leg | :Table :hasPart :Leg", ""},
		{"s,p,o,qty,empty\nA,p,B,4", ":A :p :B", `a.csv:1: left out, since a triple has no place for it: "qty";`},
		{"parent,,child\nA,4,B", `:A rdfs:label "A" | :B rdfs:label "B"`, "left out, since it has no heading: column 2"},
		{header + `"# 10 screw",hasPart,Brass`, "<" + base + "#_10_screw> :hasPart :Brass", ""},
		{header + "# 10 screw,hasPart,Brass\nA,p,B", ":A :p :B", "a.csv:2: this row is skipped as a comment"},
		{header + "# a note, with a comma\n\"# and, another\"\nA,p,B", ":A :p :B", ""},
		{"parent,child\n# 10,B", "<" + base + `#_10> rdfs:label "# 10" | :B rdfs:label "B"`, `"# 10" is read as data`},
		{"@prefix,:,x:y#\n" + header + "Oil 5%,[R1] Base,:Screw #8", "<x:y#Oil_5%25> <x:y#%5BR1%5D_Base> <x:y#Screw_%238>", ""},
		{header + "a%20b,p,https://a.example/5%", "<" + base + "a%20b> :p <https://a.example/5%25>", ""},
		{header + "A,p,\"B\nC,p,D\nE,p,5\"", `:A :p "B\nC,p,D\nE,p,5"`, "a.csv:2: a quoted cell runs on to line 4, and seems to hold rows"},
		{header + "A,p,\"Mill Lane 1,\nMalmö\"", `:A :p "Mill Lane 1,\nMalmö"`, ""},
		{"parent,child\nA,Leg\nLEG,A", `:A rdfs:label "A" | :LEG rdfs:label "LEG" | :Leg rdfs:label "Leg"`, `a.csv:3: "LEG" differs from an earlier name only in case`},
		{"id,name\nLeg,\nLeg.,Dot\nLeg.,", `<` + base + `Leg.> rdfs:label "Dot" | :Leg rdfs:label "Leg"`, `a.csv:3: "Leg." differs`},
		{"```csv\nid,name\nTotal,x\n```", `:Total rdfs:label "x"`, ""},
		{"id,kg\nA,1\nTotal,1", `:A :kg "1"^^xsd:integer | :A rdfs:label "A"`, "a.csv:3: this row is skipped, since it holds totals"},
		{"Parent,Description,Child,Description\nA,Table,B,Leg", `:A rdfs:label "Table" | :B rdfs:label "Leg"`, ""},
		{header + "A,Expiry date,46090", `:A :Expiry_date "46090"^^xsd:integer`, "a.csv:2: 46090 is read as a number, but may be a spreadsheet's count of days"},
		{header + "A,updates,46090", `:A :updates "46090"^^xsd:integer`, ""},
		{"entity,relation,property\nA,p,B", ":A :p :B", ""},
		{header + "urn:epc:id:sgtin:4012345.011111.6,p,B", "<urn:epc:id:sgtin:4012345.011111.6> :p :B", "write https://id.gs1.org/01/04012345111118/21/6"},
	} {
		if got := loadCSV(t, c.content); got.facts() != c.want || !got.warns(c.warning) {
			t.Errorf("%q\n got %s\nwant %s\n%s", c.content, got.facts(), c.want, got.warnings)
		}
	}
}

func TestTimes(t *testing.T) {
	for cell, want := range map[string]string{
		"2026-03-05 10:00:00+02": "2026-03-05T10:00:00+02:00", "2026-03-05 10:00:00 UTC": "2026-03-05T10:00:00Z",
		"2026-03-05T10:00:00+0200": "2026-03-05T10:00:00+02:00", "2026-03-05 10:00:00.25 -0530": "2026-03-05T10:00:00.25-05:30",
		"2026-03-05 10:00 GMT+2": "2026-03-05T10:00:00+02:00", "2026-03-05 10:00 CET": "2026-03-05T10:00:00+01:00",
		"25/03/2026 14:30": "2026-03-25T14:30:00", "3/25/2026 2:30 PM": "2026-03-25T14:30:00", "5 Mar 2026 12:05 am": "2026-03-05T00:05:00",
		"05/03/2026 14:30": "may be 2026-03-05 or 2026-05-03", "25/03/26 14:30": "can be read in several ways",
		"2026-03-05 10:00 CST": "the time zone of", "2026-03-05 25:00": "is not a real date", "2026-03-05 10:00+25": "is not a real date",
	} {
		got := loadCSV(t, header+"A,p,"+cell)
		if got.facts() != `:A :p "`+want+`"^^xsd:dateTime` && (want[0] == '2' || !strings.Contains(got.refusal, want)) {
			t.Errorf("%s: got %s, want %s", cell, got.facts(), want)
		}
	}
}

func TestWhatTheStoreHoldsInAnotherSpelling(t *testing.T) {
	const bill = "parent,child,qty\nA,B,"
	thing := func(local string) rdf.Term { return rdf.IRI(base + local) }
	fact := func(s, o rdf.Term) []rdf.Triple { return []rdf.Triple{{S: s, P: thing("p"), O: o}} }
	for _, c := range []struct {
		held             []rdf.Triple
		content, warning string
	}{
		{fact(thing("A"), thing("Oil_5%")), header + "Oil 5%,p,B", "a.csv:2: the data holds <" + base + "Oil_5%>, an older spelling of <" + base + "Oil_5%25>"},
		{fact(thing("Cre\u0300me"), thing("A")), "parent,child\nA,Cre\u0300me", "an older spelling"},
		{fact(thing("pkg:npm/a@1"), thing("A")), header + "pkg:npm/a@1,p,B", "an older spelling of <pkg:npm/a@1>"},
		{fact(thing("A"), thing("Oil_5%25")), header + "Oil 5%,p,B", ""},
		{fact(thing("Bike"), `"Front wheel"`), header + "Front wheel,p,Spoke", `"Front wheel" is a name here, but the data has it as a value`},
		{fact(thing("Front_wheel"), thing("Spoke")), header + "Bike,p,Front wheel", `though the data has a thing of that name`},
		{loadCSV(t, bill+"4").triples, bill + "5", "a.csv:2: the data has another quantity than 5"},
		{loadCSV(t, bill+"4").triples, bill + "4.0", ""},
		{loadCSV(t, "parent,child\nBig box,00123").triples, "parent,child\nBig box,00123", ""},
		{loadCSV(t, "id,kg\n100,100\n101,100").triples, "parent,child\nA,B", ""},
	} {
		builder := memory.NewBuilder()
		for _, triple := range c.held {
			if err := builder.Add(triple); err != nil {
				t.Fatal(err)
			}
		}
		options := ingest.Options{Stored: ingest.StoredIn(t.Context(), builder.Build(nil))}
		if got := loadFolder(t, options, map[string]string{"a.csv": c.content}); !got.warns(c.warning) || got.refusal != "" {
			t.Errorf("%q: want %q in %s%s", c.content, c.warning, got.warnings, got.refusal)
		}
	}
	got := loadFolder(t, ingest.Options{Stored: ingest.StoredIn(t.Context(), nil)}, map[string]string{"a.csv": header + "Oil 5%,p,B"})
	if !got.warns("if the data holds") || !got.warns("in a table of another load") {
		t.Errorf("of data that cannot be asked: %s", got.warnings)
	}
}

func TestAFolderKeepsWorkingAndSaysWhatItLeavesOut(t *testing.T) {
	const fact, turtle = ":A :p :B", "<A> <p> <B> ."
	links := workbook(t, sheet{"BOM", [][]any{{"parent", "child"}, {"X", "Y"}}})
	for _, c := range []struct {
		files         map[string]string
		want, warning string
	}{
		{map[string]string{"a.ttl": turtle, "package.json": `{"name": "x", "devDependencies": {"@types/node": "1"}}`}, fact, "package.json: left out: its format is unknown"},
		{map[string]string{"a.ttl": turtle, "tsconfig.json": "// strict\n{}"}, fact, "tsconfig.json: left out"},
		{map[string]string{"a.ttl": turtle, "b.json": ""}, fact, "b.json: left out"},
		{map[string]string{"a.ttl": turtle, "old.zip": "PK"}, fact, "old.zip: left out"},
		{map[string]string{"a.ttl": turtle, "a.ods": "PK"}, fact, "a.ods: left out: a.ttl is taken for its converted copy"},
		{map[string]string{"a.ttl": turtle, "a.xlsx": workbook(t, sheet{"S", [][]any{{"x", "y"}}})}, fact, "a.xlsx: left out: a.ttl is taken"},
		{map[string]string{"a.ttl": turtle, "a.jsonld": `{"@context": "x:remote", "p": 1}`}, fact, "a.jsonld: left out: a.ttl is taken"},
		{map[string]string{"a.csv": header + "A,p,B", "a.xlsx": links}, fact, "a.xlsx: left out: a.csv is taken for its converted copy"},
		{map[string]string{"a.ttl": turtle, "a.xlsx": links}, fact + ` | :X rdfs:label "X" | :Y rdfs:label "Y"`, ""},
	} {
		if got := loadFolder(t, ingest.Options{}, c.files); got.facts() != c.want || !got.warns(c.warning) {
			t.Errorf("want %s and %q\n got %s\n%s", c.want, c.warning, got.facts(), got.warnings)
		}
	}
	if got := loadFolder(t, ingest.Options{}, map[string]string{"package.json": "{}"}); !strings.Contains(got.refusal, "holds no data files") {
		t.Error(got)
	}
}

func TestJSONIsToldByAKeyFarDown(t *testing.T) {
	event := `"type": "ObjectEvent", "eventID": "urn:x:1", "action": "OBSERVE", "eventTime": "2026-03-05T10:00:00Z", "eventTimeZoneOffset": "+00:00"`
	text := `{"epcList": ["urn:x:a",` + strings.Repeat(" ", 300_000) + `"urn:x:b"], ` + event + "}"
	if got := read("a.json", text); !strings.Contains(got, "<urn:x:b> trace:event <urn:x:1>") {
		t.Error(got)
	}
}

// endless repeats a byte.
type endless byte

func (e endless) Read(buffer []byte) (int, error) {
	for i := range buffer {
		buffer[i] = byte(e)
	}
	return len(buffer), nil
}

func TestARowHasALimit(t *testing.T) {
	text := io.MultiReader(strings.NewReader(header+"A,p,"), io.LimitReader(endless('x'), 65<<20))
	if _, err := ingest.Read("a.csv", text, ingest.Options{Base: base}, discard); err == nil || !strings.HasPrefix(err.Error(), "a.csv:2: this row is longer than 64 MB") {
		t.Error(err)
	}
	if got := read("a.csv", header+strings.Repeat("a,", 20_000)); got != "a.csv:2: this row has more than 16384 cells" {
		t.Errorf("%.100s", got)
	}
}

func TestATableLargerThanWhatIsHeldInMemory(t *testing.T) {
	text := header + strings.Repeat("Bike,hasPart,\"Front wheel\"\r\n", 50_000) + "Front wheel,late:p,B\n@prefix late: <x:>\n\x1A"
	counts := map[rdf.Term]int{}
	_, err := ingest.Read("a.csv", strings.NewReader(text), ingest.Options{Base: base}, func(triple rdf.Triple) error {
		counts[triple.O]++
		return nil
	})
	if err != nil || len(counts) != 2 || counts[rdf.IRI(base+"Front_wheel")] != 50_000 {
		t.Error(counts, err)
	}
}
