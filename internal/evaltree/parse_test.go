package evaltree_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
)

var options = syntax.Options{Prefixes: rdf.Prefixes{"": "x:", "xsd": rdf.NamespaceXSD}}

func parse(t *testing.T, text string) *evaltree.Path {
	t.Helper()
	path, err := evaltree.Parse(text, options)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return path
}

func dump(path *evaltree.Path, n *evaltree.Node) string {
	if n.Children == nil {
		step := path.Steps[n.Leaf]
		out := fmt.Sprint(n.Leaf)
		if step.Backward {
			out += "<"
		}
		if step.Negated {
			out += "!"
		}
		for _, predicate := range step.Predicates {
			out += predicate.LocalName()
		}
		return out
	}
	parts := []string{[]string{"", "", "inv", "star", "plus", "opt", "filter", "seq", "all", "one", "either"}[n.Op]}
	if n.Op == evaltree.OpFilter {
		comparison := n.Filter.Comparison
		parts[0] += fmt.Sprint(":", n.Filter.Absent, ":", comparison.Operator, options.Prefixes.Shortener().Shorten(comparison.Value))
	}
	for _, child := range n.Children {
		parts = append(parts, dump(path, child))
	}
	return "(" + strings.Join(parts, " ") + ")"
}

var validQueries = []struct{ text, tree string }{
	{"S", "0"},
	{"S/", "0"},
	{"S/p/", "(seq 0 1p)"},
	{" S \n/ a", "(seq 0 1type)"},
	{"S/Pickaxe/{obtainedBy/hasInput}*", "(seq 0 1Pickaxe (star (seq 2obtainedBy 3hasInput)))"},
	{"S/p|q", "(seq 0 (either 1p 2q))"},
	{"S/p|q^r&s/t", "(seq 0 (either 1p (one 2q (all 3r (seq 4s 5t)))))"},
	{"S/p^q^r", "(seq 0 (one 1p 2q 3r))"},
	{"S/{p^q}^r", "(seq 0 (one (one 1p 2q) 3r))"},
	{"S/p*q*{r}", "(seq 0 (star 1p) (star 2q) 3r)"},
	{"S/p*^q", "(seq 0 (one (star 1p) 2q))"},
	{"S/p*/^q", "(seq 0 (star 1p) (inv 2<q))"},
	{"S/^(p/^q)+?", "(seq 0 (opt (plus (inv (seq 1<p (inv 2q))))))"},
	{"S/^{p*}", "(seq 0 (inv (star 1<p)))"},
	{"S/./!p/!()/!^a", "(seq 0 1! 2!p 3! (inv 4<!type))"},
	{"S/!{p|^q|r}", "(seq 0 (either 1!pr (inv 2<!q)))"},
	{"S/^{^p & ^q}", "(seq 0 (inv (all (inv 1p) (inv 2q))))"},
	{"S[p]/q[!r]*", "(seq (filter:false: 0) (star (filter:true: 1q)))"},
	{"S/p[q<=-4.5][r!='é'@EN]", `(seq 0 (filter:false:!="é"@en (filter:false:<="-4.5"^^xsd:decimal 1p)))`},
	{"S/p[q < 2026-01-31][a = 7zip]", `(seq 0 (filter:false:=:7zip (filter:false:<"2026-01-31"^^xsd:date 1p)))`},
	{`"4"^^xsd:int/^p`, "(seq 0 (inv 1<p))"},
	{"prefix e: <http://e/> PREFIX f:<http://f/>\ne:S/f:v1.2/<http://g/h>/:部品/e:x\\+y", "(seq 0 1v1.2 2h 3部品 4x+y)"},
}

func TestParseAndPrint(t *testing.T) {
	for _, query := range validQueries {
		path := parse(t, query.text)
		if got := dump(path, path.Root); got != query.tree {
			t.Errorf("%s\n got %s\nwant %s", query.text, got, query.tree)
		}
		if again := parse(t, path.String()); dump(again, again.Root) != query.tree || again.Start != path.Start {
			t.Errorf("%s printed as %s, which means something else", query.text, path)
		}
	}
}

func TestInvalidQueries(t *testing.T) {
	for _, query := range []struct{ text, message string }{
		{"", "1:1: expected the name of a node to start from, found the end"},
		{"S p", `1:3: expected "/" after the start, found "p"`},
		{"S//p", `1:3: expected a step`},
		{"S/p//", `1:5: expected a step`},
		{"S/{p", `1:5: expected "}", found the end`},
		{"S/{p/", `1:6: expected "}", found the end`},
		{"S/(p}", `1:5: expected ")", found "}"`},
		{"S/p+q", `1:5: expected an operator or the end, found "q"`},
		{"S/\n é|", `2:4: expected a step`},
		{"S/p[q =]", "1:8: expected a name or a literal"},
		{"S/p[q = 'x]", "1:9: this string has no closing quote"},
		{"S/<http://a b>", `1:12: expected ">"`},
		{"S/ex:p", `1:3: unknown prefix "ex:"; known prefixes are : xsd:`},
		{"http://a/b", "1:1: a full IRI goes in angle brackets"},
		{"_:b/p", "1:1: a blank node"},
		{"S/p & q?/^r", `1:7: a branch of "&" cannot begin with a backward step`},
		{"S/^{p ^ q}", `1:5: a branch of "^" cannot begin with a backward step`},
		{"S/p\xff", "1:4: the text is not UTF-8"},
		{"S/" + strings.Repeat("{", 100), "nested more than 64 deep"},
		{"S/p" + strings.Repeat("*", 100), "nested more than 64 deep"},
		{"S" + strings.Repeat("/p", 1001), "more than 1000 steps"},
		{"S" + strings.Repeat("/p[q]", 501), "more than 1000 steps and filters"},
	} {
		_, err := evaltree.Parse(query.text, options)
		if !errors.As(err, new(*syntax.Error)) || !strings.Contains(err.Error(), query.message) {
			t.Errorf("%.40q: got %v, want %s", query.text, err, query.message)
		}
	}
}

func TestExplain(t *testing.T) {
	want := `/ in sequence
├── 0 :S
├── 1 :Pickaxe
└── * zero or more
    └── / in sequence
        ├── 2 :obtainedBy
        └── [!:rarity] filter
            └── 3 :hasInput
`
	if got := parse(t, "S/Pickaxe/{obtainedBy/hasInput[!rarity]}*").Explain(); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestLeavesWithOneFutureShareAPosition(t *testing.T) {
	path := parse(t, "S/{p|q}*/r")
	if path.After(0) != path.After(1) || path.After(1) != path.After(2) || path.After(2) == path.After(3) {
		t.Error("want one position after S, p and q, and another after r")
	}
}

func FuzzParse(f *testing.F) {
	for _, query := range validQueries {
		f.Add(query.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		path, err := evaltree.Parse(text, options)
		if mistake := new(*syntax.Error); errors.As(err, mistake) {
			if !strings.HasSuffix((*mistake).Excerpt(), "^") {
				t.Fatalf("no caret for %q", text)
			}
			return
		}
		again, err := evaltree.Parse(path.String(), syntax.Options{MaxNesting: 4 * syntax.MaxNesting})
		if err != nil || again.String() != path.String() || dump(again, again.Root) != dump(path, path.Root) {
			t.Fatalf("%q printed as %q, which reads back as %v, %v", text, path, again, err)
		}
	})
}
