package graphdb

import (
	"errors"
	"net/url"
	"strings"

	"pets/internal/rdf"
)

// uploadURL returns where an endpoint takes Turtle: RDF4J's route for
// statements, or SPARQL's Graph Store Protocol, whose place is not standard.
func (c *client) uploadURL(product, given string) (*url.URL, error) {
	if given != "" {
		store, _, err := parseAddress(given)
		if err != nil {
			return nil, errors.New("the graph store needs an http or https URL")
		}
		return &store.url, nil
	}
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
	case !strings.HasPrefix(product, "Virtuoso"):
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
