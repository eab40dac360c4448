// Package mermaid is how a result is spelt in Mermaid lines: the ids and escapes
// that a writer needs (text), and the way back (read). The lines are both a
// format for users and the answer of the legacy protocol.
package mermaid

import (
	"crypto/sha256"
	"encoding/base32"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"pets/internal/rdf"
	"pets/internal/walk/result"
)

const (
	termIDPrefix  = "n_"
	errorIDPrefix = "e_"
	ttlArrowLabel = "TTL err"
)

// The words that begin a note.
const (
	NotePath       = "path "
	NoteWarning    = "warning: "
	NoteIncomplete = "incomplete: "
)

// keywords are the words that Mermaid's lexer takes for its own at the
// start of an id, and again after a colon or leading digits.
var keywords = []string{
	"accDescr", "accTitle", "call", "class", "click", "default", "end", "flowchart", "graph",
	"href", "interpolate", "linkStyle", "o", "subgraph", "swimlane", "v", "x",
}

// TermID returns the id of a node that its name cannot stand for.
func TermID(term rdf.Term) string { return derivedID(termIDPrefix, string(term)) }

// ErrorID returns the id of a problem's own node.
func ErrorID(problem result.Problem) string {
	return derivedID(errorIDPrefix, string(problem.Node)+Describe(problem))
}

// Describe spells a problem so that readProblem can undo it.
func Describe(problem result.Problem) string {
	text := string(problem.Kind) + " error"
	switch {
	case strings.ContainsAny(problem.Server, ` "`):
		text += fmt.Sprintf(", server %q", problem.Server)
	case problem.Server != "":
		text += ", server " + problem.Server
	}
	return text + ": " + problem.Message()
}

// ErrorArrowLabel spells a TTL cut as the first implementation does.
func ErrorArrowLabel(kind result.ProblemKind) string {
	if kind == result.ProblemTTL {
		return ttlArrowLabel
	}
	return EscapeLabel(string(kind)) + " err"
}

// derivedID is the same on every server, and too long to be hit by chance.
func derivedID(prefix, text string) string {
	sum := sha256.Sum256([]byte(text))
	return prefix + base32.HexEncoding.EncodeToString(sum[:10])
}

// IsSafeID reports whether a prefixed name can stand as a node's id.
func IsSafeID(name string) bool {
	prefix, local, _ := strings.Cut(name, ":")
	// A line that ends in "direction" would join a next line that begins with "TB".
	return isPlainLabel(name) && !startsWithKeyword(prefix) && !startsWithKeyword(local) &&
		!strings.HasSuffix(name, "direction")
}

func startsWithKeyword(part string) bool {
	start := 0
	for start < len(part) && '0' <= part[start] && part[start] <= '9' {
		start++
	}
	if start == len(part) || !startsKeyword[part[start]] {
		return false
	}
	end := start
	for end < len(part) && part[end] != '-' && part[end] != '.' {
		end++
	}
	return slices.Contains(keywords, part[start:end])
}

// isPlainLabel reports whether name is a prefixed name that needs no quotes:
// ASCII letters and digits, with single marks between them.
func isPlainLabel(name string) bool {
	hasColon := false
	for i := range len(name) {
		switch c := name[i]; {
		case startsSpecialWord[c] && slices.ContainsFunc(specialWords, func(word string) bool { return word[0] == c && strings.HasPrefix(name[i:], word) }):
			return false
		case isAlphanumeric(c):
		case c == ':':
			hasColon = true
		case (c == '_' || c == '-' || c == '.') && isInsideWord(name, i):
		default:
			return false
		}
	}
	return hasColon
}

// specialWords are those of isSpecialInLabel that a plain label could hold.
var specialWords = []string{":fa-", "www.", "style", "classDef"}

var startsSpecialWord, startsKeyword = initials(specialWords), initials(keywords)

func initials(words []string) (first [256]bool) {
	for _, word := range words {
		first[word[0]] = true
	}
	return first
}

func isAlphanumeric(c byte) bool {
	return 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9'
}

func isInsideWord(text string, i int) bool {
	return i > 0 && i+1 < len(text) && isAlphanumeric(text[i-1]) && isAlphanumeric(text[i+1])
}

// EdgeLabel spells a predicate, in quotes if it needs them.
func EdgeLabel(name string) string {
	if isPlainLabel(name) {
		return name
	}
	return `"` + EscapeLabel(name) + `"`
}

// EscapeLabel returns text that Mermaid shows as it is, between quotes.
func EscapeLabel(text string) string { return escapeEntities(text, isSpecialInLabel) }

// isSpecialInLabel knows what Mermaid, and the YAML, Markdown, HTML and KaTeX
// within it, would read into a character at its place.
func isSpecialInLabel(text string, i int, r rune) bool {
	before, rest := text[:i], text[i:]
	switch r {
	case '"', '#', '$', '%', '&', '*', '<', '>', '@', '[', '\\', ']', '`', '~':
		return true
	case 'ﬂ', '¶': // Mermaid's own stand-ins for the ends of an entity
		return true
	case '_':
		return !isInsideWord(text, i)
	case ' ':
		return i == 0 || rest == " " || strings.HasSuffix(before, " ") || strings.HasSuffix(before, "direction")
	case ':': // a link, or an icon
		return strings.HasPrefix(rest, "://") || strings.HasPrefix(rest, ":fa-")
	case '.':
		return strings.HasSuffix(before, "www")
	case 's', 'c': // a line that holds one of these words loses its last semicolon
		return strings.HasPrefix(rest, "style") || strings.HasPrefix(rest, "classDef")
	default:
		return !unicode.IsPrint(r)
	}
}

// EscapeComment keeps out line breaks, and the directives and tags that
// Mermaid looks for before it drops comments.
func EscapeComment(text string) string {
	return escapeEntities(text, func(text string, i int, r rune) bool {
		return r == '<' || strings.HasPrefix(text[i:], "%{") || !unicode.IsPrint(r) ||
			r == '#' && leadingEntity.MatchString(text[i:])
	})
}

func escapeEntities(text string, isSpecial func(text string, i int, r rune) bool) string {
	var out []byte
	copied := 0
	for i, r := range text {
		if r != utf8.RuneError && !isSpecial(text, i, r) {
			continue
		}
		out = append(out, text[copied:i]...)
		if r == '"' {
			out = append(out, "#quot;"...)
		} else {
			out = append(strconv.AppendInt(append(out, '#'), int64(r), 10), ';')
		}
		_, size := utf8.DecodeRuneInString(text[i:])
		copied = i + size
	}
	if copied == 0 {
		return text
	}
	return string(out) + text[copied:]
}

var (
	entity        = regexp.MustCompile(`#(quot|\d{1,7});`)
	leadingEntity = regexp.MustCompile(`^` + entity.String())
)

func unescapeEntities(text string) string {
	return entity.ReplaceAllStringFunc(text, func(found string) string {
		code, err := strconv.Atoi(found[1 : len(found)-1])
		if err != nil {
			return `"`
		}
		return string(rune(code))
	})
}
