// Package report answers "what is this made of" and "what holds this" with a
// row for each thing. It knows the data only by walks on the caller's behalf.
package report

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"

	"pets/internal/evaltree"
	"pets/internal/lang/query"
	"pets/internal/lang/syntax"
	"pets/internal/rdf"
	"pets/internal/result"
)

// Service makes reports as one server.
type Service struct {
	Queries *query.Service
	// Along is one step down, for a request that names none.
	Along string
}

// Named is a node with its name for people.
type Named struct {
	Node  rdf.Term `json:"node"`
	Label string   `json:"label"`
}

// ThingError says that a text fits no thing, or several.
type ThingError struct {
	Message    string  `json:"message"`
	Thing      string  `json:"thing"`
	Candidates []Named `json:"candidates"`
	Ambiguous  bool    `json:"-"`
}

func (e *ThingError) Error() string { return e.Message }

// Report is the things that a request leads to.
type Report struct {
	kind  Kind
	found result.Result
	stats result.Stats
}

// Make answers a request.
func (s *Service) Make(ctx context.Context, request Request, options query.Options) (*Report, error) {
	prefixes, err := s.Queries.KnownPrefixes(ctx)
	if err != nil {
		return nil, err
	}
	reading := syntax.Options{Prefixes: request.Prefixes.Over(prefixes)}
	along := "{" + cmp.Or(request.Along, s.Along, DefaultAlong) + "}*"
	if request.Kind == Recall {
		along = "^" + along
	}
	var path *evaltree.Path
	if path, err = parseSteps("along", along, reading); err != nil {
		return nil, err
	}
	walk := options.Walk(path)
	for _, thing := range request.Things {
		start, err := syntax.ParseTerm(thing, reading)
		if err != nil {
			return nil, err
		}
		walk.Starts = append(walk.Starts, start)
	}
	if len(request.columnNames()) > 0 || request.Sum != "" {
		return nil, fmt.Errorf("columns and sums are not supported")
	}
	r := &Report{kind: request.Kind}
	r.stats = s.Queries.Engine.Walk(ctx, walk, &r.found)
	return r, nil
}

// Complete reports whether nothing was cut short.
func (r *Report) Complete() bool { return r.found.Complete() }

// Outcome is how the report went, in brief.
func (r *Report) Outcome() query.Outcome {
	return query.OutcomeOf(nil, r.found.Problems, r.found.Warnings, r.stats)
}

// FileName is a name to save the report under.
func (r *Report) FileName(format Format) string { return string(r.kind) + "." + string(format) }

// Write writes the report.
func (r *Report) Write(w io.Writer, format Format) error {
	if format != JSON {
		return fmt.Errorf("the format %s is not supported", format)
	}
	var rows []Named
	for _, node := range r.found.Matches {
		rows = append(rows, Named{node, node.LocalName()})
	}
	return json.NewEncoder(w).Encode(map[string]any{"complete": r.Complete(), "rows": rows})
}
