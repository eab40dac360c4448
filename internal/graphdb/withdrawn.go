package graphdb

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/source"
)

// Withdraw takes out of a document the events that its own tombstones or the
// database's withdraw. A database does not honour a tombstone, so if it holds
// one of those events already, the error says how to delete it.
func (s *Source) Withdraw(ctx context.Context, document *Document, own rdf.Withdrawals, options LoadOptions) error {
	if options.Notify == nil {
		options.Notify = func(string) {}
	}
	all := maps.Clone(own)
	if _, err := s.await(ctx, options); isFault(err, faultNoRepository) {
		return document.drop(all)
	} else if err != nil {
		return err
	}
	tombstones, err := s.Match(ctx, rdf.Triple{P: rdf.Withdrawn}, 0)
	if err != nil {
		return err
	}
	for _, tombstone := range tombstones {
		all.Note(tombstone)
	}
	var deletes []string
	for _, event := range slices.Sorted(maps.Keys(own)) {
		held, err := source.Has(ctx, s, rdf.Triple{S: event, P: rdf.Type})
		if err != nil {
			return err
		}
		if held {
			deletes = append(deletes, s.deletion(string(event)+" ?p ?o"), s.deletion("?s ?p "+string(event)))
		}
	}
	if len(deletes) > 0 {
		return errors.New("nothing was loaded: the files withdraw events that the database holds, and pets deletes nothing there. " +
			"Run this SPARQL update on it, and load again:\n" + strings.Join(deletes, " ;\n"))
	}
	return document.drop(all)
}

func (s *Source) deletion(pattern string) string {
	if graph := s.client.address.url.Query().Get("default-graph-uri"); graph != "" {
		pattern = fmt.Sprintf("GRAPH %s { %s }", rdf.IRI(graph), pattern)
	}
	return "DELETE WHERE { " + pattern + " }"
}

// drop rewrites the file in place, since it only shrinks.
func (d *Document) drop(withdrawn rdf.Withdrawals) error {
	if len(withdrawn) == 0 {
		return nil
	}
	in, out := bufio.NewReader(io.NewSectionReader(d.file, 0, d.bytes)), bufio.NewWriter(io.NewOffsetWriter(d.file, 0))
	for {
		line, err := in.ReadString('\n')
		if errors.Is(err, io.EOF) {
			return out.Flush()
		} else if err != nil {
			return err
		}
		terms := strings.SplitN(strings.TrimSuffix(line, " .\n"), " ", 3)
		if withdrawn.Removes(rdf.Triple{S: rdf.Term(terms[0]), P: rdf.Term(terms[1]), O: rdf.Term(terms[2])}) {
			d.bytes, d.triples = d.bytes-int64(len(line)), d.triples-1
		} else if _, err := out.WriteString(line); err != nil {
			return err
		}
	}
}
