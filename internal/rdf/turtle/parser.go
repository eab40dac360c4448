package turtle

import (
	"strconv"

	"pets/internal/rdf"
)

// parser holds the grammar of statements; names.go and literals.go hold that
// of single terms.
type parser struct {
	input
	dialect  Dialect
	base     string
	scope    string
	prefixes rdf.Prefixes
	supplied rdf.Prefixes
	emit     func(rdf.Triple) error

	depth     int
	anonymous int    // blank nodes without a label so far
	spelling  []byte // of the term being read
	recent    *recentTerms
}

func (p *parser) document() {
	for p.next() != endOfInput {
		switch {
		case p.dialect.isLineBased():
			p.line()
		case p.directive():
		case p.dialect == TriG && p.next() == '{':
			p.graph()
		case p.dialect == TriG && p.acceptKeyword("GRAPH"):
			p.graphName()
			p.graph()
		default:
			p.statement()
		}
	}
}

// line reads a statement of N-Triples or N-Quads.
func (p *parser) line() {
	subject := p.node("a subject")
	predicate := p.iri("a predicate")
	var object rdf.Term
	if p.next() == '"' {
		object = p.quotedLiteral()
	} else {
		object = p.node("an object")
	}
	if p.dialect == NQuads && p.next() != '.' {
		p.node(`a graph's name or "."`)
	}
	p.expect('.', `"."`)
	p.add(subject, predicate, object)
}

func (p *parser) directive() bool {
	switch {
	case p.acceptAtWord("@prefix"):
		p.prefixDeclaration()
		p.expect('.', `"." after @prefix`)
	case p.acceptAtWord("@base"):
		p.base = p.declaredIRI()
		p.expect('.', `"." after @base`)
	case p.acceptKeyword("PREFIX"):
		p.prefixDeclaration()
	case p.acceptKeyword("BASE"):
		p.base = p.declaredIRI()
	default:
		return false
	}
	return true
}

func (p *parser) prefixDeclaration() {
	p.next()
	length := p.wordLength()
	if p.at(length) != ':' {
		p.expected(`a prefix and ":"`)
		return
	}
	prefix := string(p.bytes(0, length))
	p.take(length + 1)
	p.prefixes[prefix] = p.declaredIRI()
}

func (p *parser) declaredIRI() string {
	if p.next() != '<' {
		p.expected("an IRI in <…>")
	}
	return p.bracketedIRI().Value()
}

func (p *parser) statement() {
	isList := p.next() == '('
	subject, described := p.subject()
	if p.dialect == TriG && !isList && !described && p.next() == '{' {
		p.graph()
		return
	}
	p.propertiesAfter(subject, described)
	p.expect('.', `".", ";" or ","`)
}

func (p *parser) graphName() {
	if p.accept('[') {
		p.expect(']', `"]"`)
	} else {
		p.node("a graph's name")
	}
}

func (p *parser) graph() {
	p.expect('{', `"{"`)
	for p.next() != '}' {
		p.propertiesAfter(p.subject())
		if !p.accept('.') {
			break
		}
	}
	p.expect('}', `".", ";", "," or "}"`)
}

// subject also reports whether it came with properties, as in [ :p :o ].
func (p *parser) subject() (subject rdf.Term, described bool) {
	switch p.next() {
	case '[':
		return p.anonymousNode()
	case '(':
		return p.list(), false
	default:
		return p.node("a subject"), false
	}
}

func (p *parser) propertiesAfter(subject rdf.Term, described bool) {
	if !described || !p.seesEndOfProperties() {
		p.properties(subject)
	}
}

func (p *parser) seesEndOfProperties() bool {
	c := p.next()
	return c == '.' || c == ']' || c == '}' || c == endOfInput
}

func (p *parser) properties(subject rdf.Term) {
	for {
		predicate := p.predicate()
		for more := true; more; more = p.accept(',') {
			p.add(subject, predicate, p.object())
		}
		if p.next() != ';' {
			return
		}
		for p.next() == ';' {
			p.take(1)
		}
		if p.seesEndOfProperties() {
			return
		}
	}
}

func (p *parser) predicate() rdf.Term {
	if p.acceptWord("a") {
		return rdf.Type
	}
	return p.iri("a predicate")
}

func (p *parser) object() rdf.Term {
	switch c := p.next(); {
	case c == '[':
		node, _ := p.anonymousNode()
		return node
	case c == '(':
		return p.list()
	case c == '"' || c == '\'':
		return p.quotedLiteral()
	case isDigit(c) || c == '+' || c == '-' || c == '.':
		return p.number()
	case p.acceptWord("true"):
		return rdf.True
	case p.acceptWord("false"):
		return rdf.False
	default:
		return p.node("an object")
	}
}

func (p *parser) anonymousNode() (node rdf.Term, described bool) {
	p.enter()
	node = p.newBlank()
	if described = p.next() != ']'; described {
		p.properties(node)
	}
	p.expect(']', `"]", ";" or ","`)
	p.depth--
	return node, described
}

func (p *parser) list() rdf.Term {
	p.enter()
	head, last := rdf.Nil, rdf.Term("")
	for p.next() != ')' && p.next() != endOfInput {
		cell := p.newBlank()
		if last == "" {
			head = cell
		} else {
			p.add(last, rdf.Rest, cell)
		}
		p.add(cell, rdf.First, p.object())
		last = cell
	}
	p.expect(')', `")"`)
	if last != "" {
		p.add(last, rdf.Rest, rdf.Nil)
	}
	p.depth--
	return head
}

// enter takes an opening bracket.
func (p *parser) enter() {
	if p.depth++; p.depth > maxNesting {
		p.failAt(0, "nested more than %d deep", maxNesting)
	}
	p.take(1)
}

// newBlank cannot clash with a labelled node, which has "_" after the scope.
func (p *parser) newBlank() rdf.Term {
	p.anonymous++
	return rdf.Blank(p.scope + "-" + strconv.Itoa(p.anonymous))
}

func (p *parser) add(subject, predicate, object rdf.Term) {
	if p.err != nil {
		return
	}
	if err := p.emit(rdf.Triple{S: subject, P: predicate, O: object}); err != nil {
		p.stop(err)
	}
}
