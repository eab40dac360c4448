package render

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// The pieces that json and ndjson share. Methods named …Fields leave out the braces.

func (o *output) jsonString(text string) {
	o.pending, _ = jsontext.AppendQuote(o.pending, text) // its only error is for bad UTF-8, which it replaces
}

// insideJSON returns what stands between the quotes of a string, and steers no terminal.
func insideJSON[T ~string](text T) string {
	if rdf.IsPlainText(string(text)) {
		return string(text)
	}
	var o output
	o.jsonString(string(text))
	return string(rdf.EscapeControls(o.pending[1 : len(o.pending)-1]))
}

// jsonTerm copies most IRIs as they are: of all that JSON escapes, only a
// backslash can be in one.
func (o *output) jsonTerm(term rdf.Term) {
	if term.IsIRI() && strings.IndexByte(string(term), '\\') < 0 {
		o.pending = append(append(append(o.pending, '"'), term...), '"')
	} else {
		o.jsonString(string(term))
	}
}

func (o *output) jsonCount(key string, count int) {
	o.add(key)
	o.pending = strconv.AppendInt(o.pending, int64(count), 10)
}

func (o *output) tripleFields(triple rdf.Triple) {
	o.add(`"s":`)
	o.jsonTerm(triple.S)
	o.add(`,"p":`)
	o.jsonTerm(triple.P)
	o.add(`,"o":`)
	o.jsonTerm(triple.O)
}

const handOverField = `,"handover":true`

func (o *output) edgeFields(edge result.Edge) {
	o.tripleFields(edge.Triple)
	o.add(`,"server":`)
	o.jsonString(edge.Server)
	if edge.HandOver {
		o.add(handOverField)
	}
}

func (o *output) problemFields(problem result.Problem) {
	o.add(`"kind":`)
	o.jsonString(string(problem.Kind))
	o.add(`,"node":`)
	o.jsonTerm(problem.Node)
	o.add(`,"server":`)
	o.jsonString(problem.Server)
	o.add(`,"message":`)
	o.jsonString(problem.Message())
	o.add(`,"code":`)
	o.jsonString(string(problem.Reason()))
}

func (o *output) routeFields(route result.Route) {
	o.add(`"nodes":`)
	jsonList(o, route.Nodes, o.jsonTerm)
	o.add(`,"edges":`)
	jsonList(o, route.Edges, braced(o, o.tripleFields))
}

func (o *output) jsonPrefixes(prefixes rdf.Prefixes) {
	o.add(`"prefixes":{`)
	for i, prefix := range slices.Sorted(maps.Keys(prefixes)) {
		if i > 0 {
			o.add(",")
		}
		o.jsonString(prefix)
		o.add(":")
		o.jsonString(prefixes[prefix])
	}
	o.add("}")
}

func (o *output) jsonStats(stats budget.Stats) {
	o.jsonCount(`"stats":{"peer_requests":`, stats.PeerRequests)
	o.jsonCount(`,"store_requests":`, stats.StoreRequests)
	o.add(`,"elapsed_ms":`, strconv.FormatFloat(float64(stats.Elapsed.Microseconds())/1000, 'f', -1, 64), "}")
}

func jsonList[T any](o *output, items []T, write func(T)) {
	o.add("[")
	for i, item := range items {
		if o.err != nil {
			return
		}
		if i > 0 {
			o.add(",")
		}
		write(item)
	}
	o.add("]")
}

func braced[T any](o *output, fields func(T)) func(T) {
	return func(item T) {
		o.add("{")
		fields(item)
		o.add("}")
	}
}
