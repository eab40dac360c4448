package jsonld

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/piprate/json-gold/ld"

	"pets/internal/rdf"
)

const jsonLiteral rdf.Term = "<" + rdf.NamespaceRDF + "JSON>"

func (w *writer) literal(members object) (_ rdf.Term, err error) {
	var datatype rdf.Term
	if id := members["@type"]; id == "@json" {
		return canonicalJSON(members["@value"])
	} else if id != nil {
		if datatype, err = w.name(id); err != nil || !datatype.IsIRI() {
			return "", fmt.Errorf("the datatype %.200q is no full IRI", fmt.Sprint(id))
		}
	}
	switch value := members["@value"].(type) {
	case bool:
		return rdf.Typed(strconv.FormatBool(value), cmp.Or(datatype, rdf.XSDBoolean)), nil
	case json.Number:
		return rdf.Typed(string(value), cmp.Or(datatype, rdf.XSDInteger)), nil
	case float64:
		if value != math.Trunc(value) || math.Abs(value) >= 1e21 || datatype == rdf.XSDDouble {
			return rdf.Typed(ld.GetCanonicalDouble(value), cmp.Or(datatype, rdf.XSDDouble)), nil
		}
		return rdf.Typed(strconv.FormatFloat(value+0, 'f', 0, 64), cmp.Or(datatype, rdf.XSDInteger)), nil
	case string:
		language, _ := members["@language"].(string)
		if language == "" {
			return rdf.Typed(value, cmp.Or(datatype, rdf.XSDString)), nil
		}
		if !rdf.IsLanguageTag(language) {
			return "", fmt.Errorf("the language %.40q of %.40q is no tag such as en or pt-BR", language, value)
		}
		return rdf.Tagged(value, language), nil
	default:
		return "", fmt.Errorf("%.80q cannot be a @value", fmt.Sprint(value))
	}
}

func canonicalJSON(value any) (rdf.Term, error) {
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return rdf.Typed(strings.TrimSpace(text.String()), jsonLiteral), err
}
