package render

import (
	"cmp"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/walk/result"
)

// The pieces that json and ndjson share. Nodes, edges and paths come in great numbers,
// so they are spelt by hand, and all else by the encoder.

// object is names and values in turn. Unlike a map it keeps their order.
type object []any

func (o object) MarshalJSONTo(encoder *jsontext.Encoder) error {
	err := encoder.WriteToken(jsontext.BeginObject)
	for _, item := range o {
		err = cmp.Or(err, json.MarshalEncode(encoder, item))
	}
	return cmp.Or(err, encoder.WriteToken(jsontext.EndObject))
}

func asJSON(value any) string {
	text, _ := json.Marshal(value, json.Deterministic(true), jsontext.AllowInvalidUTF8(true)) // it has only texts and numbers
	return string(text)
}

// insideJSON returns what stands between the quotes of a string, and steers no terminal.
func insideJSON[T ~string](text T) string {
	if rdf.IsPlainText(string(text)) {
		return string(text)
	}
	quoted, _ := jsontext.AppendQuote(nil, string(text)) // its only error is for bad UTF-8, which it replaces
	return string(rdf.EscapeControls(quoted[1 : len(quoted)-1]))
}

func (o *output) jsonNode(node rdf.Term) { o.add(`"`, insideJSON(node), `"`) }

// jsonTriple leaves its object open.
func (o *output) jsonTriple(opening string, triple rdf.Triple) {
	o.add(opening, `"s":"`, insideJSON(triple.S), `","p":"`, insideJSON(triple.P), `","o":"`, insideJSON(triple.O), `"`)
}

const handOverField = `,"handover":true`

func (o *output) jsonEdge(opening string, edge result.Edge) {
	o.jsonTriple(opening, edge.Triple)
	o.add(`,"server":"`, insideJSON(edge.Server), `"`)
	if edge.HandOver {
		o.add(handOverField)
	}
	o.add("}")
}

func (o *output) jsonRoute(opening string, route result.Route) {
	o.add(opening, `"nodes":`)
	jsonList(o, route.Nodes, o.jsonNode)
	o.add(`,"edges":`)
	jsonList(o, route.Edges, func(edge rdf.Triple) {
		o.jsonTriple("{", edge)
		o.add("}")
	})
	o.add("}")
}

func jsonList[T any](o *output, items []T, write func(T)) {
	o.add("[")
	for i := 0; i < len(items) && o.err == nil; i++ {
		if i > 0 {
			o.add(",")
		}
		write(items[i])
	}
	o.add("]")
}

func problemObject(p result.Problem) object {
	return object{"kind", p.Kind, "node", p.Node, "server", p.Server, "message", p.Message(), "code", p.Reason()}
}

func statsObject(stats budget.Stats) object {
	milliseconds := float64(stats.Elapsed.Microseconds()) / 1000
	return object{"peer_requests", stats.PeerRequests, "store_requests", stats.StoreRequests, "elapsed_ms", milliseconds}
}
