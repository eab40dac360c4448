package syntax

import (
	"regexp"
	"strings"

	"pets/internal/rdf"
)

var (
	languageSuffix = regexp.MustCompile(`^@[a-zA-Z]+(-[a-zA-Z0-9]+)*`)

	// bareLiterals are tried in order, the longest form first.
	bareLiterals = []struct {
		form     *regexp.Regexp
		datatype rdf.Term
	}{
		{regexp.MustCompile(`^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d)?`), rdf.XSDDateTime},
		{regexp.MustCompile(`^\d{4}-\d\d-\d\d`), rdf.XSDDate},
		{regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)[eE][+-]?\d+`), rdf.XSDDouble},
		{regexp.MustCompile(`^[+-]?\d*\.\d+`), rdf.XSDDecimal},
		{regexp.MustCompile(`^[+-]?\d+`), rdf.XSDInteger},
		{regexp.MustCompile(`^(true|false)`), rdf.XSDBoolean},
	}
)

// Term takes a name or a literal: a quoted string with an optional language
// or datatype, or a bare number, date, true or false.
func (s *Scanner) Term() rdf.Term {
	if s.SeesString() {
		return s.quotedLiteral()
	}
	rest := s.Rest()
	for _, bare := range bareLiterals {
		// A longer name wins: 7zip is a name, not a number and then a name.
		if text := bare.form.FindString(rest); text != "" && len(text) >= nameLength(rest) {
			s.offset += len(text)
			return rdf.Typed(text, bare.datatype)
		}
	}
	if !s.SeesName() {
		s.Expected("a name or a literal")
	}
	return s.Name()
}

// Value is Term for what data is compared with. A bare 00417 is text, as it is in a table.
func (s *Scanner) Value() rdf.Term {
	isBare := !s.SeesString()
	term := s.Term()
	if datatype := term.Datatype(); isBare && (datatype == rdf.XSDInteger || datatype == rdf.XSDDecimal) && rdf.IsCode(term.Value()) {
		return rdf.Text(term.Value())
	}
	return term
}

// Node is Value for a node. It also returns the term to use where edges must
// lead out of the node: no literal has any, so there a bare 4711 is a name.
func (s *Scanner) Node() (value, subject rdf.Term) {
	isBare := !s.SeesString()
	value = s.Value()
	namespace, known := s.options.Prefixes[""]
	if isBare && known && value.IsLiteral() && value.Datatype() != rdf.XSDBoolean {
		return value, rdf.IRI(namespace + value.Value())
	}
	return value, value
}

// SeesString reports whether a quoted string comes next.
func (s *Scanner) SeesString() bool { return s.Sees(`"`) || s.Sees(`'`) }

// Quoted takes a string in single or double quotes, and returns its value.
func (s *Scanner) Quoted() string {
	if !s.SeesString() {
		s.Expected("a string in quotes")
		return ""
	}
	rest := s.Rest()
	end := 1
	for ; end < len(rest) && rest[end] != rest[0] && rest[end] != '\n'; end++ {
		if rest[end] == '\\' {
			end++
		}
	}
	if end >= len(rest) || rest[end] == '\n' {
		s.FailAt(s.offset, "this string has no closing quote")
		return ""
	}
	value, err := rdf.Unescape(rest[1:end])
	if err != nil {
		s.FailAt(s.offset, "%v", err)
	}
	s.offset += end + 1
	return value
}

func (s *Scanner) quotedLiteral() rdf.Term {
	value := s.Quoted()
	after := s.text[s.offset:]
	if tag := languageSuffix.FindString(after); tag != "" {
		s.offset += len(tag)
		return rdf.Tagged(value, tag[1:])
	}
	if strings.HasPrefix(after, "^^") {
		s.offset += len("^^")
		return rdf.Typed(value, s.Name())
	}
	return rdf.Text(value)
}

// ParseTerm reads a text that is one name or literal and nothing else.
func ParseTerm(text string, options Options) (rdf.Term, error) {
	s := NewScanner(text, options)
	term := s.Term()
	if !s.AtEnd() {
		s.Expected("the end")
	}
	return term, s.Err()
}
