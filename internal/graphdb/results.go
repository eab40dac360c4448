package graphdb

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"unicode/utf8"

	"github.com/mailru/easyjson/jlexer"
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
	S, P, O, Blank binding
	exact, rest    string // of exactColumns
	end            bool
}

// binding is a term in SPARQL's JSON format. It is unbound if it has no type.
// Its strings share the memory of a whole response, so only copies are kept.
type binding struct{ Type, Value, Datatype, Language string }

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
	case rows == nil && !json.Valid(body):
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

// parseRows returns nil for anything but a whole document of results. It is
// written out because encoding/json took most of the time of a large walk.
func parseRows(body []byte) (rows []row) {
	if !utf8.Valid(body) {
		body = bytes.ToValidUTF8(body, []byte("\uFFFD"))
	}
	in := &jlexer.Lexer{Data: body}
	inField(in, "results", func() {
		inField(in, "bindings", func() {
			rows = make([]row, 0, bytes.Count(body, []byte(`"p"`))+1)
			for in.Delim('['); !in.IsDelim(']'); in.WantComma() {
				rows = append(rows, parseRow(in))
			}
			in.Delim(']')
		})
	})
	if in.Consumed(); !in.Ok() {
		return nil
	}
	return rows
}

func parseRow(in *jlexer.Lexer) (r row) {
	eachField(in, func(variable string) {
		switch term := parseBinding(in); variable {
		case "s", "prefix": // RDF4J lists its prefixes as results too
			r.S = term
		case "p":
			r.P = term
		case "o", "namespace":
			r.O = term
		case "blank":
			r.Blank = term
		case "exact":
			r.exact = term.Value
		case "rest":
			r.rest = term.Value
		case "end":
			r.end = term.isBound()
		}
	})
	return r
}

func parseBinding(in *jlexer.Lexer) (b binding) {
	eachField(in, func(name string) {
		switch {
		case in.IsNull(), in.IsDelim('{'): // the value of a quoted triple is an object
			in.SkipRecursive()
		case name == "type":
			b.Type = in.UnsafeString()
		case name == "value":
			b.Value = in.UnsafeString()
		case name == "datatype":
			b.Datatype = in.UnsafeString()
		case name == "xml:lang":
			b.Language = in.UnsafeString()
		default:
			in.SkipRecursive()
		}
	})
	return b
}

// inField reads one field of an object, and skips the others.
func inField(in *jlexer.Lexer, wanted string, read func()) {
	eachField(in, func(name string) {
		if name == wanted {
			read()
		} else {
			in.SkipRecursive()
		}
	})
}

func eachField(in *jlexer.Lexer, readValue func(name string)) {
	for in.Delim('{'); !in.IsDelim('}'); in.WantComma() {
		name := in.UnsafeFieldName(false)
		in.WantColon()
		readValue(name)
	}
	in.Delim('}')
}
