package mermaid

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"pets/internal/base/plaintext"
	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// Trace is what Mermaid lines say, each part once. Edges name no server, nor
// do the problems of the first implementation.
type Trace struct {
	Edges    []result.Edge
	Problems []result.Problem
	Warnings []result.Warning
	// Comments are the "%%" lines that are no notes of ours, without the
	// mark. The first implementation refuses a request with one.
	Comments []string
}

var (
	edgeLine        = regexp.MustCompile(`^(.*?)\s*(-->|-\.->)\|("[^"]*"|[^|]+)\|\s*(.*)$`)
	declarationLine = regexp.MustCompile(`^(` + derivedTermID + `)\["([^"]*)"\]$`)
	errorLine       = regexp.MustCompile(`^(?:(.*?)\s*-\.?->\|([^|]*)\|\s*)?([\w-]+)@\{\s*shape:\s*braces,\s*label:\s*"`)
	errorEnd        = regexp.MustCompile(`"\s*\}`)
	problemLabel    = regexp.MustCompile(`(?s)^(ttl|peer|store|limit|denied|unsupported) error(?:, server ("(?:[^"\\]|\\.)*"|[^ ]+))?: (.*)$`)
	termID          = regexp.MustCompile(`^` + derivedTermID + `$`)
	bareIRI         = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9+.-]*:\S+$`)
)

const derivedTermID = termIDPrefix + `[0-9A-V]{16}`

// Read undoes the lines that render writes with the built-in prefixes. It also reads
// the first implementation's lines, in which terms are bare: there a number,
// date or truth value gets its usual datatype, and other text is a string.
// With an error, the trace holds what came before the line at fault.
func Read(text string) (Trace, error) {
	if !utf8.ValidString(text) {
		return Trace{}, errors.New("the text is not UTF-8")
	}
	r := reader{
		rest:     text,
		options:  syntax.Options{Prefixes: rdf.BuiltinPrefixes()},
		terms:    map[string]rdf.Term{},
		edges:    map[rdf.Triple]int{},
		problems: map[result.Problem]bool{},
	}
	for r.rest != "" {
		from := r.rest
		if err := r.readStatement(); err != nil {
			line, _, _ := strings.Cut(from, "\n")
			number := strings.Count(text[:len(text)-len(from)], "\n") + 1
			return r.trace, fmt.Errorf("line %d, %.60q: %w", number, line, err)
		}
	}
	return r.trace, nil
}

type reader struct {
	rest     string
	options  syntax.Options
	trace    Trace
	terms    map[string]rdf.Term // by id
	edges    map[rdf.Triple]int  // indexes into trace.Edges
	problems map[result.Problem]bool
}

func (r *reader) readStatement() error {
	line, after, _ := strings.Cut(r.rest, "\n")
	if !strings.HasPrefix(line, "%%") && strings.Contains(line, "@{") {
		if head := errorLine.FindStringSubmatch(line); head != nil {
			return r.readError(head)
		}
	}
	r.rest = after
	line = strings.TrimSpace(line)
	if comment, found := strings.CutPrefix(line, "%%"); found {
		r.readComment(strings.TrimSpace(comment))
		return nil
	}
	if parts := declarationLine.FindStringSubmatch(line); parts != nil {
		term, err := r.labelledTerm(parts[2])
		r.terms[parts[1]] = term
		return err
	}
	if parts := edgeLine.FindStringSubmatch(line); parts != nil {
		return r.readEdge(parts[1], parts[3], parts[4], parts[2] == "-.->")
	}
	if _, known := r.expand(line); line == "" || line == "graph TD" || known && IsSafeID(line) {
		return nil
	}
	return errors.New("not a line of a Mermaid trace")
}

func (r *reader) readComment(comment string) {
	if warning, found := strings.CutPrefix(comment, NoteWarning); found {
		r.trace.Warnings = append(r.trace.Warnings, result.ReadWarning(unescapeEntities(warning)))
	} else if !strings.HasPrefix(comment, NoteIncomplete) && !strings.HasPrefix(comment, NotePath) {
		r.trace.Comments = append(r.trace.Comments, comment)
	}
}

func (r *reader) readEdge(from, label, to string, handOver bool) error {
	s, errS := r.term(from)
	p, errP := r.predicate(label)
	o, errO := r.term(to)
	if err := cmp.Or(errS, errP, errO); err != nil {
		return err
	}
	if s.IsLiteral() || !p.IsIRI() {
		return errors.New("an edge's subject and predicate must be names")
	}
	triple := rdf.Triple{S: s, P: p, O: o}
	index, seen := r.edges[triple]
	if !seen {
		index = len(r.trace.Edges)
		r.edges[triple] = index
		r.trace.Edges = append(r.trace.Edges, result.Edge{Triple: triple})
	}
	r.trace.Edges[index].HandOver = r.trace.Edges[index].HandOver || handOver
	return nil
}

// readError takes an error node, whose label may span lines.
func (r *reader) readError(head []string) (err error) {
	from, arrowLabel, id := strings.TrimSpace(head[1]), head[2], head[3]
	body := r.rest[len(head[0]):]
	end := errorEnd.FindStringIndex(body)
	if end == nil {
		return errors.New("an error node has no end")
	}
	r.rest = body[end[1]:]
	problem := readProblem(id, arrowLabel, body[:end[0]])
	if from != "" {
		if problem.Node, err = r.term(from); err != nil {
			return err
		}
	}
	if !r.problems[problem] {
		r.problems[problem] = true
		r.trace.Problems = append(r.trace.Problems, problem)
	}
	return nil
}

func readProblem(id, arrowLabel, label string) result.Problem {
	if parts := problemLabel.FindStringSubmatch(unescapeEntities(label)); parts != nil && strings.HasPrefix(id, errorIDPrefix) {
		server := parts[2]
		if unquoted, err := strconv.Unquote(server); err == nil && server[0] == '"' {
			server = unquoted
		}
		return result.ReadProblem(result.ProblemKind(parts[1]), server, parts[3])
	}
	problem := result.Problem{Kind: result.ProblemPeer, Detail: plaintext.Fold(label)}
	if strings.TrimSpace(arrowLabel) == ttlArrowLabel {
		problem.Kind = result.ProblemTTL
	}
	return problem
}

func (r *reader) predicate(label string) (rdf.Term, error) {
	if strings.HasPrefix(label, `"`) {
		return r.labelledTerm(strings.Trim(label, `"`))
	}
	return r.term(strings.TrimSpace(label))
}

func (r *reader) term(id string) (rdf.Term, error) {
	term, known := r.terms[id]
	if !known {
		if termID.MatchString(id) {
			return "", fmt.Errorf("%s has no label", id)
		}
		term = r.bareTerm(id)
		r.terms[id] = term
	}
	return term, nil
}

func (r *reader) labelledTerm(label string) (rdf.Term, error) {
	spelling := unescapeEntities(label)
	if term, err := rdf.ParseTerm(spelling); err == nil {
		return term, nil
	}
	return syntax.ParseTerm(spelling, r.options)
}

func (r *reader) bareTerm(text string) rdf.Term {
	if term, known := r.expand(text); known {
		return term
	}
	if bareIRI.MatchString(text) {
		return rdf.IRI(text)
	}
	if term, err := rdf.ParseTerm(text); err == nil && term.IsBlank() {
		return term
	}
	if term, err := syntax.ParseTerm(text, r.options); err == nil && term.Value() == text {
		return term
	}
	return rdf.Text(text)
}

func (r *reader) expand(name string) (rdf.Term, bool) {
	prefix, local, prefixed := strings.Cut(name, ":")
	namespace, known := r.options.Prefixes[prefix]
	return rdf.IRI(namespace + local), prefixed && known
}
