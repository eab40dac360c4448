package rdfxml_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pets/internal/ingest"
	"pets/internal/ingest/rdfxml"
	"pets/internal/rdf"
	"pets/internal/testkit/readtest"
)

const start = `<rdf:RDF xmlns:rdf="` + rdf.NamespaceRDF + `" xmlns="urn:x:">`

func aboutA(properties string) string {
	return start + "\n" + `<rdf:Description rdf:about="urn:x:a">` + properties + `</rdf:Description></rdf:RDF>`
}

func doctype(subset string) string { return "<!DOCTYPE rdf:RDF [" + subset + "]>" }

var turtleByText = map[string]string{
	doctype(`<!ENTITY x "urn:x:"> <!-- it's <b> --> <!ENTITY b '&x;b'> <!ENTITY b "no"> <!ENTITY t "R&#38;#38;D &gt; &#229;">`) +
		aboutA(`<p rdf:resource="&b;"/><q>&t;<![CDATA[&t;]]></q>`): `:a :p :b; :q "R&D > å&t;".`,
	doctype(`<!ENTITY rdf "`+rdf.NamespaceRDF+`">`) + `<r:RDF xmlns:r="&rdf;" xmlns="urn:x:"><T r:about="urn:x:a"/></r:RDF>`: `:a a :T.`,
	doctype(`<!ENTITY unused SYSTEM "absent.txt">`) + aboutA(`<p>1</p>`):                                                     `:a :p "1".`,
	`<?xml version="1.0" encoding="ISO-8859-1"?>` + aboutA("<p xml:lang='sv'>mj\xF6l</p>"):                                   `:a :p "mjöl"@sv.`,
	aboutA("<p xmlns:x='urn:x:' x:q='1\r\n\t2&#10;3'/><q>1\r\n2</q>"):                                                        `:a :p [:q "1  2\n3"]; :q "1\n2".`,
	aboutA(`<p rdf:parseType="Collection"><T/><T rdf:nodeID="n."/></p><q rdf:nodeID="n."/>`):                                 `:a :p ([a :T] _:n); :q _:n. _:n a :T.`,
	aboutA(`<p rdf:parseType="Literal" xmlns:h="urn:h:"><h:b z="&lt;" a='"'><i/>&amp;<!--c--></h:b></p>`): `:a :p
		'<h:b xmlns:h="urn:h:" a="&quot;" z="&lt;"><i xmlns="urn:x:"></i>&amp;<!--c--></h:b>'^^<` + rdf.NamespaceRDF + `XMLLiteral>.`,
}

func TestWhatTheSuiteLeavesOut(t *testing.T) {
	for text, turtle := range turtleByText {
		readtest.Equal(t, readtest.Texts(t, text).Shape(), readtest.Texts(t, "@prefix : <urn:x:>. "+turtle).Shape())
	}
}

func TestBlankNodesFollowFromAllOfTheContent(t *testing.T) {
	for _, padding := range []int{0, 2 << 20} { // the larger is set aside on disk
		text := func(last string) string {
			return aboutA(`<p><T/></p><!--` + strings.Repeat(" ", padding) + `--><q>` + last + `</q>`)
		}
		first := readtest.Texts(t, text("1")).Triples
		again, err := readtest.Try(text("1"), ingest.Options{BlankScope: "later"})
		if err != nil || len(first) != 3 || !slices.Equal(first, again.Triples) {
			t.Errorf("first %v, then %v (%v)", first, again.Triples, err)
		}
		if other := readtest.Texts(t, text("2")).Triples; other[0].S == first[0].S {
			t.Errorf("two files share %s", other[0].S)
		}
	}
}

func TestBadInput(t *testing.T) {
	laughs := `<!ENTITY e0 "ha">`
	for i := range 30 {
		laughs += fmt.Sprintf(`<!ENTITY e%d "%s">`, i+1, strings.Repeat(fmt.Sprintf("&e%d;", i), 10))
	}
	wide := doctype(`<!ENTITY e "`+strings.Repeat("a", 50_000)+`">`) + aboutA(`<p>`+strings.Repeat("&e;", 50_000)+`</p>`)
	readtest.Refuses(t, map[string]string{
		doctype(laughs) + aboutA(`<p>&e30;</p>`): "f:1: the entities of the DOCTYPE expand to more than 1 MB",
		wide:                                     "f:2: entities expand to more than 1 MB plus 10 times",
		doctype(`<!ENTITY e SYSTEM "absent.txt">`) + aboutA(`<p>&e;</p>`):    "f:2: &e; is an external entity",
		doctype(`<!ENTITY % e SYSTEM "absent.dtd"> %e;`) + aboutA(``):        "f:1: the DOCTYPE uses the parameter entity %e;",
		doctype(`<!ENTITY e "&f;"><!ENTITY f "&e;">`) + aboutA(`<p>&e;</p>`): "f:2: the entity &",
		doctype(`<!ENTITY e "<T/>">`) + aboutA(`<p>&e;</p>`):                 "f:2: the entity &e; holds markup",
		doctype(`<!ATTLIST p xml:lang CDATA "sv">`) + aboutA(``):             "f:1: the DOCTYPE gives attributes default values",
		aboutA(strings.Repeat(`<p rdf:parseType="Resource">`, 10_000)):       "f:2: elements nest more than 10000 deep",
		aboutA("\n<p><T/>\n<T/></p>"):                                        "f:4: <T>: it is a second node in <p>",
		aboutA(`<p rdf:resource="b"/>`):                                      `f:2: <p>: "b" is a relative IRI`,
		aboutA(`<p rdf:resource="urn:a b"/>`):                                `f:2: <p>: "urn:a b" has a character`,
		aboutA(`<y:p/>`):                                                     "f:2: the prefix of y:p is not declared",
		aboutA("\n\nstray"):                                                  `f:4: the text "stray" stands`,
		aboutA("<p>"):                                                        "f:2: the XML is not well formed: <p> of line 2 is closed by",
		start + "\n<T>":                                                      "f:2: the XML is not well formed: the file ends inside <T>",
		aboutA("") + aboutA(""):                                              "f:2: <rdf:RDF>: it follows the outermost element",
	})
}

func FuzzRead(f *testing.F) {
	readtest.Fuzz(f, rdfxml.Format.Read, slices.Sorted(maps.Keys(turtleByText))...)
}
