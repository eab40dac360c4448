package type1

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"pets/internal/evaltree"
	"pets/internal/lang/syntax"
	"pets/internal/protocol"
	"pets/internal/rdf"
	"pets/internal/traverse"
)

// pathText is a path in words that the first implementation reads rightly.
type pathText struct {
	names  rdf.Shortener
	start  rdf.Term
	steps  string      // all that follows the start
	leaves map[int]int // from our numbers to those of the text
	count  int
	err    error
}

func newPathText(path *evaltree.Path, earliestLeaf int) *pathText {
	t := &pathText{names: rdf.BuiltinPrefixes().Shortener(), start: path.Start, leaves: map[int]int{0: 0}}
	t.steps = t.sequence(t.items(path, path.Root))
	if t.err == nil && sharesPredicateWithOne(path, earliestLeaf) {
		t.refuse("its edges would not show whether a branch of ^ was the only open one")
	}
	return t
}

// sharesPredicateWithOne reports whether, in what follows a leaf, a predicate
// under ^ is used twice. The replay could then take an edge that the other use
// brought back for the only open branch.
func sharesPredicateWithOne(path *evaltree.Path, after int) bool {
	uses, underOne := map[rdf.Term]int{}, map[rdf.Term]bool{}
	var count func(n *evaltree.Node, inOne, inGroup bool)
	count = func(n *evaltree.Node, inOne, inGroup bool) {
		if n.Op == evaltree.OpStep && (inGroup || n.Leaf > after) {
			predicate := path.Steps[n.Leaf].Predicates[0]
			uses[predicate]++
			underOne[predicate] = underOne[predicate] || inOne
		}
		for _, child := range n.Children {
			count(child, inOne || n.Op == evaltree.OpOne, n != path.Root)
		}
	}
	count(path.Root, false, false)
	for predicate, times := range uses {
		if times > 1 && underOne[predicate] {
			return true
		}
	}
	return false
}

// payload spells "Query;NextNode;AlongEdge".
func (t *pathText) payload(task protocol.Task) (string, error) {
	node, err := t.name(task.Node)
	if err != nil || t.err != nil {
		return "", errors.Join(t.err, err)
	}
	start, err := t.name(t.start)
	if err != nil {
		start = node // the walk is past the start, so any name will do
	}
	return fmt.Sprintf("%s%s;%s;%d", start, t.steps, node, t.leaves[task.Leaf]), nil
}

func (t *pathText) name(term rdf.Term) (string, error) {
	prefix, local, ok := t.names.Split(term)
	if !ok {
		return "", fmt.Errorf("it knows only names with the built-in prefixes, and not %s", term)
	}
	return prefix + ":" + local, nil
}

func (t *pathText) refuse(reason string) {
	if t.err == nil {
		t.err = errors.New(reason)
	}
}

// items spells a node as the operands of a sequence.
func (t *pathText) items(path *evaltree.Path, n *evaltree.Node) (items []string) {
	if t.count > 4*evaltree.MaxLeaves {
		t.refuse("the path grows too long without +")
	}
	switch {
	case t.err != nil:
	case n.Op == evaltree.OpStart:
		return []string{""}
	case n.Op == evaltree.OpStep:
		return []string{t.leaf(path.Steps[n.Leaf], n.Leaf)}
	case n.Op == evaltree.OpSequence:
		for _, child := range n.Children {
			items = append(items, t.items(path, child)...)
		}
	case n.Op == evaltree.OpStar || n.Op == evaltree.OpPlus:
		return t.repeat(path, n)
	case operators[n.Op] != "":
		for _, child := range n.Children {
			items = append(items, t.operand(t.items(path, child)))
		}
		return []string{"{" + strings.Join(items, operators[n.Op]) + "}"}
	default:
		t.refuse("it knows no backward steps, filters or ?")
	}
	return items
}

var operators = map[evaltree.Op]string{evaltree.OpEither: "|", evaltree.OpAll: "&", evaltree.OpOne: "^"}

// repeat writes x+ as x/x*, and a repeat of a repeat as one.
func (t *pathText) repeat(path *evaltree.Path, n *evaltree.Node) (items []string) {
	atLeastOnce := true
	for ; n.Op == evaltree.OpStar || n.Op == evaltree.OpPlus; n = n.Children[0] {
		atLeastOnce = atLeastOnce && n.Op == evaltree.OpPlus
	}
	if atLeastOnce {
		items = t.items(path, n)
	}
	return append(items, t.operand(t.items(path, n))+"*")
}

func (t *pathText) leaf(step evaltree.Step, leaf int) string {
	if step.Negated {
		t.refuse("it knows neither . nor !")
		return ""
	}
	t.count++
	t.leaves[leaf] = t.count // either copy in x/x* has the same future
	name, err := t.name(step.Predicates[0])
	if err != nil {
		t.refuse(err.Error())
	}
	return name
}

func (t *pathText) operand(items []string) string {
	text := t.sequence(items)
	if strings.HasSuffix(text, "*") {
		t.refuse("it misreads a group that ends with *")
	}
	if len(items) > 1 {
		return "{" + text + "}"
	}
	return text
}

func (t *pathText) sequence(items []string) string {
	var text strings.Builder
	for i, item := range items {
		afterStar := i > 0 && strings.HasSuffix(items[i-1], "*")
		if afterStar && strings.HasSuffix(item, "*") {
			t.refuse("it misreads one * straight after another")
		}
		if i > 0 && !afterStar {
			text.WriteByte('/')
		}
		text.WriteString(item)
	}
	return text.String()
}

// parsePayload reads "Query" or "Query;NextNode;AlongEdge".
func parsePayload(payload string, options syntax.Options) (query traverse.Query, err error) {
	parts := strings.Split(payload, ";")
	leaf, notNumber := strconv.Atoi(strings.TrimSpace(parts[len(parts)-1]))
	if len(parts) < 3 || errors.Is(notNumber, strconv.ErrSyntax) {
		query.Path, err = evaltree.Parse(payload, options)
		return query, err
	}
	if query.Path, err = evaltree.Parse(strings.Join(parts[:len(parts)-2], ";"), options); err != nil {
		return query, err
	}
	options.Prefixes = query.Path.Prefixes
	node, err := syntax.ParseTerm(parts[len(parts)-2], options)
	if err != nil {
		return query, fmt.Errorf("the next node: %w", err)
	}
	query.Resume = &traverse.Resumption{Node: node, Leaf: leaf}
	return query, protocol.Task{Kind: protocol.TaskReached, Node: node, Leaf: leaf}.Check(query.Path)
}
