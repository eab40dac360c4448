package rdf_test

import (
	"testing"

	"pets/internal/rdf"
)

func TestTermsKeepTheirParts(t *testing.T) {
	const awkward = "a \"b\"\\ <c>\n\x00é^^@"
	for _, c := range []struct {
		term     rdf.Term
		datatype rdf.Term
		language string
	}{
		{rdf.IRI(awkward), "", ""},
		{rdf.Text(awkward), rdf.XSDString, ""},
		{rdf.Typed(awkward, rdf.IRI(awkward)), rdf.IRI(awkward), ""},
		{rdf.Tagged(awkward, "en-GB"), rdf.LangString, "en-gb"},
	} {
		parsed, err := rdf.ParseTerm(string(c.term))
		if err != nil || parsed != c.term || c.term.Value() != awkward || c.term.Datatype() != c.datatype || c.term.Language() != c.language {
			t.Errorf("%s: read back as %s, %v; value %q", c.term, parsed, err, c.term.Value())
		}
	}
}

func TestParseTerm(t *testing.T) {
	for spelling, want := range map[string]rdf.Term{
		`<x:\u0061>`: "<x:a>", `"\u0061"^^` + string(rdf.XSDString): `"a"`, `"a"@EN`: `"a"@en`, "_:b.1": "_:b.1",
		"": "", "a": "", "<": "", "<a> <b>": "", `"a`: "", `"a\"`: "", `"a"b`: "", `"a"@`: "", `"a"^^b`: "", `"\q"`: "",
		`"\uD800"`: "", "_:": "", "_:a b": "", "<\xff>": "",
	} {
		if got, err := rdf.ParseTerm(spelling); got != want || (err != nil) != (want == "") {
			t.Errorf("%q: got %q, %v; want %q", spelling, got, err, want)
		}
	}
}

func TestOnlyATaggedLiteralHasALanguage(t *testing.T) {
	for term, want := range map[rdf.Term]string{
		rdf.Tagged(`"@de`, "en-GB"): "en-gb", rdf.Text("@en"): "", rdf.Typed("a", rdf.LangString): "", "<x:@en>": "", "": "",
	} {
		if got := term.Language(); got != want {
			t.Errorf("%s: got %q, want %q", term, got, want)
		}
	}
}

func TestShorten(t *testing.T) {
	names := rdf.Prefixes{"": "x:", "x": "x:", "deep": "x:a", "xsd": rdf.NamespaceXSD, "not a prefix": "y:"}.Shortener()
	for term, want := range map[rdf.Term]string{
		"<x:b>": "x:b", "<x:ab>": "deep:b", "<x:a>": "x:a", "<x:b/c>": "<x:b/c>", "<x:b.>": "<x:b.>", "<y:b>": "<y:b>",
		rdf.True: `"true"^^xsd:boolean`, `"x:b"`: `"x:b"`, "_:b": "_:b",
	} {
		if got := names.Shorten(term); got != want {
			t.Errorf("%s: got %s, want %s", term, got, want)
		}
	}
}

func TestCompareValues(t *testing.T) {
	const unordered = 2
	typed := func(value, datatype string) rdf.Term { return rdf.Typed(value, rdf.IRI(rdf.NamespaceXSD+datatype)) }
	for _, c := range []struct {
		a, b rdf.Term
		want int
	}{
		{typed("9", "int"), typed("10", "integer"), -1},
		{typed("010", "integer"), typed("10.0", "decimal"), 0},
		{typed("9007199254740993", "long"), typed("9007199254740992", "integer"), 1},
		{typed("1e1", "double"), typed("10", "integer"), 0},
		{typed("-INF", "float"), typed("0", "integer"), -1},
		{typed("NaN", "double"), typed("0", "integer"), unordered},
		{typed("1e999999999", "decimal"), typed("0", "integer"), unordered},
		{typed("2026-01-02", "date"), typed("2026-01-01T23:00:00-02:00", "dateTime"), -1},
		{typed("2026-01-02", "date"), rdf.Text("2026-01-02"), 0},
		{typed("1", "boolean"), rdf.False, 1},
		{rdf.Text("10"), rdf.Text("9"), -1},
		{rdf.Text("4"), typed("4", "integer"), unordered},
		{rdf.Tagged("a", "en"), rdf.Text("a"), unordered},
		{"<x:a>", "<x:b>", unordered},
	} {
		got, ordered := rdf.CompareValues(c.a, c.b)
		if !ordered {
			got = unordered
		}
		if got != c.want {
			t.Errorf("%s and %s: got %d, want %d", c.a, c.b, got, c.want)
		}
	}
}
