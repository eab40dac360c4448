package turtle

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"regexp"

	"pets/internal/rdf"
)

// bareForms are the values that Turtle can spell without quotes.
var bareForms = map[rdf.Term]*regexp.Regexp{
	rdf.XSDInteger: regexp.MustCompile(`^[+-]?\d+$`),
	rdf.XSDDecimal: regexp.MustCompile(`^[+-]?\d*\.\d+$`),
	rdf.XSDBoolean: regexp.MustCompile(`^(true|false)$`),
}

// Write writes triples in the order given, after those of the prefixes that
// they use. Neighbours share their subject and predicate, so sorted triples
// read best.
func Write(w io.Writer, prefixes rdf.Prefixes, triples []rdf.Triple) error {
	out := bufio.NewWriter(w)
	names := prefixes.Shortener()
	declarations := usedPrefixes(prefixes, triples).Declarations()
	fmt.Fprint(out, declarations)
	var previous rdf.Triple
	for i, triple := range triples {
		switch predicate, object := spellPredicate(names, triple.P), spellObject(names, triple.O); {
		case triple.S != previous.S:
			if i > 0 || declarations != "" {
				fmt.Fprintln(out)
			}
			fmt.Fprintf(out, "%s %s %s", names.Shorten(triple.S), predicate, object)
		case triple.P != previous.P:
			fmt.Fprintf(out, " ;\n    %s %s", predicate, object)
		default:
			fmt.Fprintf(out, ", %s", object)
		}
		if i == len(triples)-1 || triples[i+1].S != triple.S {
			fmt.Fprintln(out, " .")
		}
		previous = triple
	}
	return out.Flush()
}

// usedPrefixes includes a second prefix for a namespace, such as the empty one
// on which bare names in queries depend.
func usedPrefixes(prefixes rdf.Prefixes, triples []rdf.Triple) rdf.Prefixes {
	names, used := prefixes.Shortener(), map[string]bool{}
	note := func(term rdf.Term) {
		if prefix, _, fits := names.Split(term); fits {
			used[prefixes[prefix]] = true
		}
	}
	for _, triple := range triples {
		note(triple.S)
		if triple.P != rdf.Type {
			note(triple.P)
		}
		note(triple.O)
		if triple.O.IsLiteral() && !isBare(triple.O) && triple.O[len(triple.O)-1] == '>' {
			note(triple.O.Datatype())
		}
	}
	kept := maps.Clone(prefixes)
	maps.DeleteFunc(kept, func(_, namespace string) bool { return !used[namespace] })
	return kept
}

func spellPredicate(names rdf.Shortener, predicate rdf.Term) string {
	if predicate == rdf.Type {
		return "a"
	}
	return names.Shorten(predicate)
}

func spellObject(names rdf.Shortener, object rdf.Term) string {
	if isBare(object) {
		return object.Value()
	}
	return names.Shorten(object)
}

func isBare(term rdf.Term) bool {
	form := bareForms[term.Datatype()]
	return form != nil && form.MatchString(term.Value())
}
