package reshape

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
)

const comment = "--"

var keywords = strings.Fields("READ AS WHERE AND OR IF THEN ELSE END CHANGE INSERT DROP SUBJ PRED OBJ True False")

type parser struct {
	*syntax.Scanner
	text     string
	base     string
	files    map[string]*file // nil until they are loaded
	declared rdf.Prefixes

	scope    []*context
	disputed map[string]bool // prefixes on which the files in scope differ
	sought   []*node
	written  map[rdf.Term]bool // by the actions so far
	own      *context          // of the IF being read, once it has named one
	joins    []*node           // of the item being read
	warnings []*syntax.Error
}

func parse(text string, options Options, files map[string]*file) (*script, error) {
	scanner := syntax.NewScanner(text, syntax.Options{Prefixes: options.Files.Prefixes, Comment: comment, InventPrefixes: files == nil})
	scanner.Declarations()
	p := &parser{Scanner: scanner, text: text, base: options.Files.Base, files: files, declared: scanner.Prefixes().Over(nil)}
	parsed := &script{text: text, prefixes: p.declared}
	for more := true; more; more = p.acceptKeyword("AND") {
		parsed.reads = append(parsed.reads, p.read())
	}
	parsed.warnings = p.warnings
	switch {
	case p.AtEnd():
	case p.Sees("/") && len(parsed.reads[len(parsed.reads)-1].items) == 0:
		p.FailAt(p.Offset(), `a path with "/" in it goes in quotes`)
	case len(parsed.reads[len(parsed.reads)-1].items) == 0:
		p.Expected("a file, WHERE, AND READ or the end")
	default:
		p.Expected("AND or the end")
	}
	return parsed, p.Err()
}

func (p *parser) read() *read {
	p.expectKeyword("READ")
	p.scope = []*context{p.context()}
	for p.seesFile() {
		p.scope = append(p.scope, p.context())
	}
	if p.files != nil {
		p.bindFiles()
	}
	p.sought, p.written = nil, map[rdf.Term]bool{}
	r := &read{contexts: p.scope}
	for more := p.acceptKeyword("WHERE"); more; more = !p.seesAndThen("READ") && p.acceptKeyword("AND") {
		r.items = append(r.items, p.items()...)
	}
	r.sought = p.sought
	return r
}

func (p *parser) seesFile() bool { return p.SeesString() || p.seesOwnWord() }

func (p *parser) seesOwnWord() bool { return p.word() != "" && !slices.Contains(keywords, p.word()) }

func (p *parser) context() *context {
	c := &context{offset: p.Offset()}
	if p.SeesString() {
		c.path = p.Quoted()
	} else {
		c.path = p.ownWord("a file")
	}
	if strings.EqualFold(c.path, "where") && len(p.scope) > 0 && placeForm.MatchString(p.Rest()) {
		p.FailAt(c.offset, "keywords are in capitals: WHERE")
	}
	if c.path == "" {
		p.FailAt(c.offset, "a file's name cannot be empty")
	}
	c.name, _, _ = strings.Cut(filepath.Base(c.path), ".")
	if p.acceptKeyword("AS") {
		c.name = p.ownWord("a name for the file")
	}
	return c
}

// bindFiles gives the contexts their triples, and the scanner their prefixes.
func (p *parser) bindFiles() {
	ofFiles := rdf.Prefixes{}
	p.disputed = map[string]bool{}
	for _, c := range p.scope {
		c.triples = p.files[c.path].triples
		for prefix, namespace := range p.files[c.path].prefixes {
			if other, seen := ofFiles[prefix]; seen && other != namespace && p.declared[prefix] == "" {
				p.disputed[prefix] = true
			}
			ofFiles[prefix] = namespace
		}
	}
	clear(p.Prefixes())
	maps.Copy(p.Prefixes(), p.declared.OverData(ofFiles))
}

// items reads an IF, or a run of bare conditions.
func (p *parser) items() (items []item) {
	if p.acceptKeyword("IF") {
		p.own, p.joins = nil, nil
		it := item{branch: p.branch()}
		if it.joins = p.joins; p.own != nil {
			it.contexts = []*context{p.own}
		}
		return []item{it}
	}
	for _, condition := range p.condition().conjuncts(nil) {
		items = append(items, filterBy(condition))
	}
	return items
}

func filterBy(condition *node) item {
	it := item{condition: condition}
	for _, n := range condition.comparisons(nil) {
		if n.context != nil && !slices.Contains(it.contexts, n.context) {
			it.contexts = append(it.contexts, n.context)
		}
		if n.isJoin() {
			it.joins = append(it.joins, n)
		}
	}
	return it
}

// branch reads what follows IF.
func (p *parser) branch() *branch {
	p.Enter()
	defer p.Leave()
	b := &branch{condition: p.condition()}
	for _, n := range b.condition.comparisons(nil) {
		p.requireOwn(n)
		if n.isJoin() {
			p.joins = append(p.joins, n)
		}
	}
	p.expectKeyword("THEN")
	b.then = p.actions()
	allowed := "AND, ELSE or END"
	if p.acceptKeyword("ELSE") {
		b.otherwise, allowed = p.actions(), "AND or END"
	}
	if !p.acceptKeyword("END") {
		p.Expected(allowed)
	}
	return b
}

// requireOwn makes the first context that an IF names its own.
func (p *parser) requireOwn(n *node) {
	if p.own == nil {
		p.own = n.context
	}
	if n.context == nil || n.context == p.own {
		return
	}
	for n.left != nil {
		if n.left.context != nil {
			n = n.left
		} else {
			n = n.right
		}
	}
	p.FailAt(n.offset, "this IF acts on %s, so it cannot use %s here", p.own.name, n.context.name)
}

func (p *parser) actions() (actions []action) {
	for more := true; more; more = p.acceptKeyword("AND") {
		a := action{verb: p.word()}
		switch {
		case p.acceptKeyword("DROP"):
		case p.acceptKeyword("IF"):
			a.branch = p.branch()
		case p.acceptKeyword("CHANGE"), p.acceptKeyword("INSERT"):
			a.operand = [3]*node{p.actionName("subject"), p.actionName("predicate"), p.value(p.sum())}
			for _, operand := range a.operand {
				p.requireOwn(operand)
				p.written[operand.term] = true
			}
		default:
			p.Expected("CHANGE, INSERT, DROP or IF")
		}
		actions = append(actions, a)
	}
	return actions
}

// actionName takes no operator after it, or "PRED -1" would be a subtraction.
func (p *parser) actionName(place string) *node {
	n := p.operand()
	if n.kind > object || n.kind == constant && !n.term.IsIRI() || place == "subject" && p.seenAmong("+", "-") != "" || p.Sees("*") || p.Sees("/") {
		p.FailAt(n.offset, "the %s of an action must be an IRI", place)
	}
	return n
}

// word is Scanner.Word, except that a comment may touch it.
func (p *parser) word() string {
	word, _, _ := strings.Cut(p.Word(), comment)
	return word
}

func (p *parser) ownWord(what string) string {
	if !p.seesOwnWord() {
		p.Expected(what)
	}
	word := p.word()
	p.Accept(word)
	return word
}

func (p *parser) acceptKeyword(keyword string) bool { return p.word() == keyword && p.Accept(keyword) }

func (p *parser) expectKeyword(keyword string) {
	if !p.acceptKeyword(keyword) {
		p.Expected(keyword)
	}
}

// seesAndThen looks past an AND, on a copy of the scanner.
func (p *parser) seesAndThen(keywords ...string) bool {
	scanner := *p.Scanner
	ahead := parser{Scanner: &scanner}
	return ahead.acceptKeyword("AND") && slices.Contains(keywords, ahead.word())
}
