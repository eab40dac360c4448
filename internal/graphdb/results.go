package graphdb

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
)

// largestResponse bounds the memory that one request takes.
const largestResponse = 128 << 20

// results is the answer to a SELECT.
type results struct {
	rows   []row
	capped bool   // the endpoint said that it stopped at its row cap
	server string // what the endpoint calls itself
}

// row has a field for each variable that any of our queries selects.
type row struct {
	S     binding  `json:"s"`
	P     binding  `json:"p"`
	O     binding  `json:"o"`
	Blank binding  `json:"blank"`
	End   *binding `json:"end"`
	// These are exactColumns.
	Exact number `json:"exact"`
	Rest  number `json:"rest"`
	// RDF4J lists its prefixes as results too. They are moved to S and O.
	Prefix    *binding `json:"prefix"`
	Namespace *binding `json:"namespace"`
}

// binding is a term in SPARQL's JSON format. It is unbound if it has no type.
type binding struct {
	Type     string `json:"type"`
	Value    string `json:"value"`
	Datatype string `json:"datatype"`
	Language string `json:"xml:lang"`
}

type number struct {
	Value string `json:"value"`
}

func (b binding) isBound() bool { return b.Type != "" }

func (c *client) readResults(ctx context.Context, response *http.Response) (*results, error) {
	if response.Header.Get("X-SQL-State") == "S1TAT" || response.StatusCode == http.StatusPartialContent {
		return nil, c.fault(faultCut, "ran out of time and gave a partial result")
	}
	body, err := io.ReadAll(io.LimitReader(response.Body, largestResponse))
	switch {
	case err != nil && ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case err != nil:
		return nil, c.fault(faultCut, "broke off its answer")
	}
	body = bytes.TrimLeft(body, "\uFEFF \t\r\n")
	if len(body) > 0 && body[0] != '{' {
		return nil, c.fault(faultLasting, "answered with %.60q, not with SPARQL results in JSON: is this the URL for queries?",
			response.Header.Get("Content-Type"))
	}
	rows := parseRows(body)
	switch {
	case rows == nil && !jsontext.Value(body).IsValid(lenient):
		return nil, c.fault(faultCut, "broke off its answer")
	case rows == nil:
		return nil, c.fault(faultLasting, "answered with JSON that is not SPARQL 1.1 results")
	}
	return &results{
		rows:   rows,
		capped: response.Header.Get("X-SPARQL-MaxRows") != "",
		server: response.Header.Get("Server"),
	}, nil
}

// lenient lets one odd term spoil only itself.
var lenient = json.JoinOptions(jsontext.AllowInvalidUTF8(true), jsontext.AllowDuplicateNames(true),
	json.WithUnmarshalers(json.UnmarshalFromFunc(func(in *jsontext.Decoder, _ *string) error {
		if in.PeekKind() == '{' { // the value of a quoted triple
			return in.SkipValue()
		}
		return errors.ErrUnsupported // which asks for the usual reading
	})))

// parseRows returns nil for anything but a whole document of results.
func parseRows(body []byte) []row {
	var document struct {
		Results struct {
			Bindings []row `json:"bindings"`
		} `json:"results"`
	}
	if json.Unmarshal(body, &document, lenient) != nil {
		return nil
	}
	rows := document.Results.Bindings
	for i, r := range rows {
		if r.Prefix != nil && r.Namespace != nil {
			rows[i].S, rows[i].O = *r.Prefix, *r.Namespace
		}
		for _, end := range []*binding{&rows[i].S, &rows[i].O} {
			if end.Type == "uri" && strings.HasPrefix(end.Value, quotedTriple) {
				end.Type = "triple"
			}
		}
	}
	return rows
}
