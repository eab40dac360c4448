package pattern_test

import (
	"strings"
	"testing"

	"pets/internal/query/pattern"
	"pets/internal/rdf"
)

func TestParsePlaces(t *testing.T) {
	for _, c := range []struct {
		texts [3]string
		wild  string
		want  rdf.Triple
	}{
		{[3]string{"*", "*", "*"}, "*", rdf.Triple{}},
		{[3]string{"nut", "a", "http://x.org/Part"}, "*", rdf.Triple{S: name("nut"), P: rdf.Type, O: name("Part")}},
		{[3]string{"_:b1", "*", "4"}, "*", rdf.Triple{S: rdf.Blank("b1"), O: rdf.Typed("4", rdf.XSDInteger)}},
		{[3]string{"*", "*", `"*"`}, "*", rdf.Triple{O: rdf.Text("*")}},
		{[3]string{"*", string(rdf.HasIP), "bolts"}, "*", rdf.Triple{P: rdf.HasIP, O: rdf.Text("bolts")}},
		{[3]string{"*", string(rdf.HasIP), "127.0.0.1:81"}, "*", rdf.Triple{P: rdf.HasIP, O: rdf.Text("127.0.0.1:81")}},
		{[3]string{"*", string(rdf.HasIP), ":bolts"}, "*", rdf.Triple{P: rdf.HasIP, O: name("bolts")}},
		{[3]string{"*", "ANY", "*"}, "ANY", rdf.Triple{S: name("*"), O: rdf.Text("*")}},
	} {
		if got, err := pattern.ParsePlaces(c.texts, c.wild, options.Prefixes); err != nil || got != c.want {
			t.Errorf("%q with the wildcard %s: got %v, %v, want %v", c.texts, c.wild, got, err, c.want)
		}
	}
}

func TestMistakesInPlaces(t *testing.T) {
	for texts, want := range map[[3]string]string{
		{"", "*", "*"}:         `the subject "": expected a name or a literal, found the end`,
		{"_:", "*", "*"}:       `the subject "_:": "_:" is not an N-Triples term`,
		{"<nut>", "*", "*"}:    `the subject "<nut>": an IRI must be a full one`,
		{"*", "shop:x", "*"}:   `the predicate "shop:x": unknown prefix "shop:"`,
		{"*", "*", "Hex bolt"}: `the object "Hex bolt": expected the end, found "bolt"; text needs quotes of its own`,
	} {
		if _, err := pattern.ParsePlaces(texts, "*", options.Prefixes); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q\n got %v\nwant %s", texts, err, want)
		}
	}
}
