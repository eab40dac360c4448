package graphdb

import (
	"context"
	"fmt"
	"net/http"
	"time"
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

// Load adds a document to the database in one request, which to GraphDB is one
// transaction. It first waits for the database, and makes a missing repository.
func (s *Source) Load(ctx context.Context, document *Document, options LoadOptions) error {
	if options.Notify == nil {
		options.Notify = func(string) {}
	}
	product, err := s.await(ctx, options)
	if statusOf(err) == http.StatusNotFound && s.client.address.repository != "" {
		err = s.createRepository(ctx, options)
	}
	if err != nil {
		return err
	}
	if options.GraphStore != "" {
		return s.client.uploadToGraphStore(ctx, options.GraphStore, document)
	}
	target, err := s.client.uploadURL(product)
	if err != nil {
		return err
	}
	if err = s.client.upload(ctx, target, document); err == nil && s.client.address.repository != "" {
		s.rebind(ctx, document.declared, func(message string) { options.Notify("warning: " + message) })
	}
	return err
}

// await pings for as long as the database may still be starting, and returns
// what it calls itself.
func (s *Source) await(ctx context.Context, options LoadOptions) (product string, err error) {
	deadline := time.Now().Add(options.Wait)
	for first := true; ; first = false {
		found, err := s.client.query(ctx, pingQuery)
		if err == nil {
			return found.server, nil
		}
		starting := isFault(err, faultPassing) || isFault(err, faultSlow) || isFault(err, faultNoHost)
		if !starting || time.Now().After(deadline) {
			return "", err
		}
		if first {
			options.Notify(fmt.Sprintf("waiting up to %v: %v", options.Wait, err))
		}
		if !pause(ctx, waitInterval) {
			return "", err
		}
	}
}
