package report

import (
	"errors"
	"fmt"
	"strings"

	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
)

// DefaultAlong is one step down in the trace vocabulary.
const DefaultAlong = "trace:madeFrom|trace:contains"

// anyStart stands where the grammar wants a start, in a path that has many.
const anyStart rdf.Term = "<urn:pets:report>"

// CheckAlong finds a mistake in a server's own step, before the data and its prefixes are read.
func CheckAlong(text string) error {
	if isBlank(text) {
		return nil
	}
	_, err := parseSteps("along", text, syntax.Options{InventPrefixes: true})
	return err
}

// parseSteps reads a path that has no start. Its error is a *syntax.Error that
// says which part of a request is meant.
func parseSteps(part, text string, options syntax.Options) (*evaltree.Path, error) {
	const lead = string(anyStart) + "/"
	path, err := evaltree.Parse(lead+text, options)
	if mistake, ok := errors.AsType[*syntax.Error](err); ok {
		if mistake.Line == 1 {
			mistake.Column, mistake.Source = max(mistake.Column-len(lead), 1), strings.TrimPrefix(mistake.Source, lead)
		}
		mistake.Message = fmt.Sprintf("in %s: %s", part, mistake.Message)
	}
	return path, err
}
