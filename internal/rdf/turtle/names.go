package turtle

import (
	"bytes"
	"cmp"
	"strings"
	"unicode/utf8"

	"pets/internal/rdf"
)

const escapableInName = "_~.-!$&'()*+,;=/?#@%"

var (
	plainInIRI  = bytesWhere(func(c byte) bool { return c < utf8.RuneSelf && rdf.AllowedInIRI(c) })
	plainInName = bytesWhere(func(c byte) bool { return c < utf8.RuneSelf && rdf.IsNameChar(rune(c)) })
)

// node reads an IRI or a labelled blank node.
func (p *parser) node(role string) rdf.Term {
	if p.next() == '_' && p.at(1) == ':' {
		return p.labelledBlank()
	}
	return p.iri(role)
}

func (p *parser) iri(role string) rdf.Term {
	if p.next() == '<' {
		return p.bracketedIRI()
	}
	if length := p.wordLength(); p.at(length) == ':' && !p.dialect.isLineBased() {
		return p.prefixedName(length)
	}
	p.expected(role)
	return ""
}

func (p *parser) bracketedIRI() rdf.Term {
	end := p.span(1, plainInIRI)
	if p.at(end) == '>' && HasScheme(p.bytes(1, end)) {
		term := p.recent.term(p.bytes(0, end+1))
		p.take(end + 1)
		return term
	}
	iri, length := p.unusualIRI()
	if !HasScheme(iri) {
		iri = p.absolute(iri)
	}
	p.take(length)
	return rdf.IRI(iri)
}

// unusualIRI reads one that is relative, has escapes or goes beyond ASCII.
func (p *parser) unusualIRI() (iri string, length int) {
	var text []byte
	for at := 1; p.at(at) != '>'; {
		r, size := p.runeAt(at)
		if r == '\\' && p.at(at+1)|lowerCase == 'u' {
			r, size = p.escapeAt(at)
		}
		if r < utf8.RuneSelf && (r == endOfInput || !rdf.AllowedInIRI(byte(r))) {
			p.failInIRI(at, r)
			return "", 0
		}
		text, at = utf8.AppendRune(text, r), at+size
		length = at - 1
	}
	return string(text), length + len("<>")
}

func (p *parser) failInIRI(offset int, r rune) {
	switch {
	case r == endOfInput || r == '\n' || r == '\r':
		p.failAt(offset, `expected ">" to close the IRI`)
	case r == '<' && offset == 1:
		p.failAt(0, `"<<" starts a triple term of RDF 1.2, which is not supported`)
	default:
		p.failAt(offset, "an IRI cannot hold %q: write it as %%%02X", r, r)
	}
}

func (p *parser) absolute(relative string) string {
	switch {
	case p.dialect.isLineBased():
		p.failAt(0, "<%.80s> is a relative IRI, which only Turtle and TriG allow", relative)
	case p.base == "":
		p.failAt(0, "<%.80s> is a relative IRI: declare @base, or pass --base", relative)
	}
	return Resolve(p.base, relative)
}

func (p *parser) prefixedName(prefixLength int) rdf.Term {
	namespace, declared := p.prefixes[string(p.bytes(0, prefixLength))]
	if !declared {
		namespace = p.undeclared(prefixLength)
	}
	end := p.localNameEnd(prefixLength + 1)
	p.spelling = append(append(p.spelling[:0], '<'), namespace...)
	// An escape stands for the character after its backslash.
	for part := range bytes.SplitSeq(p.bytes(prefixLength+1, end), []byte{'\\'}) {
		p.spelling = append(p.spelling, part...)
	}
	p.spelling = append(p.spelling, '>')
	p.take(end)
	return p.recent.term(p.spelling)
}

// undeclared returns a prefix's namespace if it was supplied, and else fails.
func (p *parser) undeclared(prefixLength int) string {
	prefix := string(p.bytes(0, prefixLength))
	switch namespace := p.supplied[prefix]; {
	case p.at(prefixLength+1) == '/':
		p.failAt(0, "a full IRI goes in angle brackets: <%.80s://…>", prefix)
	case IsAbsolute(namespace):
		p.prefixes[prefix] = namespace
		return namespace
	default:
		namespace = cmp.Or(rdf.BuiltinPrefixes()[prefix], "…")
		p.failAt(0, "the prefix %.80q is not declared: add a line @prefix %.80s: <%s> . or pass --prefix %.80[2]s=%[3]s", prefix+":", prefix, namespace)
	}
	return ""
}

// localNameEnd leaves out final dots, which belong to the statement.
func (p *parser) localNameEnd(start int) int {
	if r, _ := p.runeAt(start); !rdf.IsNameStart(r) && r != ':' && r != '%' && r != '\\' {
		return start
	}
	for end := start; ; {
		end = p.nameEnd(end)
		at := end
		for p.at(at) == '.' {
			at++
		}
		size := p.punctuationAt(at)
		if size == 0 {
			return end
		}
		end = at + size
	}
}

// punctuationAt measures a colon or an escape in a local name.
func (p *parser) punctuationAt(offset int) int {
	switch p.at(offset) {
	case ':':
		return 1
	case '%':
		if isHex(p.at(offset+1)) && isHex(p.at(offset+2)) {
			return len("%20")
		}
		p.failAt(offset, `"%%" in a name needs two hexadecimal digits after it`)
	case '\\':
		if strings.IndexByte(escapableInName, byte(p.at(offset+1))) >= 0 {
			return len(`\.`)
		}
		p.failAt(offset, "a backslash in a name may only come before one of %s", escapableInName)
	}
	return 0
}

func (p *parser) labelledBlank() rdf.Term {
	start := len("_:")
	if r, _ := p.runeAt(start); !rdf.IsNameStart(r) {
		p.failAt(start, `expected a label after "_:"`)
	}
	end := p.nameEnd(start)
	p.spelling = append(append(append(p.spelling[:0], "_:"...), p.scope...), '_')
	p.spelling = append(p.spelling, p.bytes(start, end)...)
	p.take(end)
	return p.recent.term(p.spelling)
}

// nameEnd passes name characters, and dots that have one after them.
func (p *parser) nameEnd(start int) int {
	for end, at := start, start; ; {
		if after := p.span(at, plainInName); after > at {
			end, at = after, after
		}
		switch r, size := p.runeAt(at); {
		case r == '.':
			at++
		case r >= utf8.RuneSelf && rdf.IsNameChar(r):
			at += size
			end = at
		default:
			return end
		}
	}
}

// wordLength measures a prefix or a keyword.
func (p *parser) wordLength() int {
	if r, _ := p.runeAt(0); !rdf.IsNameLetter(r) {
		return 0
	}
	return p.nameEnd(0)
}

// acceptWord takes a word that is not just the start of a name.
func (p *parser) acceptWord(word string) bool {
	return p.next() == int(word[0]) && string(p.bytes(0, len(word))) == word && p.acceptKeyword(word)
}

// acceptKeyword is acceptWord in either case.
func (p *parser) acceptKeyword(word string) bool {
	if p.next()|lowerCase != int(word[0])|lowerCase || p.wordLength() != len(word) || p.at(len(word)) == ':' ||
		!strings.EqualFold(string(p.bytes(0, len(word))), word) {
		return false
	}
	p.take(len(word))
	return true
}

func (p *parser) acceptAtWord(word string) bool {
	if p.next() != '@' || string(p.bytes(0, p.span(1, letters))) != word {
		return false
	}
	p.take(len(word))
	return true
}
