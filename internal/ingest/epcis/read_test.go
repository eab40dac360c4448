package epcis_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pets/internal/ingest"
	"pets/internal/ingest/epcis"
	"pets/internal/ingest/format"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
	"pets/internal/testkit/testenv"
)

type reading struct {
	triples  []rdf.Triple // sorted, each once
	prefixes rdf.Prefixes
	warnings string
	err      error
}

func read(text string, options ingest.Options) (r reading) {
	options.Warn = func(warning error) { r.warnings += warning.Error() + "\n" }
	r.prefixes, r.err = ingest.Read("f", strings.NewReader(text), options, func(t rdf.Triple) error {
		r.triples = append(r.triples, t)
		return nil
	})
	slices.SortFunc(r.triples, rdf.Triple.Compare)
	r.triples = slices.Compact(r.triples)
	return r
}

var partName = regexp.MustCompile(`<urn:pets:part:[^>]*>`)

// lines spells the triples short, with "_" for any part.
func (r reading) lines() (lines []string) {
	short := rdf.Prefixes{"": "urn:x:"}.OverData(r.prefixes).Shortener()
	for _, t := range r.triples {
		lines = append(lines, partName.ReplaceAllString(short.Shorten(t.S)+" "+short.Shorten(t.P)+" "+short.Shorten(t.O), "_"))
	}
	return lines
}

func inJSON(events ...string) string {
	return `{"@context": [{"ex": "https://ex.example/"}], "type": "EPCISDocument", "epcisBody": {"eventList": [` + "\n" + strings.Join(events, ",\n") + "]}}"
}

func event(kind, fields string) string {
	return `{"type": "` + kind + `Event", "eventID": "urn:x:e", "eventTime": "2026-03-01T07:00:00Z", "eventTimeZoneOffset": "+01:00", ` + fields + "}"
}

func observing(fields string) string { return inJSON(event("Object", `"action": "OBSERVE", `+fields)) }

func inXML(events string) string {
	return `<e:EPCISDocument xmlns:e="urn:epcglobal:epcis:xsd:1" xmlns:ex="https://ex.example/"><EPCISBody><EventList>` + "\n" +
		events + "</EventList></EPCISBody></e:EPCISDocument>"
}

const (
	xmlStart = `<eventTime>2026-03-01T07:00:00Z</eventTime><baseExtension><eventID>urn:x:e</eventID></baseExtension>`
	serial   = "<https://id.gs1.org/01/04012345111118/21/9>"
	lot      = "<https://id.gs1.org/01/04012345111118/10/L7>"
)

// mappings go from a file to lines that it gives, or with "!", to text that no line holds.
var mappings = [][]string{
	{observing(`"epcList": ["urn:x:a"], "bizStep": "shipping"`), ":e rdf:type trace:Event", ":e rdf:type epcis:ObjectEvent", ":a trace:event :e",
		":e epcis:epcList :a", ":e epcis:bizStep cbv:BizStep-shipping", `:e epcis:eventTime "2026-03-01T08:00:00+01:00"^^xsd:dateTime`},
	{observing(`"bizStep": "urn:epcglobal:cbv:bizstep:shipping", "disposition": "cbv:Disp-active"`),
		":e epcis:bizStep cbv:BizStep-shipping", ":e epcis:disposition cbv:Disp-active"},
	{observing(`"quantityList": [{"epcClass": "urn:epc:class:lgtin:4012345.011111.L7", "quantity": 2.50}]`),
		lot + " trace:event :e", lot + " trace:product <https://id.gs1.org/01/04012345111118>", `_ epcis:quantity "2.5"^^xsd:decimal`, "!trace:uses"},
	{observing(`"epcList": ["urn:gdst:a.example:product:lot:class:firm.cod.7"]`),
		"<urn:gdst:a.example:product:lot:class:firm.cod.7> trace:product <urn:gdst:a.example:product:class:firm.cod>"},
	{observing(`"sourceList": [{"type": "owning_party", "source": "urn:x:farm"}, {"type": "location", "source": "urn:x:shed"}],
		"destinationList": [{"type": "location", "destination": "urn:x:shop"}]`),
		":e trace:sender :farm", "!trace:sender :shed", "_ epcis:sourceOrDestination :shed", ":e trace:receiver :shop"},
	{observing(`"ex:kg": "12.0", "ex:lotNumber": "4711", "ex:gate": "007", "ex:day": "2026-03-01", "ex:by": "(01)x", "ilmd": {"ex:box": {"ex:of": "urn:x:a"}}`),
		`:e ex:kg "12"^^xsd:integer`, `:e ex:lotNumber "4711"`, `:e ex:gate "007"`, `:e ex:day "2026-03-01"^^xsd:date`, `:e ex:by "(01)x"`, ":e epcis:ilmd _", "_ ex:of :a"},
	{observing(`"gs1:masterDataAvailableFor": [{"id": "https://a.example/01/4012345111118/10/L7", "harvestDate": "2026-02-01"}]`),
		lot + ` gs1:harvestDate "2026-02-01"^^xsd:date`},
	{inJSON(event("Transformation", `"inputEPCList": ["urn:x:a"], "outputEPCList": ["urn:x:c"], "transformationID": "", "inputQuantityList": [
		{"epcClass": "urn:x:b", "quantity": 0.1, "uom": "KGM"}, {"epcClass": "urn:x:b", "quantity": 2e-1, "uom": "KGM"}]`)),
		":c trace:madeFrom :e", ":e trace:madeFrom :a", ":e trace:madeFrom :b", ":e trace:uses _", "_ trace:item :b",
		`_ trace:quantity "0.3"^^xsd:decimal`, `_ trace:unit "KGM"`, "!0.1", "!transformation", "!inputsUnknown"},
	{observing(`"epcList": ["urn:epc:id:sgtin:4012345.011111.9", "urn:epc:id:sscc:4012345.3111111111"], "ex:lot": "L8", "ilmd": {"cbvmda:lotNumber": "L7"}`),
		serial + " trace:lot _", "_ trace:lot " + lot, lot + " rdf:type trace:LotWithSerials", "!/10/L8", "!111111111> trace:lot"},
	{inJSON(event("Transformation", `"inputEPCList": ["urn:epc:id:sgtin:4012345.011111.8"], "outputEPCList": ["urn:epc:id:sgtin:4012345.011111.9"],
		"ex:run": {"ex:BATCH_NO": "L7"}`)), serial + " trace:lot _", "_ trace:lot " + lot, "!/21/8> trace:lot"},
	{observing(`"quantityList": [{"epcClass": "urn:epc:idpat:sgtin:4012345.011111.*", "ex:lotNumber": "L7"}]`), lot + " trace:event :e", "!trace:lot"},
	{observing(`"epcList": ["https://a.example/pump/9"], "ilmd": {"ex:lot": "7 A"}`), "_ trace:lot <urn:pets:lot:https://a.example/pump/7%20A>"},
	{`{"epcisHeader": {"epcisMasterData": {"vocabularyList": [{"vocabularyElementList": [{"id": "urn:epc:id:sgtin:4012345.011111.9",
		"attributes": [{"id": "cbvmda:lotNumber", "attribute": "L7"}]}]}]}}}`, serial + " trace:lot " + lot},
	{event("Object", `"action": "ADD", "recordTime": "2026-02-28T24:00:00.000+01:00"`), `:e epcis:recordTime "2026-03-01T00:00:00+01:00"^^xsd:dateTime`},
	{inJSON(event("Transformation", `"outputEpcList": ["urn:x:c"]`)), ":c trace:madeFrom :e", `:e trace:inputsUnknown "true"^^xsd:boolean`},
	{inJSON(event("Association", `"action": "OBSERVE", "parentID": "urn:x:p", "childEPCs": ["urn:x:a"]`)), ":p trace:contains :e", ":e trace:contains :a"},
	{inJSON(event("Aggregation", `"action": "DELETE", "parentID": "urn:x:p", "childEPCs": ["urn:x:a"]`)), ":p trace:event :e", ":a trace:event :e", "!contains"},
	{inJSON(event("Transaction", `"action": "ADD", "parentID": "urn:x:p", "epcList": ["urn:x:a"]`)), ":p trace:event :e", "!contains"},
	{observing(`"epcList": ["urn:x:a"], "errorDeclaration": {"declarationTime": "2026-03-02T00:00:00Z"}`), `:e trace:withdrawn "true"^^xsd:boolean`, "!:a"},
	{observing(`"epcList": ["urn:x:a"], "errorDeclaration": null`), ":a trace:event :e", "!withdrawn"},
	{`{"epcisBody": {"eventList": [` + event("Object", `"action": "ADD", "late:f": "x"`) + `]}, "@context": {"late": "urn:y:"}}`, `:e late:f "x"`},
	{`{"@context": {"kg": "urn:x:mass", "action": "urn:x:no"}, "id": "urn:x:e", "type": "ObjectEvent", "eventTime": "2026-03-01T07:00:00Z",
		"action": "ADD", "kg": 1, "extension": {"epcList": ["urn:x:a"]}}`, `:e :mass "1"^^xsd:integer`, ":a trace:event :e"},
	{strings.Replace(event("Object", `"action": "ADD"`), "urn:x:e", "urn:x:first", 1) + "\n" + event("Object", `"action": "ADD", "epcList": "urn:x:a b"`), "<urn:x:a%20b> trace:event :e"},
	{inXML(`<extension><TransformationEvent>` + xmlStart + `<inputEPCList><epc> urn:x:a </epc></inputEPCList><ex:t unit="C">4</ex:t></TransformationEvent></extension>`),
		":e trace:madeFrom :a", ":e ex:t _", `_ rdf:value "4"^^xsd:integer`, `_ epcis:unit "C"`},
	{`<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><QueryResults xmlns="urn:epcglobal:epcis-query:xsd:1"><resultsBody><EventList>
		<ObjectEvent>` + xmlStart + `<action>ADD</action><epcList><epc>urn:x:a</epc></epcList></ObjectEvent></EventList></resultsBody></QueryResults></s:Body></s:Envelope>`,
		":a trace:event :e"},
	{event("Object", `"action": "ADD", "epcList": "urn:x:Cre\u0300me[5%]"`), "<urn:x:Crème%5B5%25%5D> trace:event :e"},
	{event("Object", `"action": "ADD", "recordTime": "2026-03-01 08:00:00.5-0530"`), `:e epcis:recordTime "2026-03-01T08:00:00.5-05:30"^^xsd:dateTime`},
	{inXML(`<QuantityEvent>` + xmlStart + `<epcClass>urn:x:a</epcClass><quantity>3</quantity></QuantityEvent>`), ":a trace:event :e"},
	{`<m:EPCISMasterDataDocument xmlns:m="urn:epcglobal:epcis-masterdata:xsd:1"><EPCISBody><VocabularyList><Vocabulary><VocabularyElementList>
		<VocabularyElement id="urn:x:site"><attribute id="urn:epcglobal:cbv:mda#descriptionShort">Long</attribute><attribute id="urn:epcglobal:cbv:mda:name">Mill</attribute>
		<children><id>urn:x:room</id></children></VocabularyElement></VocabularyElementList></Vocabulary></VocabularyList></EPCISBody></m:EPCISMasterDataDocument>`,
		`:site rdfs:label "Mill"`, `!label "Long"`, `:site cbvmda:descriptionShort "Long"`, ":site epcis:children :room"},
}

func TestWhatFieldsBecome(t *testing.T) {
	for _, mapping := range mappings {
		r := read(mapping[0], ingest.Options{})
		lines := r.lines()
		all := strings.Join(lines, "\n")
		for _, want := range mapping[1:] {
			if text, isAbsent := strings.CutPrefix(want, "!"); isAbsent && strings.Contains(all, text) || !isAbsent && !slices.Contains(lines, want) {
				t.Errorf("%s\nwant %s, got:\n%s", mapping[0], want, all)
			}
		}
		if r.err != nil || r.warnings != "" {
			t.Errorf("%s\ngives %v, %s", mapping[0], r.err, r.warnings)
		}
	}
}

func TestDoubtsAreWarnedOf(t *testing.T) {
	for text, want := range map[string]string{
		observing(`"epcList": ["urn:epc:id:sscc:4012345.1"]`):                  `f:2: "urn:epc:id:sscc:4012345.1" is not a valid GS1 identifier`,
		observing(`"epcList": ["(01)04012345111119(10)L7"]`):                   "has a wrong check digit",
		observing(`"epcList": ["L7"]`):                                         "epcList has values that are no IRIs",
		observing(`"epcs": ["urn:x:a"]`):                                       "epcs is no field of the standard",
		observing(`"far:f": 1`):                                                "--context URL=FILE",
		observing(`"errorDeclaration": {}`):                                    "errorDeclaration is empty",
		inXML("<QuantityEvent>" + xmlStart + "<no:f>1</no:f></QuantityEvent>"): `"no" is not declared`,
		inJSON(): "no events",
	} {
		if r := read(text, ingest.Options{}); r.err != nil || !strings.Contains(r.warnings, want) {
			t.Errorf("%s\ngives %v, %q; want %q", text, r.err, r.warnings, want)
		}
	}
}

func TestASuppliedContextNamesExtensions(t *testing.T) {
	text := strings.Replace(observing(`"far:f": "x"`), `"@context": [`, `"@context": ["urn:far", `, 1)
	r := read(text, ingest.Options{Contexts: map[string][]byte{"urn:far": []byte(`{"@context": ["urn:far", {"far": "urn:y:"}]}`)}})
	if !slices.Contains(r.lines(), `:e far:f "x"`) || r.warnings != "" || r.prefixes["far"] != "urn:y:" {
		t.Errorf("%+v", r)
	}
}

func TestMistakesHaveTheirLineEventAndCause(t *testing.T) {
	good := event("Object", `"action": "ADD"`)
	for text, want := range map[string]string{
		inJSON(good, event("Object", "\n"+`"action": "MOVE"`)):                         `f:4: event 2 (urn:x:e): its action is "MOVE"`,
		inJSON(event("Objekt", `"action": "ADD"`)):                                     `"ObjektEvent" is no type of event`,
		inJSON(`{"type": "ObjectEvent", "action": "ADD"}`):                             "f:2: event 1: it has no eventTime",
		inJSON(strings.Replace(good, "2026-03-01", "1/3/2026", 1)):                     "is not a time",
		inJSON(event("Aggregation", `"action": "ADD", "childEPCs": ["urn:x:a"]`)):      "it has no parentID",
		observing(`"inputEPCList": ["urn:x:a"]`):                                       "the type ObjectEvent has no inputEPCList",
		observing(`"quantityList": [{"epcClass": "urn:x:a", "quantity": "1,5"}]`):      `its quantity, "1,5", is not a number`,
		observing(`"quantityList": [{"quantity": 1}]`):                                 "its quantityList has no epcClass",
		observing(`"epcList": [{"code": "urn:x:a"}]`):                                  "must hold plain values",
		observing(`"action": "ADD"`):                                                   "f:2: the JSON is not well formed: duplicate key \"action\"",
		observing(`"recordTime": "2026-03-01T24:00:00.5Z"`):                            "is not a time",
		strings.TrimSuffix(inJSON(good), "}"):                                          "f:2: the JSON is not well formed: unexpected EOF",
		strings.Replace(inJSON(good), "eventList", "events", 1):                        `f:2: this event is not in an "eventList"`,
		observing(`"ex:f": ` + strings.Repeat("[", 70)):                                "deeper than the limit of 64",
		observing(`"ex:f": [` + strings.Repeat("1,", 500_000) + "1]"):                  "more than the limit of 500000 values",
		inXML("<ObjectEvent>" + xmlStart + "\n<action>MOVE</action></ObjectEvent>"):    `f:3: event 1 (urn:x:e): its action is "MOVE"`,
		inXML("<ObjectEvent>" + xmlStart + "<eventID>urn:x:f</eventID></ObjectEvent>"): "more than one eventID",
		inXML("<ObjectEvent>"):                                                         "f:2: the XML is not well formed",
		`<!DOCTYPE d [<!ENTITY x SYSTEM "other.xml">]>` + inXML("&x;"):                 "invalid character entity &x;",
	} {
		if r := read(text, ingest.Options{}); r.err == nil || !strings.Contains(r.err.Error(), want) {
			t.Errorf("%.300s\ngives %v; want %q", text, r.err, want)
		}
	}
}

type endless byte

func (e endless) Read(buffer []byte) (int, error) {
	for i := range buffer {
		buffer[i] = byte(e)
	}
	return len(buffer), nil
}

func TestATextWithoutEndIsRefused(t *testing.T) {
	if testing.Short() {
		t.Skip("-short leaves out this long read of tens of megabytes")
	}
	for _, start := range []string{`{"epcisBody": {"eventList": ["`, `<EPCISDocument xmlns="urn:epcglobal:epcis:xsd:2">`} {
		_, err := ingest.Read("f", io.MultiReader(strings.NewReader(start), endless('a')), ingest.Options{}, nil)
		if err == nil || !strings.Contains(err.Error(), "limit of 32 MB") {
			t.Errorf("%s gives %v", start, err)
		}
	}
}

func TestEventsAreEmittedAsTheyAreRead(t *testing.T) {
	enough := errors.New("enough")
	for _, start := range []string{observing(`"ex:f": 1`), inXML("<ObjectEvent>" + xmlStart + "<action>ADD</action></ObjectEvent>")} {
		_, err := ingest.Read("f", io.MultiReader(strings.NewReader(start), endless(' ')), ingest.Options{}, func(rdf.Triple) error { return enough })
		if !errors.Is(err, enough) {
			t.Errorf("%s gives %v", start, err)
		}
	}
}

func TestLinksGrowAsInputsPlusOutputs(t *testing.T) {
	list := func(item int) string {
		var epcs []string
		for serial := range 5000 {
			epcs = append(epcs, fmt.Sprintf(`"urn:epc:id:sgtin:9521001.00000%d.%d"`, item, serial))
		}
		return strings.Join(epcs, ",")
	}
	r := read(inJSON(event("Transformation", `"inputEPCList": [`+list(1)+`], "outputEPCList": [`+list(2)+`]`)), ingest.Options{})
	all := len(r.triples)
	if links := len(slices.DeleteFunc(r.triples, func(t rdf.Triple) bool { return t.P != rdf.MadeFrom })); links != 10_000 || all != 40_004 {
		t.Errorf("%d links among %d triples, %v", links, all, r.err)
	}
}

func TestTwinsGiveTheSameTriples(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Samples(t, "epcis"), "*.xml"))
	twins := 0
	for _, path := range paths {
		inXML, _ := os.ReadFile(path)
		inJSON, err := os.ReadFile(strings.TrimSuffix(path, "xml") + "jsonld")
		if err != nil {
			continue
		}
		twins++
		a, b := read(string(inXML), ingest.Options{}), read(string(inJSON), ingest.Options{})
		if a.err != nil || len(a.triples) == 0 || !slices.Equal(a.triples, b.triples) {
			t.Errorf("%s: %v, %v\n%s\n\n%s", path, a.err, b.err, strings.Join(a.lines(), "\n"), strings.Join(b.lines(), "\n"))
		}
	}
	if twins < 10 {
		t.Errorf("only %d twins", twins)
	}
}

func FuzzOnlyWellFormedTriplesComeOut(f *testing.F) {
	for _, mapping := range mappings {
		f.Add(mapping[0])
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, syntax := range []format.Format{epcis.JSON, epcis.XML} {
			_, _ = syntax.Read(strings.NewReader(text), ingest.Options{}, func(triple rdf.Triple) error {
				_, err := turtle.Read(strings.NewReader(triple.String()), turtle.Options{Dialect: turtle.NTriples}, func(again rdf.Triple) error {
					if again != triple {
						return fmt.Errorf("it reads back as %s", again)
					}
					return nil
				})
				if err != nil {
					t.Errorf("%s: %v", triple, err)
				}
				return nil
			})
		}
	})
}
