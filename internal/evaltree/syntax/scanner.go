// Package syntax is the scanner that all the query languages share: names,
// literals, prefix declarations, and errors that know their place.
//
// A parser asks for what it expects next. After the first error the scanner
// acts as if the text had ended, so a parser checks Err once, when it is done.
package syntax

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"pets/internal/rdf"
)

// MaxNesting is how deep groups may nest, unless Options says otherwise.
const MaxNesting = 64

// Options is the setting in which a text is read.
type Options struct {
	// Prefixes are known besides those that the text declares.
	Prefixes rdf.Prefixes
	// InventPrefixes gives an unknown prefix a made-up namespace, for showing
	// a query's structure when there is no data to take prefixes from.
	InventPrefixes bool
	// Comment, if set, starts a comment that runs to the end of its line.
	Comment string
	// MaxNesting replaces the package's MaxNesting, if it is above 0.
	MaxNesting int
}

// Scanner reads one text from left to right.
type Scanner struct {
	text    string
	offset  int
	depth   int
	options Options
	err     *Error
}

// NewScanner returns a scanner at the start of text.
func NewScanner(text string, options Options) *Scanner {
	options.Prefixes = options.Prefixes.Over(nil)
	if options.MaxNesting <= 0 {
		options.MaxNesting = MaxNesting
	}
	s := &Scanner{text: strings.TrimPrefix(text, "\uFEFF"), options: options}
	for offset, r := range s.text {
		if r == utf8.RuneError && !strings.HasPrefix(s.text[offset:], "\uFFFD") {
			s.FailAt(offset, "the text is not UTF-8")
			break
		}
	}
	return s
}

// Prefixes returns the prefixes in force, the text's own included.
func (s *Scanner) Prefixes() rdf.Prefixes { return s.options.Prefixes }

// Err returns the first error, which is an *Error, or nil.
func (s *Scanner) Err() error {
	if s.err == nil {
		return nil
	}
	return s.err
}

// Offset returns where the next token starts, for a later FailAt.
func (s *Scanner) Offset() int {
	s.Rest()
	return s.offset
}

// Rest returns the text from the next token on.
func (s *Scanner) Rest() string {
	for s.err == nil {
		rest := strings.TrimLeftFunc(s.text[s.offset:], unicode.IsSpace)
		s.offset = len(s.text) - len(rest)
		if s.options.Comment == "" || !strings.HasPrefix(rest, s.options.Comment) {
			return rest
		}
		comment, _, _ := strings.Cut(rest, "\n")
		s.offset += len(comment)
	}
	return ""
}

// AtEnd reports whether no token is left.
func (s *Scanner) AtEnd() bool { return s.Rest() == "" }

// Sees reports whether a symbol comes next.
func (s *Scanner) Sees(symbol string) bool { return strings.HasPrefix(s.Rest(), symbol) }

// Accept takes a symbol if it comes next.
func (s *Scanner) Accept(symbol string) bool {
	if !s.Sees(symbol) {
		return false
	}
	s.offset += len(symbol)
	return true
}

// Expect takes a symbol, or fails.
func (s *Scanner) Expect(symbol string) {
	if !s.Accept(symbol) {
		s.Expected(strconv.Quote(symbol))
	}
}

// Word returns the bare word that comes next, without taking it. It is empty
// before anything else, a prefixed name included.
func (s *Scanner) Word() string {
	rest := s.Rest()
	word := rest[:wordLength(rest)]
	if strings.HasPrefix(rest[len(word):], ":") {
		return ""
	}
	return word
}

// AcceptWord takes a keyword if it comes next, whole and in the same case.
func (s *Scanner) AcceptWord(keyword string) bool {
	return s.Word() == keyword && s.Accept(keyword)
}

// ExpectWord takes a keyword, or fails.
func (s *Scanner) ExpectWord(keyword string) {
	if !s.AcceptWord(keyword) {
		s.Expected(keyword)
	}
}

// Enter notes the start of a nested group, and fails past the limit. Leave
// notes its end.
func (s *Scanner) Enter() {
	if s.depth++; s.depth > s.options.MaxNesting {
		s.FailAt(s.Offset(), "nested more than %d deep", s.options.MaxNesting)
	}
}

// Leave undoes Enter.
func (s *Scanner) Leave() { s.depth-- }

// Expected fails at the next token, and names it.
func (s *Scanner) Expected(what string) {
	s.FailAt(s.Offset(), "expected %s, found %s", what, s.describeNext())
}

// FailAt records an error at an offset, unless there is one already.
func (s *Scanner) FailAt(offset int, format string, args ...any) {
	if s.err == nil {
		s.err = ErrorAt(s.text, offset, format, args...)
	}
}

func (s *Scanner) describeNext() string {
	rest := s.Rest()
	if rest == "" {
		return "the end"
	}
	_, size := utf8.DecodeRuneInString(rest)
	return strconv.Quote(rest[:max(size, nameLength(rest))])
}
