package table

import (
	"strings"
	"unicode"

	"pets/internal/input/format"
)

// row has trimmed cells, the last of which is not empty.
type row struct {
	line  int
	cells []string
}

func (r row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

// rowScanner splits text as RFC 4180 says, and also takes what people type:
// 5" nail, a space before an opening quote, and "text"@en. encoding/csv either
// refuses those or, with LazyQuotes, lets one swallow the rows after it.
type rowScanner struct {
	rest      string
	delimiter byte
	line      int
	err       error
}

// newRowScanner takes text with any kind of line break.
func newRowScanner(text string, delimiter byte) *rowScanner {
	text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	return &rowScanner{rest: text, delimiter: delimiter, line: 1}
}

// rows yields the rows that are neither empty nor a comment.
func (s *rowScanner) rows(yield func(row) bool) {
	for s.rest != "" {
		r := s.row()
		isComment := strings.HasPrefix(r.cell(0), "#") && (len(r.cells) == 1 || strings.HasPrefix(r.cell(0), "# "))
		if s.err != nil || len(r.cells) > 0 && !isComment && !yield(r) {
			return
		}
	}
}

func (s *rowScanner) row() row {
	r := row{line: s.line}
	for more := true; more; {
		r.cells = append(r.cells, trim(s.cell()))
		s.rest, more = strings.CutPrefix(s.rest, string(s.delimiter))
	}
	s.rest = strings.TrimPrefix(s.rest, "\n")
	s.line++
	for len(r.cells) > 0 && r.cells[len(r.cells)-1] == "" {
		r.cells = r.cells[:len(r.cells)-1]
	}
	return r
}

func (s *rowScanner) cell() string {
	s.rest = strings.TrimLeft(s.rest, " ")
	if !strings.HasPrefix(s.rest, `"`) {
		return s.unquoted()
	}
	end := closingQuote(s.rest)
	if end < 0 {
		s.rest, s.err = "", format.ErrorOn(s.line, "a cell opens a quote that is never closed")
		return ""
	}
	quoted := s.rest[:end+1]
	s.rest = s.rest[end+1:]
	suffix := trim(s.unquoted())
	switch {
	case strings.HasPrefix(suffix, "@") || strings.HasPrefix(suffix, "^^"):
		return quoted + suffix
	case suffix != "":
		s.rest, s.err = "", format.ErrorOn(s.line, "%.40q follows a cell's closing quote: double each quote inside a quoted cell", suffix)
	}
	s.line += strings.Count(quoted, "\n")
	return strings.ReplaceAll(quoted[1:end], `""`, `"`)
}

func (s *rowScanner) unquoted() (cell string) {
	end := 0
	for end < len(s.rest) && s.rest[end] != s.delimiter && s.rest[end] != '\n' {
		end++
	}
	cell, s.rest = s.rest[:end], s.rest[end:]
	return cell
}

func closingQuote(text string) int {
	for i := 1; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		if !strings.HasPrefix(text[i+1:], `"`) {
			return i
		}
		i++
	}
	return -1
}

// trim also drops the invisible characters that come with pasted text.
func trim(cell string) string {
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\uFEFF' || r == '\u200B' })
}
