package turtle_test

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

const declareX = "@prefix : <x:> . "

func readAll(r io.Reader, options turtle.Options) (triples []rdf.Triple, err error) {
	_, err = turtle.Read(r, options, func(triple rdf.Triple) error {
		triples = append(triples, triple)
		return nil
	})
	return triples, err
}

func dump(triples []rdf.Triple) string {
	var lines []string
	for _, triple := range triples {
		lines = append(lines, triple.String())
	}
	return strings.NewReplacer("<x:", "", rdf.NamespaceXSD, "", "<", "", ">", "").Replace(strings.Join(lines, " "))
}

func TestRead(t *testing.T) {
	for _, c := range []struct {
		dialect    turtle.Dialect
		text, want string
	}{
		{turtle.Turtle, declareX + `:s :p :o.x, 1, 2.5, true; :q "é"@EN.`, `s p o.x . s p "1"^^integer . s p "2.5"^^decimal . s p "true"^^boolean . s q "é"@en .`},
		{turtle.Turtle, declareX + `_:1 :p [], _:b-1 .`, `_:b_1 p _:b-1 . _:b_1 p _:b_b-1 .`},
		{turtle.Turtle, `PREFIX base: <x:> prefix a: <x:> PREFIX true: <x:> base:s a:p true:o .`, `s p o .`},
		{turtle.Turtle, "@base <x://h> . <a> <é> <b/../c?d#e> .", `//h/a //h/é //h/c?d#e .`},
		{turtle.TriG, declareX + `:g { :a :p :b . :b :p :c } { :c :p :d . } :d :p :e .`, `a p b . b p c . c p d . d p e .`},
		{turtle.TriG, declareX + `GRAPH :g { :a :p :b ; } graph [] { [ :p :c ] } [] {} _:g { _:g :p :d }`, `a p b . _:b-1 p c . _:b_g p d .`},
		{turtle.NQuads, "<x:a> <x:p> \"b\" <x:g> .\n_:a <x:p> <x:c> _:g .\n<x:a> <x:p> <x:d> .", `a p "b" . _:b_a p c . a p d .`},
	} {
		triples, err := readAll(strings.NewReader(c.text), turtle.Options{Dialect: c.dialect})
		if got := dump(triples); err != nil || got != c.want {
			t.Errorf("%s\n got %s (%v)\nwant %s", c.text, got, err, c.want)
		}
	}
}

func TestErrors(t *testing.T) {
	for _, c := range []struct {
		dialect    turtle.Dialect
		text, want string
	}{
		{turtle.Turtle, "<x:a> <x:b> <x:c>", `1:18: expected ".", ";" or ",", found the end of the file`},
		{turtle.Turtle, "<x:é> <x:b> <x:c> .\r\n<x:é> b <x:c> .", `2:7: expected a predicate, found "b"`},
		{turtle.Turtle, "<x:a> <x:b> <x:c> <x:d> .", `1:19: expected ".", ";" or ",", found "<x:d>"`},
		{turtle.Turtle, "\n ex:a <x:b> 1 .", `2:2: the prefix "ex:" is not declared`},
		{turtle.Turtle, ":", `1:1: the prefix ":" is not declared`},
		{turtle.Turtle, "http://a/b <x:b> 1 .", `1:1: a full IRI goes in angle brackets`},
		{turtle.Turtle, "<a> <x:b> 1 .", `1:1: <a> is a relative IRI: declare @base, or pass --base`},
		{turtle.Turtle, "<x:a b> <x:b> 1 .", `1:5: an IRI cannot hold ' ': write it as %20`},
		{turtle.Turtle, "<x:a> <x:b> \"\"\"c\n\n", `1:13: this string has no closing quote`},
		{turtle.Turtle, `<x:a> <x:b> "c\d" .`, `1:15: unknown escape \d`},
		{turtle.Turtle, "<x:a> <x:b> \"Malm\xF6\" .", `1:18: the text is not UTF-8`},
		{turtle.Turtle, "<< <x:a> <x:b> 1 >> <x:b> 1 .", `1:1: "<<" starts a triple term`},
		{turtle.Turtle, `VERSION "1.2"`, `1:1: "VERSION" starts a version directive of RDF 1.2`},
		{turtle.TriG, `@version "1.2" .`, `1:1: "@version" starts a version directive of RDF 1.2`},
		{turtle.NTriples, `VERSION "1.2"`, `1:1: "VERSION" starts a version directive of RDF 1.2`},
		{turtle.Turtle, "<x:a> <x:b> 1 {| <x:c> 2 |} .", `1:15: "{|" starts an annotation of RDF 1.2`},
		{turtle.Turtle, "<x:a> <x:b> 1 ~ <x:c> .", `1:15: "~" starts a reifier of RDF 1.2`},
		{turtle.Turtle, `<x:a> <x:b> "c"@ar--rtl .`, `1:16: "@ar--rtl" starts a language with a text direction of RDF 1.2`},
		{turtle.Turtle, `<x:a> <x:b> "1"^^xsd:int .`, `1:18: the prefix "xsd:" is not declared: add a line @prefix xsd: <` + rdf.NamespaceXSD + `> . or pass --prefix xsd=` + rdf.NamespaceXSD},
		{turtle.Turtle, strings.Repeat("(", 5000), `1:1001: nested more than 1000 deep`},
		{turtle.Turtle, strings.Repeat("[a ", 5000), `1:3001: nested more than 1000 deep`},
		{turtle.Turtle, strings.Repeat("<x:a> <x:b> 1 .\n", 9000) + strings.Repeat(" ", 200000) + "?", `9001:200001: expected a subject`},
		{turtle.Turtle, "<x:g> { }", `1:7: expected a predicate`},
		{turtle.TriG, "<x:g> { <x:a> <x:b> 1 .", `1:24: expected a subject, found the end`},
		{turtle.TriG, "{ { } }", `1:3: expected a subject`},
		{turtle.TriG, "() { }", `1:4: expected a predicate`},
		{turtle.NTriples, "<x:a> <x:b> <x:c> <x:g> .", `1:19: expected "."`},
		{turtle.NQuads, `<x:a> <x:b> <x:c> "g" .`, `1:19: expected a graph's name`},
	} {
		_, err := readAll(strings.NewReader(c.text), turtle.Options{Dialect: c.dialect})
		if err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%.60q\n got %v\nwant %s", c.text, err, c.want)
		}
	}
}

func TestTermLongerThanTheWindow(t *testing.T) {
	value := strings.Repeat("å\n", 100_000)
	triples, err := readAll(strings.NewReader(`<x:a> <x:b> """`+value+`""" .`), turtle.Options{})
	if err != nil || len(triples) != 1 || triples[0].O != rdf.Text(value) {
		t.Fatalf("got %d triples, %v", len(triples), err)
	}
}

func TestOthersErrorsComeBackUnchanged(t *testing.T) {
	failure := errors.New("failure")
	const text = "<x:a> <x:b> 1, 2, 3 ."
	for cut := range len(text) + 1 {
		broken := io.MultiReader(strings.NewReader(text[:cut]), iotest.ErrReader(failure))
		if _, err := readAll(broken, turtle.Options{}); !errors.Is(err, failure) {
			t.Errorf("a read that fails after %d bytes gave %v", cut, err)
		}
	}
	calls := 0
	_, err := turtle.Read(strings.NewReader(text), turtle.Options{}, func(rdf.Triple) error {
		calls++
		return failure
	})
	if !errors.Is(err, failure) || calls != 1 {
		t.Errorf("a failing emit was called %d times and gave %v", calls, err)
	}
}

func TestWrite(t *testing.T) {
	const text = `@prefix : <x:> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .

:a a :B ;
    :p 1, 2.5, true, "1"^^xsd:decimal, "two\nlines"@en .

<x:b/c> :p "2024-01-02"^^xsd:date .
`
	triples, err := readAll(strings.NewReader(text), turtle.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := turtle.Write(&out, rdf.Prefixes{"": "x:"}.Over(rdf.BuiltinPrefixes()), triples); err != nil || out.String() != text {
		t.Errorf("got %s(%v)", &out, err)
	}
}

// FuzzRead checks that the size of reads changes nothing, that terms are
// canonical, and that what was read survives writing.
func FuzzRead(f *testing.F) {
	f.Add(declareX+`:s a :o.x, -1.5e3, .5, true; :q "é\u00e9\n"@en-GB, '''x''y'''^^:t, (1 [ :p _:b.c ] ()) .`, uint8(turtle.Turtle))
	f.Add("BASE <http://h/a/b?q> PREFIX é: <../c#> # note\n<> é:a\\~%20:b <\\u00e9/./d> .", uint8(turtle.Turtle))
	f.Add(declareX+`GRAPH :g { :a :p :b . } { [ :p 1 ] } _:g { }`, uint8(turtle.TriG))
	f.Add("<x:a> <x:p> \"b\"^^<x:t> _:g .\n", uint8(turtle.NQuads))
	f.Add("_:a <x:p> \"\\U0001F600\" .\n", uint8(turtle.NTriples))
	f.Fuzz(func(t *testing.T, text string, dialect uint8) {
		options := turtle.Options{Dialect: turtle.Dialect(dialect % 4), Base: "http://h/base/"}
		triples, err := readAll(strings.NewReader(text), options)
		dripped, drippedErr := readAll(iotest.OneByteReader(strings.NewReader(text)), options)
		if !slices.Equal(triples, dripped) || fmt.Sprint(err) != fmt.Sprint(drippedErr) {
			t.Fatalf("whole: %v, %v; a byte at a time: %v, %v", triples, err, dripped, drippedErr)
		}
		for _, triple := range triples {
			for _, term := range []rdf.Term{triple.S, triple.P, triple.O} {
				if parsed, err := rdf.ParseTerm(string(term)); err != nil || parsed != term {
					t.Fatalf("%s is not canonical: %s, %v", term, parsed, err)
				}
			}
		}
		checkRoundTrip(t, slices.DeleteFunc(triples, func(t rdf.Triple) bool { return t.S.IsBlank() || t.O.IsBlank() }))
	})
}

func checkRoundTrip(t *testing.T, triples []rdf.Triple) {
	t.Helper()
	var out strings.Builder
	if err := turtle.Write(&out, rdf.Prefixes{"": "x:", "h": "http://h/"}.Over(rdf.BuiltinPrefixes()), triples); err != nil {
		t.Fatal(err)
	}
	if again, err := readAll(strings.NewReader(out.String()), turtle.Options{}); err != nil || !slices.Equal(again, triples) {
		t.Fatalf("%v was written as %s and read as %v, %v", triples, &out, again, err)
	}
}

// BenchmarkRead has the size and shape of Debian's package graph.
func BenchmarkRead(b *testing.B) {
	const nodes, edges = 66_000, 313_000
	for _, style := range []struct{ name, line string }{
		{"prefixed", "pkg:package-%d pkg:depends pkg:package-%d .\n"},
		{"full", "<http://example.org/debian/package-%d> <http://example.org/debian/depends> <http://example.org/debian/package-%d> .\n"},
	} {
		var text strings.Builder
		text.WriteString("@prefix pkg: <http://example.org/debian/> .\n")
		for i := range edges {
			fmt.Fprintf(&text, style.line, i*nodes/edges, i*7919%nodes)
		}
		b.Run(style.name, func(b *testing.B) {
			b.SetBytes(int64(text.Len()))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := turtle.Read(strings.NewReader(text.String()), turtle.Options{}, func(rdf.Triple) error { return nil }); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
