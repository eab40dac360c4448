package graphdb

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"os"
	"slices"
	"strings"
	"time"

	"pets/internal/rdf"
	"pets/internal/source"
)

const waitInterval = 500 * time.Millisecond

// LoadOptions says how to load.
type LoadOptions struct {
	// Wait is how long a database that is starting may take to answer.
	Wait time.Duration
	// GraphStore is the URL that takes Turtle by POST, where it is not the usual
	// one for the endpoint. A user in it takes the place of the endpoint's.
	GraphStore string
	// Notify is told of waiting, of a repository that was made, and of warnings.
	Notify func(message string)
}

// Loader writes to the database behind a source, and sets up its repository.
type Loader struct {
	LoadOptions
	source *Source
	client *client
}

// NewLoader returns a loader that uses a source's connections.
func NewLoader(source *Source, options LoadOptions) *Loader {
	if options.Notify == nil {
		options.Notify = func(string) {}
	}
	return &Loader{options, source, source.client}
}

// Load adds triples in one request, which to GraphDB is one transaction, and returns
// how many it sent. It first waits for the database, and makes a missing repository.
func (l *Loader) Load(ctx context.Context, read source.Input) (triples int, err error) {
	file, err := os.CreateTemp("", "pets-load-*.ttl")
	if err != nil {
		return 0, err
	}
	defer os.Remove(file.Name())
	defer file.Close()
	d := &document{file: file, withdrawn: rdf.Withdrawals{}}
	if err := d.fill(ctx, read); err != nil {
		return 0, err
	}
	product, err := l.await(ctx)
	if faultOf(err).status == http.StatusNotFound && l.client.address.repository != "" {
		err = l.createRepository(ctx)
	}
	if err == nil && d.hasEvents {
		err = l.withdraw(ctx, d)
	}
	if err != nil {
		return 0, err
	}
	return d.triples, l.upload(ctx, product, d)
}

// withdraw takes out of a document the events that its own tombstones or the
// database's withdraw. A database does not honour a tombstone, so if it holds
// one of those events already, the error says how to delete it.
func (l *Loader) withdraw(ctx context.Context, d *document) error {
	var deletes []string
	for _, event := range slices.Sorted(maps.Keys(d.withdrawn)) {
		if held, err := source.Has(ctx, l.source, rdf.Triple{S: event, P: rdf.Type}); err != nil {
			return err
		} else if held {
			deletes = append(deletes, l.deletion(string(event)+" ?p ?o"), l.deletion("?s ?p "+string(event)))
		}
	}
	if len(deletes) > 0 {
		return errors.New("nothing was loaded: the files withdraw events that the database holds, and pets deletes nothing there. " +
			"Run this SPARQL update on it, and load again:\n" + strings.Join(deletes, " ;\n"))
	}
	tombstones, err := l.source.Match(ctx, rdf.Triple{P: rdf.Withdrawn}, 0)
	for _, tombstone := range tombstones {
		d.withdrawn.Note(tombstone)
	}
	if err != nil || len(d.withdrawn) == 0 {
		return err
	}
	return d.dropWithdrawn()
}

func (l *Loader) deletion(pattern string) string {
	if graph := l.client.address.url.Query().Get("default-graph-uri"); graph != "" {
		pattern = fmt.Sprintf("GRAPH %s { %s }", rdf.IRI(graph), pattern)
	}
	return "DELETE WHERE { " + pattern + " }"
}

// await pings for as long as the database may still be starting, and returns
// what it calls itself.
func (l *Loader) await(ctx context.Context) (product string, err error) {
	deadline := time.Now().Add(l.Wait)
	for first := true; ; first = false {
		found, err := l.client.query(ctx, pingQuery)
		if err == nil {
			return found.server, nil
		}
		starting := isFault(err, faultTransient) || isFault(err, faultSlow) || isFault(err, faultNoHost)
		if !starting || time.Now().After(deadline) {
			return "", err
		}
		if first {
			l.Notify(fmt.Sprintf("waiting up to %v: %v", l.Wait, err))
		}
		if !pause(ctx, waitInterval) {
			return "", err
		}
	}
}
