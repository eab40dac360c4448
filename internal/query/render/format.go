package render

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pets/internal/base/media"
)

// Format is a way to write a result.
type Format string

// The formats, by the names that users give.
const (
	Mermaid Format = "mermaid"
	NDJSON  Format = "ndjson"
	JSON    Format = "json"
	Nodes   Format = "nodes"
	CSV     Format = "csv"
	DOT     Format = "dot"
	Turtle  Format = "turtle"
	Verdict Format = "verdict"
)

var (
	formats = []Format{Mermaid, NDJSON, JSON, Nodes, CSV, DOT, Turtle, Verdict}

	formatOfMediaType = map[string]Format{
		"text/plain":           Mermaid,
		"text/vnd.mermaid":     Mermaid,
		"application/x-ndjson": NDJSON,
		"application/ndjson":   NDJSON,
		"application/jsonl":    NDJSON,
		"application/json":     JSON,
		"text/csv":             CSV,
		"text/vnd.graphviz":    DOT,
		"text/turtle":          Turtle,
	}

	contentTypes = map[Format]string{
		NDJSON: "application/x-ndjson",
		JSON:   "application/json",
		CSV:    "text/csv; charset=utf-8",
		DOT:    "text/vnd.graphviz; charset=utf-8",
		Turtle: "text/turtle; charset=utf-8",
	}
)

// ParseFormat returns the format that has a name, in any case.
func ParseFormat(name string) (Format, error) {
	if format := Format(strings.ToLower(name)); slices.Contains(formats, format) {
		return format, nil
	}
	names := make([]string, len(formats))
	for i, format := range formats {
		names[i] = string(format)
	}
	return "", fmt.Errorf("unknown format %.40q; the formats are %s", name, strings.Join(names, ", "))
}

// Negotiate returns the format that an Accept header likes best, else Mermaid.
func Negotiate(accept string) Format { return media.Negotiate(accept, formatOfMediaType, Mermaid) }

// ContentType returns the value for a Content-Type header. Mermaid is plain
// text, so that a browser shows it.
func (f Format) ContentType() string { return cmp.Or(contentTypes[f], "text/plain; charset=utf-8") }

// EndsWithNotes reports whether the format's last lines are its errors and warnings.
func (f Format) EndsWithNotes() bool { return f == Mermaid || f == DOT || f == Turtle }

// MatchesOnly reports whether the format has no use for edges and ends.
func (f Format) MatchesOnly() bool { return f == Nodes || f == Verdict }
