package render

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// Document is a whole result with what surrounds it.
type Document struct {
	Header Header
	Result result.Result
	Stats  budget.Stats
}

// Replay gives the result to a new writer, and closes it.
func (d Document) Replay(w Writer) error {
	each(d.Result.Edges, w.Edge)
	each(d.Result.Matches, w.Match)
	each(d.Result.Ends, func(node rdf.Term) { w.End(node, d.Result.Homes[node]) })
	each(d.Result.Routes, w.Route)
	each(d.Result.Problems, w.Problem)
	each(d.Result.Warnings, w.Warning)
	return w.Close(d.Stats)
}

func each[T any](items []T, take func(T)) {
	for _, item := range items {
		take(item)
	}
}

// ReadNDJSON undoes the ndjson format. It passes over events of unknown types,
// and refuses a stream that was cut before its summary.
func ReadNDJSON(r io.Reader) (Document, error) {
	var document Document
	// PowerShell saves output as UTF-16, or with a byte-order mark.
	decoder := json.NewDecoder(transform.NewReader(r, unicode.BOMOverride(transform.Nop)))
	for number := 1; ; number++ {
		var next event
		err := decoder.Decode(&next)
		if errors.Is(err, io.EOF) {
			return Document{}, errors.New("the events end without a summary")
		}
		if err == nil {
			err = next.addTo(&document)
		}
		if err != nil {
			return Document{}, fmt.Errorf("event %d: %w", number, err)
		}
		if next.Type == "summary" {
			return document, nil
		}
	}
}

// checkedTerm is a term from outside, or no term.
type checkedTerm struct{ term rdf.Term }

func (c *checkedTerm) UnmarshalText(text []byte) (err error) {
	if len(text) > 0 {
		c.term, err = rdf.ParseTerm(string(text))
	}
	return err
}

type eventTriple struct{ S, P, O checkedTerm }

func (e eventTriple) triple() (rdf.Triple, error) {
	if e.S.term == "" || e.P.term == "" || e.O.term == "" {
		return rdf.Triple{}, errors.New("an edge needs s, p and o")
	}
	return rdf.Triple{S: e.S.term, P: e.P.term, O: e.O.term}, nil
}

// event has the fields of every type of event.
type event struct {
	eventTriple
	Type, ID, Server, Message string
	Kind                      result.ProblemKind
	Node                      checkedTerm
	HandOver                  bool
	ListsPaths                bool `json:"lists_paths"`
	Prefixes                  rdf.Prefixes
	Nodes                     []checkedTerm
	Edges                     []eventTriple
	Counts                    map[string]int
	Stats                     struct {
		PeerRequests  int     `json:"peer_requests"`
		StoreRequests int     `json:"store_requests"`
		ElapsedMS     float64 `json:"elapsed_ms"`
	}
}

func (e *event) addTo(d *Document) error {
	node := e.Node.term
	if node == "" && (e.Type == "match" || e.Type == "end") {
		return errors.New("it names no node")
	}
	switch e.Type {
	case "start":
		d.Header = Header{ID: e.ID, Server: e.Server, Start: node, Prefixes: e.Prefixes, Routes: e.ListsPaths}
	case "edge":
		triple, err := e.triple()
		d.Result.Edge(result.Edge{Triple: triple, Server: e.Server, HandOver: e.HandOver})
		return err
	case "match":
		d.Result.Match(node)
	case "end":
		d.Result.End(node, e.Server)
	case "path":
		route, err := e.route()
		d.Result.Route(route)
		return err
	case "error":
		problem := result.ReadProblem(e.Kind, e.Server, e.Message)
		problem.Node = node
		d.Result.Problem(problem)
	case "warning":
		d.Result.Warning(result.ReadWarning(e.Message))
	case "summary":
		elapsed := time.Duration(e.Stats.ElapsedMS * float64(time.Millisecond)).Round(time.Microsecond)
		d.Stats = budget.Stats{PeerRequests: e.Stats.PeerRequests, StoreRequests: e.Stats.StoreRequests, Elapsed: elapsed}
		return checkCounts(e.Counts, d.Result)
	}
	return nil
}

// checkCounts notices events that were lost or damaged on the way.
func checkCounts(stated map[string]int, r result.Result) error {
	for part, found := range map[string]int{
		"edges": len(r.Edges), "matches": len(r.Matches), "ends": len(r.Ends),
		"paths": len(r.Routes), "errors": len(r.Problems), "warnings": len(r.Warnings),
	} {
		if count, known := stated[part]; known && count != found {
			return fmt.Errorf("the summary counts %d %s, but %d came before it", count, part, found)
		}
	}
	return nil
}

func (e *event) route() (route result.Route, err error) {
	if len(e.Nodes) != len(e.Edges)+1 {
		return route, errors.New("a path needs one more node than edges")
	}
	for _, node := range e.Nodes {
		route.Nodes = append(route.Nodes, node.term)
	}
	for _, edge := range e.Edges {
		triple, err := edge.triple()
		if err != nil {
			return route, err
		}
		route.Edges = append(route.Edges, triple)
	}
	return route, nil
}
