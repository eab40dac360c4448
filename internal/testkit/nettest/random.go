package nettest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"pets/internal/rdf"
)

var predicates = []string{"p", "q", "r"}

// RandomGraph has cycles, loops and a few numbers, on the nodes n0, n1 and so on.
func RandomGraph(random *rand.Rand, nodes int) (triples []rdf.Triple) {
	for range nodes + random.IntN(2*nodes) {
		triple := rdf.Triple{S: RandomNode(random, nodes), P: Name(pick(random, predicates)), O: RandomNode(random, nodes)}
		if random.IntN(6) == 0 {
			triple.O = number(random.IntN(4))
		}
		triples = append(triples, triple)
	}
	slices.SortFunc(triples, rdf.Triple.Compare)
	return slices.Compact(triples)
}

// RandomNode picks one of a RandomGraph's nodes.
func RandomNode(random *rand.Rand, nodes int) rdf.Term {
	return Name(fmt.Sprint("n", random.IntN(nodes)))
}

func number(value int) rdf.Term { return rdf.Typed(strconv.Itoa(value), rdf.XSDInteger) }

func pick[T any](random *rand.Rand, from []T) T { return from[random.IntN(len(from))] }

// Expression is a path, in a form that owes nothing to the real parser.
type Expression struct {
	operator string // "step", "!", "[", "inverse", or the operator's symbol
	parts    []*Expression

	predicate  string // of a step or filter; what "!" leaves, or "" for "."
	comparison string // of a filter: "", "!", or an operator
	value      int

	backward bool // set by oriented
	parent   *Expression
}

// Sets of operators to draw from. One that is listed twice is twice as likely.
var (
	CoreOperators    = []string{"/", "/", "*", "*", "|", "&", "^"}
	ForwardOperators = append([]string{"+", "?", "!"}, CoreOperators...)
	AllOperators     = append([]string{"inverse", "inverse", "[", "["}, ForwardOperators...)
)

// RandomExpression returns a path that the language accepts.
func RandomExpression(random *rand.Rand, operators []string) *Expression {
	for {
		if e := randomExpression(random, operators, 1+random.IntN(4)); !e.oriented(false).isRefused() {
			return e
		}
	}
}

func randomExpression(random *rand.Rand, operators []string, depth int) *Expression {
	e := &Expression{operator: "step", predicate: pick(random, predicates)}
	if depth == 0 || random.IntN(8) == 0 {
		return e
	}
	parts := 1
	switch e.operator = pick(random, operators); e.operator {
	case "!":
		parts, e.predicate = 0, pick(random, []string{"", e.predicate})
	case "[":
		e.comparison, e.value = pick(random, []string{"", "", "!", "!", "=", "!=", "<", "<=", ">", ">="}), random.IntN(4)
	case "/", "|", "&", "^":
		parts = 2 + random.IntN(5)/4
	}
	for range parts {
		e.parts = append(e.parts, randomExpression(random, operators, depth-1))
	}
	return e
}

func (e *Expression) String() string {
	parts := make([]string, len(e.parts))
	for i, part := range e.parts {
		if parts[i] = part.String(); len(part.parts) > 0 {
			parts[i] = "{" + parts[i] + "}"
		}
	}
	switch {
	case e.operator == "step":
		return e.predicate
	case e.operator == "!" && e.predicate == "":
		return "."
	case e.operator == "!":
		return "!" + e.predicate
	case e.operator == "inverse":
		return "^" + parts[0]
	case e.operator == "[" && len(e.comparison) > 0 && e.comparison != "!":
		return fmt.Sprintf("%s[%s %s %d]", parts[0], e.predicate, e.comparison, e.value)
	case e.operator == "[":
		return parts[0] + "[" + e.comparison + e.predicate + "]"
	case len(parts) == 1:
		return parts[0] + e.operator
	default:
		return strings.Join(parts, e.operator)
	}
}

// oriented returns a copy with no inverse in it, in which a filter is a part of
// a sequence that takes no edge.
func (e *Expression) oriented(backward bool) *Expression {
	if e.operator == "inverse" {
		return e.parts[0].oriented(!backward)
	}
	copied := *e
	copied.backward, copied.parts = backward, nil
	for _, part := range e.parts {
		copied.parts = append(copied.parts, part.oriented(backward))
	}
	if e.operator == "[" {
		test := copied
		test.parts = nil
		copied = Expression{operator: "/", parts: []*Expression{copied.parts[0], &test}}
	}
	if copied.operator == "/" && backward {
		slices.Reverse(copied.parts)
	}
	for _, part := range copied.parts {
		part.parent = &copied
	}
	return &copied
}

// isRefused reports whether a branch of & or ^ could begin backward.
func (e *Expression) isRefused() bool {
	if e.operator == "&" || e.operator == "^" {
		steps, _ := (*naiveWalk)(nil).first(e, "")
		if slices.ContainsFunc(steps, func(step *Expression) bool { return step.backward }) {
			return true
		}
	}
	return slices.ContainsFunc(e.parts, (*Expression).isRefused)
}

// Braid is a line of nodes from n0 with shortcuts here and there, and the
// expression that walks all of it.
func Braid(random *rand.Rand, length int) (triples []rdf.Triple, star *Expression) {
	for i := range length {
		for _, stride := range []int{1, 2 + random.IntN(3)}[:1+random.IntN(2)] {
			triples = append(triples, rdf.Triple{S: Name(fmt.Sprint("n", i)), P: Name("p"), O: Name(fmt.Sprint("n", i+stride))})
		}
	}
	return triples, &Expression{operator: "*", parts: []*Expression{{operator: "step", predicate: "p"}}}
}
