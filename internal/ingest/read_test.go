package ingest_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"pets/internal/ingest"
	"pets/internal/ingest/format"
	"pets/internal/rdf"
)

const (
	base   = "http://firm.example/"
	header = "subject,predicate,object\n"
	// facts is what every sample holds.
	facts = `:Crème :from "Malmö, Sweden" | :Crème :kg "2.5"^^xsd:decimal`
)

var samples = map[string]string{
	"a.ttl":  "@prefix : <" + base + "> .\n:Crème :from \"Malmö, Sweden\" ;\n  :kg 2.5 .\n",
	"a.trig": "@prefix : <" + base + "> .\n:g { :Crème :from \"Malmö, Sweden\" }\n{ :Crème :kg 2.5 }\n",
	"a.nt":   lines(""),
	"a.nq":   lines("<" + base + "g>"),
	"a.csv":  header + "Crème,from,\"Malmö, Sweden\"\nCrème,kg,2.5\n",
	"a.tsv":  "subject\tpredicate\tobject\nCrème\tfrom\tMalmö, Sweden\nCrème\tkg\t2.5\n",
	"a.xml": "<triples>\n<triple><subject>Crème</subject><predicate>from</predicate><object>Malmö, Sweden</object></triple>\n" +
		"<triple subject='Crème' predicate='kg' object='2.5'/>\n</triples>\n",
}

func lines(graph string) string {
	return "<" + base + "Crème> <" + base + "from> \"Malmö, Sweden\" .\n" +
		"<" + base + "Crème> <" + base + "kg> \"2.5\"^^<" + rdf.NamespaceXSD + "decimal> " + graph + ".\n"
}

// read returns the triples of a file in short form, or else the error's text.
func read(name, content string) string {
	names := rdf.Prefixes{"": base, "ex": "http://ex.example/"}.Over(rdf.BuiltinPrefixes()).Shortener()
	var got []string
	_, err := ingest.Read(name, strings.NewReader(content), ingest.Options{Base: base}, func(t rdf.Triple) error {
		got = append(got, names.Shorten(t.S)+" "+names.Shorten(t.P)+" "+names.Shorten(t.O))
		return nil
	})
	if err != nil {
		return err.Error()
	}
	slices.Sort(got)
	return strings.Join(got, " | ")
}

func discard(rdf.Triple) error { return nil }

func encode(t *testing.T, as encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := as.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	fmt.Fprint(w, text)
	w.Close()
	return out.String()
}

func zipped(t testing.TB, files map[string]string) string {
	t.Helper()
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for name, content := range files {
		w, err := archive.Create(name)
		if err != nil {
			t.Fatal(err)
		}
		fmt.Fprint(w, content)
	}
	archive.Close()
	return out.String()
}

func TestEveryFormatHoweverItIsSaved(t *testing.T) {
	for name, text := range samples {
		marked := encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), text)
		for how, content := range map[string]string{
			"clean":              text,
			"byte-order mark":    "\uFEFF" + text,
			"CRLF":               strings.ReplaceAll(text, "\n", "\r\n"),
			"CR":                 strings.ReplaceAll(text, "\n", "\r"),
			"no last break":      strings.TrimSpace(text),
			"UTF-16":             marked,
			"UTF-16 big-endian":  encode(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), text),
			"UTF-16 with no BOM": encode(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), text),
			"UTF-32":             encode(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), text),
			"gzip":               gzipped(text),
			"gzip of UTF-16":     gzipped(marked),
		} {
			for _, name := range []string{name, strings.ToUpper(name + ".gz"), "-", "a.txt"} {
				if got := read(name, content); got != facts {
					t.Errorf("%s, %s, from %.20q: %s", name, how, text, got)
				}
			}
		}
	}
}

func TestCodePages(t *testing.T) {
	const declared = `<?xml version="1.0" encoding="ISO-8859-1"?>`
	const refused = "a.csv:2: the text is neither all UTF-8 nor Windows-1252"
	for _, c := range []struct{ name, content, want string }{
		{"a.csv", encode(t, charmap.Windows1252, samples["a.csv"]), facts},
		{"a.csv", encode(t, charmap.Windows1252, header+"A,p,l’été à 5 € – ÉTÉ"), `:A :p "l’été à 5 € – ÉTÉ"`},
		{"a.xml", encode(t, charmap.ISO8859_1, declared+samples["a.xml"]), facts},
		{"a.csv", encode(t, charmap.Windows1251, header+"A,p,Москва"), refused},
		{"a.csv", encode(t, charmap.Windows1250, header+"A,p,Wrocław"), refused},
		{"a.csv", header + "A,p,é \xE9", refused},
		{"a.ttl", encode(t, charmap.Windows1252, samples["a.ttl"]), "a.ttl:2:4: the text is not UTF-8"},
	} {
		if got := read(c.name, c.content); !strings.HasPrefix(got, c.want) {
			t.Errorf("%q\n got %s\nwant %s", c.content, got, c.want)
		}
	}
}

func TestACodePageIsNamedOrItsGuessIsShown(t *testing.T) {
	const guessed = `a.csv:2: not UTF-8, so read as Windows-1252, which gives `
	for _, c := range []struct{ savedIn, named, word, want, warning string }{
		{"windows-1252", "", "Malmö", "Malmö", guessed + `"Malmö"`},
		{"gbk", "", "面粉", "Ãæ·Û", guessed + `"Ãæ·Û"`},
		{"gbk", "gbk", "面粉", "面粉", ""},
		{"euc-kr", "EUC-KR", "밀가루", "밀가루", ""},
		{"shift_jis", "shift_jis", "ソース", "ソース", ""},
		{"cp850", "cp850", "Malmö", "Malmö", ""},
		{"windows-1252", "windows-1252", "Malmö", "Malmö", ""},
		{"utf-8", "gbk", "Malmö", "Malmö", ""},
		{"windows-1252", "shift_jis", "Café", "a.csv:2: the text is neither UTF-8 nor in the code page of --encoding", ""},
	} {
		var got, warning string
		options := ingest.Options{Base: base, Warn: func(err error) { warning = err.Error() }}
		options.CodePage, _ = format.CodePage(c.named)
		savedIn, _ := format.CodePage(c.savedIn)
		content := encode(t, savedIn, header+"A,rdfs:label,"+c.word+"\n")
		if _, err := ingest.Read("a.csv", strings.NewReader(content), options, func(t rdf.Triple) error {
			got = t.O.Value()
			return nil
		}); err != nil {
			got = err.Error()
		}
		if shown, _, _ := strings.Cut(warning, ";"); got != c.want || shown != c.warning {
			t.Errorf("%+v: got %q, with the warning %q", c, got, warning)
		}
	}
}

func TestLikelySlipsAreWarnedOf(t *testing.T) {
	for _, c := range []struct{ base, rows, warning string }{
		{base, "price,nodeOntology:privat,true\ncost,nodeOntology:privat,true", "did you mean nodeOntology:private,"},
		{base, "price,private,true", "a.csv: the predicate <http://firm.example/private> means nothing to PETS"},
		{base, "A,nodeOntology:pointToServer,B", "did you mean nodeOntology:pointsToServer,"},
		{base, "B,nodeOntology:hasIp,b", "did you mean nodeOntology:hasIP,"},
		{base, "", "a.csv: it holds no triples"},
		{base + "parts", "A,p,B", "a.csv: its bare names start with " + base + ":"},
		{base + "parts#", "A,p,B", ""},
		{"http://firm.example", "A,p,B", ""},
		{base, "A,nodeOntology:hasID,1\nA,hasID,1\nA,privacy,high\nA,nodeOntology:private,true", ""},
	} {
		var warnings []string
		options := ingest.Options{Base: c.base, Warn: func(err error) { warnings = append(warnings, err.Error()) }}
		_, err := ingest.Read("a.csv", strings.NewReader(header+c.rows), options, discard)
		if err != nil || len(warnings) != min(len(c.warning), 1) || !strings.Contains(strings.Join(warnings, ""), c.warning) {
			t.Errorf("%+v: got %q, %v", c, warnings, err)
		}
	}
}

func TestWhatIsNotReadIsNamed(t *testing.T) {
	packed := gzipped(strings.Repeat(samples["a.nt"], 1000))
	for _, c := range []struct{ name, content, want string }{
		{"a.XLS", "", `a.XLS: this is a spreadsheet workbook (.xls), which PETS does not read: save it as .xlsx or "CSV UTF-8"`},
		{"a.csv", zipped(t, map[string]string{"xl/workbook.bin": ""}), "a.csv: this is a spreadsheet's own format"},
		{"a.zip", zipped(t, map[string]string{"a.ttl": ""}), "a.zip: this is a zip archive"},
		{"a.xlsx", "PK\x03\x04", "a.xlsx: this zip archive or workbook is damaged or cut short"},
		{"a.xlsx", "\xD0\xCF\x11\xE0", "a.xlsx: this is an .xls workbook, or one with a password"},
		{"a.json", `{"name": "shop"}`, "a.json: its format is unknown: it is JSON, but no EPCIS or SBOM"},
		{"a.json", `[1, 2]`, "a.json: its format is unknown: it is JSON"},
		{"-", `[{"name": "shop"}]`, "standard input: its format is unknown: it is JSON"},
		{"a.xml", `<parts><part/></parts>`, "a.xml: this XML has no <triple> records with a subject, predicate and object, and is no EPCIS, CycloneDX or RDF/XML. PETS reads Turtle"},
		{"-", `<parts><part>a</part></parts>`, "standard input: this XML has no <triple> records"},
		{"a.ttl.bz2", "BZh91AY&SY", "a.ttl.bz2: this is bzip2"},
		{"a.pdf", "%PDF-1.7", "a.pdf: this is not a text file"},
		{"a.xml", "<TriX><graph><triple/></graph></TriX>", "a.xml: this is TriX"},
		{"a.nt.gz", packed[:len(packed)-5], "a.nt.gz: the gzip data is damaged or cut short"},
		{"a.nt.gz", packed[:5], "a.nt.gz: the gzip data is damaged or cut short"},
		{"-", "<a> <b> <c> <d> .", `standard input:1:13: expected "."`},
	} {
		if got := read(c.name, c.content); !strings.HasPrefix(got, c.want) {
			t.Errorf("%s\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestXML(t *testing.T) {
	for _, c := range []struct{ content, want string }{
		{`<d xmlns:e="http://ex.example/"><g><Triple Subject="e:A" p="a"><Object> e:B </Object><note/></Triple></g></d>`, `ex:A rdf:type ex:B`},
		{`<triple s="A" p="p"><object xml:lang="sv">hej</object></triple>`, `:A :p "hej"@sv`},
		{`<triple s="A" p="p"><object datatype="xsd:string"><![CDATA[<b>]]>&amp;</object></triple>`, `:A :p "<b>&"`},
		{`<triples/>`, ``},
		{"<d>\n<triple s='A' p='p'/></d>", `a.xml:2: the object is missing: fill it in, or delete the row`},
		{`<triple s="A" p="p" o="B"><object>C</object></triple>`, `a.xml:1: this <triple> has more than one object`},
		{`<triple s="A" p="p"><object>a <b>c</b></object></triple>`, `a.xml:1: the object holds the element <b>, where only text may be`},
		{`<triple s="A" p="p" o="B"><triple/></triple>`, `a.xml:1: a <triple> holds another`},
		{"<d><triple s='A' p='p' o='B'/>\n", `a.xml:2: the XML is not well formed: unexpected EOF`},
		{strings.Repeat("<d>", 1001), `a.xml:1: the XML is nested more than 1000 deep`},
		{"<triple>" + strings.Repeat("<d>", 1001), `a.xml:1: this <triple> holds more than 1000 elements`},
		{`<!DOCTYPE d [<!ENTITY e SYSTEM "other.txt">]><d>&e;</d>`, `a.xml:1: the XML is not well formed: invalid character entity &e;`},
	} {
		if got := read("a.xml", c.content); got != c.want {
			t.Errorf("%s\n got %s\nwant %s", c.content, got, c.want)
		}
	}
}

func TestNamespaceOfBareNames(t *testing.T) {
	const row = "A,own:p,B\n"
	given := rdf.Prefixes{"": "x:given/", "own": "x:own/", "unused": "x:unused/"}
	for _, c := range []struct{ base, declaration, want, bound string }{
		{"", "", "x:given/", "x:given/"},
		{"http://b.example/d#", "", "http://b.example/d#", "x:given/"},
		{"http://b.example", "", "http://b.example/", "x:given/"},
		{"http://b.example/", "@prefix,:,x:declared/\n", "x:declared/", "x:declared/"},
	} {
		var subject rdf.Term
		prefixes, err := ingest.Read("a.csv", strings.NewReader(c.declaration+row), ingest.Options{Base: c.base, Prefixes: given},
			func(t rdf.Triple) error { subject = t.S; return nil })
		if err != nil || subject != rdf.IRI(c.want+"A") || !maps.Equal(prefixes, rdf.Prefixes{"": c.bound, "own": "x:own/"}) {
			t.Errorf("%+v: got %s, %v, %v", c, subject, prefixes, err)
		}
	}
	for base, want := range map[string]string{"": `a.csv:1: the name "A" needs a namespace`, "data/": `the base "data/" is not a full IRI`} {
		if _, err := ingest.Read("a.csv", strings.NewReader(row), ingest.Options{Base: base}, discard); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestOthersErrorsAreKept(t *testing.T) {
	failure := errors.New("failure")
	for name, text := range samples {
		options := ingest.Options{Base: base}
		if _, err := ingest.Read(name, strings.NewReader(text), options, func(rdf.Triple) error { return failure }); !errors.Is(failure, err) {
			t.Errorf("%s with a failing emit: %v", name, err)
		}
		broken := io.MultiReader(strings.NewReader(text+strings.Repeat("\n", 1<<15)), iotest.ErrReader(failure))
		if _, err := ingest.Read(name, broken, options, discard); !errors.Is(err, failure) {
			t.Errorf("%s with a failing read: %v", name, err)
		}
	}
}

// FuzzRead checks that whatever is accepted is a triple of canonical terms.
func FuzzRead(f *testing.F) {
	for name, text := range samples {
		f.Add(name, text)
	}
	f.Add("a.csv", "@prefix e: <x:> .\nTitle\nO;S;P;lang\n\"1,5\";_:a;e:b c\n\"x\"@en;<a>;a\n25/12/2024;1 2;p;\n1 2;http://a/b;p\n")
	f.Add("a.csv", "parent,child,qty,unit,maker,note\nA,B 5%,2.5,kg,x:y/,1 2\nB 5%,pkg:a/b,1e3\nA,(01)04012345111118,\"1,5\"\n")
	f.Add("a.csv", "level;part;qty (kg);name\n1;A\n1.1;B;5%;b\n1.1.1;C;2 g\n1.2;B;AR\n")
	f.Add("a.csv", "id,a,at\n1,T,25/03/2026 2:30 PM +02\n")
	f.Fuzz(func(t *testing.T, name, content string) {
		_, _ = ingest.Read(name, strings.NewReader(content), ingest.Options{Base: base}, func(triple rdf.Triple) error {
			for _, term := range []rdf.Term{triple.S, triple.P, triple.O} {
				if parsed, err := rdf.ParseTerm(string(term)); err != nil || parsed != term || triple.S.IsLiteral() || !triple.P.IsIRI() {
					t.Fatalf("%s is not a valid triple", triple)
				}
			}
			return nil
		})
	})
}
