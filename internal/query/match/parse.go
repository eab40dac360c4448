package match

import (
	"slices"
	"strconv"
	"strings"

	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
)

// Parse reads a MATCH query. Its error is a *syntax.Error.
func Parse(text string, options syntax.Options) (*Query, error) {
	p := parser{Scanner: syntax.NewScanner(text, options), query: &Query{steps: make([]evaltree.Step, 1)}}
	p.statement()
	if err := p.Err(); err != nil {
		return nil, err
	}
	return p.query, nil
}

type parser struct {
	*syntax.Scanner
	query *Query
}

func (p *parser) statement() {
	q := p.query
	p.Declarations()
	q.Prefixes = p.Prefixes()
	p.ExpectWord("MATCH")
	q.selector = p.selector()
	if q.restrictor = p.restrictor(); q.restrictor == inherited {
		q.restrictor = anyWalk
	}
	patternOffset := p.Offset()
	p.pattern()
	p.clauses()
	if p.Err() != nil {
		return
	}
	var err error
	if q.fetch, err = planFetch(q); err != nil {
		p.FailAt(patternOffset, "the pattern and the properties that are read along it make too long a walk")
	}
}

func (p *parser) selector() selector {
	everything := selector{partitions: all, groups: all, paths: all}
	perPair := everything
	perPair.bySource, perPair.byTarget = true, true
	switch {
	case p.AcceptWord("ANY"):
		perPair.paths = 1
		if p.AcceptWord("SHORTEST") {
			perPair.order = []string{"PATH"}
		}
	case p.AcceptWord("SHORTEST"):
		perPair.paths, perPair.order = p.number("how many paths to keep"), []string{"PATH"}
	case p.AcceptWord("ALL"):
		if p.Word() == "PARTITIONS" {
			return p.projection(all)
		}
		if !p.AcceptWord("SHORTEST") {
			return everything
		}
		perPair.byLength, perPair.groups, perPair.order = true, 1, []string{"GROUP"}
	default:
		return p.projection(p.number(`a selector (ALL, ANY, ANY SHORTEST, ALL SHORTEST, SHORTEST k, or "n PARTITIONS …")`))
	}
	return perPair
}

func (p *parser) projection(partitions int) selector {
	p.ExpectWord("PARTITIONS")
	return selector{partitions: partitions, groups: p.countOf("GROUPS"), paths: p.countOf("PATHS")}
}

func (p *parser) countOf(unit string) int {
	count := all
	if !p.AcceptWord("ALL") {
		count = p.number("ALL or a number of " + unit)
	}
	p.ExpectWord(unit)
	return count
}

func isNumber(word string) bool { return word != "" && strings.Trim(word, "0123456789") == "" }

// number takes a whole number from 1.
func (p *parser) number(what string) int {
	word := p.Word()
	if !isNumber(word) {
		p.Expected(what)
		return 1
	}
	n, err := strconv.ParseInt(word, 10, 32)
	if err != nil || n == 0 {
		p.FailAt(p.Offset(), "expected a number from 1 to 2147483647, found %s", word)
	}
	p.Accept(word)
	return int(n)
}

func (p *parser) restrictor() restrictor {
	for _, r := range []restrictor{anyWalk, trail, acyclic, simple, shortest} {
		if p.AcceptWord(string(r)) {
			return r
		}
	}
	return inherited
}

func (p *parser) identifier(what string) string {
	word := p.Word()
	if word == "" {
		p.Expected(what)
	}
	p.Accept(word)
	return word
}

func (p *parser) clauses() {
	expected := "WHERE, GROUP BY, ORDER BY or the end"
	if p.AcceptWord("WHERE") {
		p.query.condition = p.disjunction()
		expected = "AND, OR, GROUP BY, ORDER BY or the end"
	}
	s := &p.query.selector
	if p.AcceptWord("GROUP") {
		keys := p.keys("SOURCE", "TARGET", "LENGTH")
		s.bySource, s.byTarget = slices.Contains(keys, "SOURCE"), slices.Contains(keys, "TARGET")
		// ALL SHORTEST has no meaning without its groups.
		s.byLength = s.byLength || slices.Contains(keys, "LENGTH")
		expected = "ORDER BY or the end"
	}
	if p.AcceptWord("ORDER") {
		s.order = p.keys("PARTITION", "GROUP", "PATH")
		expected = "the end"
	}
	if !p.AtEnd() {
		p.Expected(expected)
	}
}

// keys takes BY and one or more of the words, in their order, with or without commas.
func (p *parser) keys(words ...string) (taken []string) {
	p.ExpectWord("BY")
	needed := true
	for _, word := range words {
		if p.AcceptWord(word) {
			taken = append(taken, word)
			needed = p.Accept(",")
		}
	}
	if needed || slices.Contains(words, p.Word()) {
		p.Expected("any of " + strings.Join(words, ", ") + ", once each and in that order")
	}
	return taken
}
