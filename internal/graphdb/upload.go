package graphdb

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"

	"pets/internal/rdf"
)

func (l *Loader) upload(ctx context.Context, product string, d *document) error {
	if l.GraphStore != "" {
		return l.client.uploadToGraphStore(ctx, l.GraphStore, d)
	}
	target, err := l.client.uploadURL(product)
	if err != nil {
		return err
	}
	if err = l.client.upload(ctx, target, d); err == nil && l.client.address.repository != "" {
		l.rebind(ctx, d.prefixes)
	}
	return err
}

// uploadURL returns where an endpoint takes Turtle: RDF4J's route for
// statements, or SPARQL's Graph Store Protocol, whose place is not standard.
func (c *client) uploadURL(product string) (*url.URL, error) {
	parameters := c.address.url.Query()
	graphs := parameters["default-graph-uri"]
	parameters.Del("default-graph-uri")
	var route string
	switch {
	case len(graphs) > 1:
		return nil, errors.New("the endpoint's URL names several graphs: keep only the one to load into")
	case c.address.repository != "":
		route = "statements"
		if len(graphs) == 1 {
			parameters.Set("context", string(rdf.IRI(graphs[0])))
		}
	case !isVirtuoso(product):
		return nil, errors.New("cannot tell where this endpoint takes uploads: give its Graph Store URL with --graph-store")
	case len(graphs) == 0:
		return nil, errors.New("name the graph to load into: add ?default-graph-uri=IRI to Virtuoso's URL")
	default:
		route = "../sparql-graph-crud"
		if c.credentials.user != "" {
			route += "-auth"
		}
		parameters.Set("graph", graphs[0])
	}
	target := c.address.relative(route)
	target.RawQuery = parameters.Encode()
	return target, nil
}

// uploadToGraphStore uses a client of its own, since the URL may hold secrets
// that the endpoint's does not.
func (c *client) uploadToGraphStore(ctx context.Context, storeURL string, d *document) error {
	_, user, err := parseAddress(storeURL)
	if err != nil {
		return errors.New("the graph store needs an http or https URL")
	}
	config := Config{URL: storeURL, TLS: c.pool.TLSClientConfig}
	if user == nil {
		config.User, config.Password, config.Token = c.credentials.user, c.credentials.password, c.credentials.token
	}
	store, err := newClient(config)
	if err != nil {
		return err
	}
	defer store.pool.CloseIdleConnections()
	return store.upload(ctx, &store.address.url, d)
}

func (c *client) upload(ctx context.Context, target *url.URL, d *document) error {
	if err := c.write(ctx, http.MethodPost, target, d.body()); err != nil {
		return fmt.Errorf("uploading to %s: %w", address{url: *target}, err)
	}
	return nil
}

// body can be read again, as a login by Digest needs.
type body struct {
	contentType string
	size        int64
	open        func() io.Reader
}

func textBody(contentType, text string) body {
	return body{contentType, int64(len(text)), func() io.Reader { return strings.NewReader(text) }}
}

// write sends a body once, with no time-out: a large load takes what it takes.
func (c *client) write(ctx context.Context, method string, target *url.URL, b body) error {
	request, err := http.NewRequestWithContext(ctx, method, target.String(), b.open())
	if err != nil {
		return c.networkFault(ctx, err)
	}
	request.ContentLength = b.size
	request.GetBody = func() (io.ReadCloser, error) { return io.NopCloser(b.open()), nil }
	request.Header.Set("Content-Type", b.contentType)
	request.Header.Set("Expect", "100-continue") // a refusal then costs no upload
	request.Close = true                         // or net/http would send the body after all, to keep the connection
	response, err := c.send(request)
	if err != nil {
		return err
	}
	return response.Body.Close()
}
