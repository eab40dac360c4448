package syntax

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// Error is a mistake at a place in a query or script.
type Error struct {
	Message string
	Line    int    // from 1
	Column  int    // from 1, in characters
	Source  string // the text of that line
}

// ErrorAt returns an error at a byte offset of text.
func ErrorAt(text string, offset int, format string, args ...any) *Error {
	lineStart := strings.LastIndexByte(text[:offset], '\n') + 1
	line, _, _ := strings.Cut(text[lineStart:], "\n")
	return &Error{
		Message: fmt.Sprintf(format, args...),
		Line:    strings.Count(text[:offset], "\n") + 1,
		Column:  utf8.RuneCountInString(text[lineStart:offset]) + 1,
		Source:  strings.TrimSuffix(line, "\r"),
	}
}

func (e *Error) Error() string {
	return fmt.Sprintf("%d:%d: %s", e.Line, e.Column, e.Message)
}

// Excerpt returns two lines: the text around the mistake, and a caret under it.
func (e *Error) Excerpt() string {
	const reach = 100
	line := []rune(strings.ReplaceAll(e.Source, "\t", " "))
	at := min(e.Column-1, len(line))
	from, to := max(at-reach, 0), min(at+reach, len(line))
	return string(line[from:to]) + "\n" + strings.Repeat(" ", at-from) + "^"
}
