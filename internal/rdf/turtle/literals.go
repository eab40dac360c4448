package turtle

import (
	"strings"
	"unicode/utf8"

	"pets/internal/rdf"
)

// lowerCase is the bit that sets an ASCII letter in lower case.
const lowerCase = 0x20

var (
	digits        = bytesWhere(func(c byte) bool { return isDigit(int(c)) })
	letters       = bytesWhere(func(c byte) bool { return isLetter(int(c)) })
	inLanguageTag = bytesWhere(func(c byte) bool { return isLetter(int(c)) || isDigit(int(c)) || c == '-' })
	plainInString = bytesWhere(func(c byte) bool { return ' ' <= c && c <= '~' && !strings.ContainsRune(`"'\`, rune(c)) })
)

func isDigit(c int) bool  { return '0' <= c && c <= '9' }
func isLetter(c int) bool { return 'a' <= c|lowerCase && c|lowerCase <= 'z' }
func isHex(c int) bool    { return isDigit(c) || 'a' <= c|lowerCase && c|lowerCase <= 'f' }

func (p *parser) quotedLiteral() rdf.Term {
	value := p.quoted()
	switch {
	case p.next() == '@':
		return rdf.Tagged(value, p.languageTag())
	case p.next() == '^' && p.at(1) == '^':
		p.take(len("^^"))
		return rdf.Typed(value, p.iri("a datatype"))
	default:
		return rdf.Text(value)
	}
}

func (p *parser) languageTag() string {
	end := p.span(1, inLanguageTag)
	tag := string(p.bytes(1, end))
	if !rdf.IsLanguageTag(tag) {
		p.expected("a language tag such as @en or @en-GB")
	}
	p.take(end)
	return tag
}

// quoted reads a string between one or three quotes of either kind.
func (p *parser) quoted() string {
	quote, width := p.at(0), 1
	if p.repeats(quote, 0, 3) && !p.dialect.isLineBased() {
		width = 3
	}
	p.spelling = p.spelling[:0]
	for at := width; ; {
		end := p.span(at, plainInString)
		p.spelling = append(p.spelling, p.bytes(at, end)...)
		r, size := p.runeAt(end)
		switch {
		case p.repeats(quote, end, width):
			p.take(end + width)
			return string(p.spelling)
		case r == endOfInput || width == 1 && (r == '\n' || r == '\r'):
			p.failAt(0, "this string has no closing quote")
			return ""
		case r == '\\':
			r, size = p.escapeAt(end)
		}
		p.spelling, at = utf8.AppendRune(p.spelling, r), end+size
	}
}

func (p *parser) repeats(c, offset, count int) bool {
	for i := range count {
		if p.at(offset+i) != c {
			return false
		}
	}
	return true
}

// escapeAt reads the escape whose backslash is at an offset.
func (p *parser) escapeAt(offset int) (r rune, size int) {
	switch letter, letterSize := p.runeAt(offset + 1); letter {
	case 'u':
		size = len(`\u0000`)
	case 'U':
		size = len(`\U00000000`)
	default:
		size = 1 + letterSize
	}
	text, err := rdf.Unescape(string(p.bytes(offset, offset+size)))
	if err != nil {
		p.failAt(offset, "%v", err)
	}
	r, _ = utf8.DecodeRuneInString(text)
	return r, size
}

func (p *parser) number() rdf.Term {
	start := p.afterSign(0)
	end, datatype := p.span(start, digits), rdf.XSDInteger
	if p.at(end) == '.' && (isDigit(p.at(end+1)) || end > start && p.exponentLength(end+1) > 0) {
		end, datatype = p.span(end+1, digits), rdf.XSDDecimal
	}
	if end == start {
		p.expected("an object")
	}
	if length := p.exponentLength(end); length > 0 {
		end, datatype = end+length, rdf.XSDDouble
	}
	p.spelling = append(append(p.spelling[:0], '"'), p.bytes(0, end)...)
	p.spelling = append(append(p.spelling, `"^^`...), datatype...)
	p.take(end)
	return p.recent.term(p.spelling)
}

func (p *parser) exponentLength(offset int) int {
	if p.at(offset)|lowerCase != 'e' || !isDigit(p.at(p.afterSign(offset+1))) {
		return 0
	}
	return p.span(p.afterSign(offset+1), digits) - offset
}

func (p *parser) afterSign(offset int) int {
	if c := p.at(offset); c == '+' || c == '-' {
		return offset + 1
	}
	return offset
}
