package graphdb

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"time"

	"pets/internal/rdf"
)

const waitInterval = 500 * time.Millisecond

// LoadOptions says how to load.
type LoadOptions struct {
	// Wait is how long a database that is starting may take to answer.
	Wait time.Duration
	// GraphStore is the URL that takes Turtle by POST, where it is not the usual
	// one for the endpoint.
	GraphStore string
	// Notify is told of waiting, and of a repository that was made.
	Notify func(message string)
}

// Load adds a document to the database in one request, which to GraphDB is one
// transaction. It first waits for the database, and makes a missing repository.
func (s *Source) Load(ctx context.Context, document *Document, options LoadOptions) error {
	if options.Notify == nil {
		options.Notify = func(string) {}
	}
	product, err := s.await(ctx, options)
	if isFault(err, faultNoRepository) {
		err = s.createRepository(ctx, options)
	}
	if err != nil {
		return err
	}
	target, err := s.client.uploadURL(product, options.GraphStore)
	if err != nil {
		return err
	}
	if err := s.client.post(ctx, target, "text/turtle; charset=UTF-8", document.open, document.size()); err != nil {
		return fmt.Errorf("uploading to %s: %w", address{url: *target}, err)
	}
	return nil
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

// repositoryConfig turns inference off, so that a walk sees the loaded edges only.
const repositoryConfig = `@prefix rep: <http://www.openrdf.org/config/repository#> .
@prefix sr: <http://www.openrdf.org/config/repository/sail#> .
@prefix sail: <http://www.openrdf.org/config/sail#> .
@prefix graphdb: <http://www.ontotext.com/config/graphdb#> .

[] a rep:Repository ;
    rep:repositoryID %s ;
    rep:repositoryImpl [
        rep:repositoryType "graphdb:SailRepository" ;
        sr:sailImpl [ sail:sailType "graphdb:Sail" ; graphdb:ruleset "empty" ]
    ] .
`

func (s *Source) createRepository(ctx context.Context, options LoadOptions) error {
	repository := s.client.address.repository
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	config, _ := form.CreateFormFile("config", "config.ttl") // writes to a buffer cannot fail
	fmt.Fprintf(config, repositoryConfig, rdf.Text(repository))
	form.Close()
	open := func() io.Reader { return bytes.NewReader(body.Bytes()) }
	err := s.client.post(ctx, s.client.address.relative("../../rest/repositories"), form.FormDataContentType(), open, int64(body.Len()))
	if err == nil {
		options.Notify("created the repository " + repository)
		_, err = s.await(ctx, options)
		return err
	}
	if s.Ping(ctx) == nil {
		return nil // another load made it meanwhile
	}
	return fmt.Errorf("creating the repository %s: %w", repository, err)
}

// post sends a body once, with no time-out: a large load takes what it takes.
func (c *client) post(ctx context.Context, target *url.URL, contentType string, open func() io.Reader, size int64) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, target.String(), open())
	if err != nil {
		return c.networkFault(ctx, err)
	}
	request.ContentLength = size
	request.GetBody = func() (io.ReadCloser, error) { return io.NopCloser(open()), nil }
	request.Header.Set("Content-Type", contentType)
	request.Header.Set("Expect", "100-continue") // a refusal then costs no upload
	response, err := c.send(request)
	if err != nil {
		return err
	}
	return response.Body.Close()
}
