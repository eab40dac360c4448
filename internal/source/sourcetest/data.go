package sourcetest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
)

// Turtle parses test data, in which ":" is the namespace of Name.
func Turtle(t testing.TB, text string) []rdf.Triple {
	t.Helper()
	return nettest.TurtleIn(t, Name("").Value(), text)
}

// awkwardTerms has literals that are equal in value only, and text that would
// break out of a careless query. Numbers are spelt as databases print them.
func awkwardTerms() (triples []rdf.Triple) {
	for i, object := range []rdf.Term{
		rdf.Typed("1", rdf.XSDInteger), rdf.Text("1"), rdf.Tagged("1", "en"), rdf.Tagged("1", "en-GB"), rdf.True,
		rdf.Typed("1", Name("unit")), rdf.Typed("0", rdf.XSDInteger), rdf.False,
		rdf.Typed("2.5", rdf.XSDDecimal), rdf.Typed("2.5", rdf.XSDDouble), rdf.Typed("3.141592653589793", rdf.XSDDouble),
		rdf.Typed("INF", rdf.XSDDouble), rdf.Typed("2.5", rdf.IRI(rdf.NamespaceXSD+"float")),
		rdf.Typed("2024-02-29", rdf.XSDDate), rdf.Typed("2024-02-29T12:00:00Z", rdf.XSDDateTime),
		rdf.Text(""), rdf.Text(" "), rdf.Text("two\r\nlines\tand \x01"), rdf.Text("é 日本語 😀"), rdf.Tagged("é 😀", "fr"),
		rdf.Text(`" } ?s ?p ?o } #`), rdf.Text(`\u0022 } ?s ?p ?o } #`), rdf.Text(`\\U00000022`), rdf.Text(`ends in \`),
		rdf.Text(`'''&query=+%20;`), rdf.Text(strings.Repeat("long ", 1000)),
		rdf.Text(Name("s0").Value()), Name("s0"), Name("é日本語😀"), Name("a'b(c)%20&d=$e"), rdf.IRI("urn:x:y"),
	} {
		triples = append(triples, rdf.Triple{S: Name(fmt.Sprint("s", i)), P: Name("p"), O: object})
	}
	return append(triples,
		rdf.Triple{S: Name("s0"), P: Name("qé😀"), O: Name("s0")},
		rdf.Triple{S: Name("é日本語😀"), P: Name("qé😀"), O: rdf.Typed("1", rdf.XSDInteger)},
	)
}

// invalidIRIs has names that only escapes can spell, or that break RFC 3987.
func invalidIRIs() []rdf.Triple {
	return []rdf.Triple{
		{S: Name("a b"), P: Name("p"), O: Name("x> } ?s ?p ?o } #")},
		{S: Name("a b"), P: Name("p q"), O: Name(`"{|}^`)},
		{S: Name("100%"), P: Name("p"), O: Name("a[1]")},
		{S: Name("plain"), P: Name("p q"), O: rdf.Typed("v", Name("a type>"))},
	}
}

func absentTerms() []rdf.Term {
	return []rdf.Term{
		Name("absent"), Name("absent> } ?s ?p ?o } #"), Name(`absent\u003E`), Name("absent%"), rdf.IRI("relative"), rdf.IRI(""),
		rdf.Text("absent"), rdf.Typed("77", rdf.XSDInteger), rdf.Typed("01", rdf.XSDInteger), rdf.Typed("absent", Name("> }")),
		rdf.Typed("not a number", rdf.XSDInteger), rdf.Typed("not a date", rdf.XSDDate), rdf.Typed("no tag", rdf.LangString),
		rdf.Blank("absent"),
	}
}

// randomGraph has loops, cycles and shared objects.
func randomGraph(random *rand.Rand, named, blank, edges int) []rdf.Triple {
	node := func() rdf.Term {
		n := random.IntN(named + blank)
		if n < blank {
			return rdf.Blank(fmt.Sprint("b", n))
		}
		return Name(fmt.Sprint("n", n))
	}
	triples := make([]rdf.Triple, edges)
	for i := range triples {
		triples[i] = rdf.Triple{S: node(), P: []rdf.Term{Name("p"), Name("q"), rdf.Rest}[random.IntN(3)], O: node()}
		if random.IntN(6) == 0 {
			triples[i].O = rdf.Text(fmt.Sprint("text ", random.IntN(3)))
		}
	}
	slices.SortFunc(triples, rdf.Triple.Compare)
	return slices.Compact(triples)
}

func termsOf(triples []rdf.Triple) (terms []rdf.Term) {
	for _, triple := range triples {
		terms = append(terms, triple.S, triple.P, triple.O)
	}
	slices.Sort(terms)
	return slices.Compact(terms)
}

func predicatesOf(triples []rdf.Triple) (predicates []rdf.Term) {
	for _, triple := range triples {
		predicates = append(predicates, triple.P)
	}
	slices.Sort(predicates)
	return slices.Compact(predicates)
}
