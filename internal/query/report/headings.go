package report

import (
	"strings"

	"pets/internal/evaltree"
	"pets/internal/rdf"
)

// A column to show or to sum is a path, or a table's heading as its author wrote it.

// headingName is the predicate that a table makes of a heading, or no term if there is no namespace for it.
func (p *plan) headingName(text string) rdf.Term {
	prefix, rest, hasPrefix := strings.Cut(text, ":")
	if _, isKnown := p.reading.Prefixes[prefix]; !hasPrefix || !isKnown {
		prefix, rest = "", text
	}
	if namespace := p.reading.Prefixes[prefix]; namespace != "" && !isBlank(rest) {
		return rdf.NameIn(namespace, strings.TrimSpace(rest))
	}
	return ""
}

func (p *plan) isHeading(text string) bool {
	name := p.headingName(text)
	return name != "" && p.isPredicate(name)
}

// parseColumn takes a text for a heading if the data has one like it, or if it is no path and has none of a path's signs.
func (p *plan) parseColumn(part, text string) (*evaltree.Path, error) {
	path, err := parseSteps(part, text, p.reading)
	isPlainStep := err == nil && len(path.Steps) == 2 && len(path.Tests) == 0 && !strings.ContainsAny(text, "*+?()")
	if name := p.headingName(text); !isPlainStep && name != "" && (p.isPredicate(name) || err != nil && looksLikeHeading(text)) {
		return parseSteps(part, string(name), p.reading)
	}
	return path, err
}

func looksLikeHeading(text string) bool {
	return strings.Contains(strings.TrimSpace(text), " ") && !strings.ContainsAny(text, `/|&^{}[]<>*+?!"\`)
}
