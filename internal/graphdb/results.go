package graphdb

import (
	"bytes"
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strconv"
	"strings"

	"pets/internal/rdf"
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
	S, P, O, Blank, Exact, End binding
	Prefix, Namespace          binding
}

// binding is a term in SPARQL's JSON format. It is unbound if it has no type.
type binding struct {
	Type     string `json:"type"`
	Value    string `json:"value"`
	Datatype string `json:"datatype"`
	Language string `json:"xml:lang"`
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
	var document struct{ Results struct{ Bindings []row } }
	switch err := json.Unmarshal(body, &document); {
	case err != nil && !json.Valid(body):
		return nil, c.fault(faultCut, "broke off its answer")
	case err != nil, document.Results.Bindings == nil:
		return nil, c.fault(faultLasting, "answered with JSON that is not SPARQL 1.1 results")
	}
	return &results{
		rows:   document.Results.Bindings,
		capped: response.Header.Get("X-SPARQL-MaxRows") != "",
		server: response.Header.Get("Server"),
	}, nil
}

// A blank node's label tells how its edges can be had.
const (
	// Virtuoso's blank nodes have lasting names, which a query can use.
	addressedLabel = "_:virt"
	addressScheme  = "nodeID://"
	// The labels of other endpoints mean nothing outside one response.
	passingLabel = "_:row"
	// Those that a walk meets are named anew, after the island that they lie in.
	islandLabel = "_:isle"
)

var blankAddress = regexp.MustCompile(`^` + addressScheme + `\w+$`)

func startsWith(term rdf.Term, text string) bool { return strings.HasPrefix(string(term), text) }

// term returns no term for an unbound variable.
func (b binding) term() (rdf.Term, error) {
	switch {
	case !b.isBound():
		return "", nil
	case b.Type == "uri":
		return rdf.IRI(b.Value), nil
	case b.Type == "bnode" && blankAddress.MatchString(b.Value):
		return rdf.Term(addressedLabel + strings.TrimPrefix(b.Value, addressScheme)), nil
	case b.Type == "bnode":
		return rdf.Term(passingLabel + hex.EncodeToString([]byte(b.Value))), nil
	case b.Type == "literal", b.Type == "typed-literal":
		return b.literal()
	default:
		return "", fmt.Errorf("a term of the unknown type %.40q", b.Type)
	}
}

func (b binding) literal() (rdf.Term, error) {
	switch {
	case b.Language != "" && !rdf.IsLanguageTag(b.Language):
		return "", fmt.Errorf("the malformed language tag %.40q", b.Language)
	case b.Language != "":
		return rdf.Tagged(b.Value, b.Language), nil
	case b.Datatype == "":
		return rdf.Text(b.Value), nil
	case b.isVirtuosos(rdf.XSDBoolean) && b.Value == "1":
		return rdf.True, nil
	case b.isVirtuosos(rdf.XSDBoolean) && b.Value == "0":
		return rdf.False, nil
	default:
		return rdf.Typed(b.Value, rdf.IRI(b.Datatype)), nil
	}
}

// isVirtuosos recognises Virtuoso by its use of a draft of the format. It
// prints truth values as digits, and doubles to six figures.
func (b binding) isVirtuosos(datatype rdf.Term) bool {
	return b.Type == "typed-literal" && b.Datatype == datatype.Value()
}

func (r row) hasRoundedDouble() bool { return r.O.isVirtuosos(rdf.XSDDouble) }

// triple returns ?s ?p ?o. ?blank stands for whichever end is unbound.
func (r row) triple() (t rdf.Triple, err error) {
	if !r.S.isBound() {
		r.S = r.Blank
	} else if !r.O.isBound() {
		r.O = r.Blank
	}
	if r.hasRoundedDouble() && r.Exact.isBound() && !sameNumber(r.O.Value, r.Exact.Value) {
		r.O.Value = r.Exact.Value
	}
	if t.S, err = r.S.term(); err != nil {
		return t, err
	}
	if t.P, err = r.P.term(); err != nil {
		return t, err
	}
	if t.O, err = r.O.term(); err == nil && (t.S == "" || t.P == "" || t.O == "") {
		err = errors.New("a row that lacks a variable")
	}
	return t, err
}

func sameNumber(a, b string) bool {
	x, errA := strconv.ParseFloat(a, 64)
	y, errB := strconv.ParseFloat(b, 64)
	return errA != nil || errB != nil || x == y
}
