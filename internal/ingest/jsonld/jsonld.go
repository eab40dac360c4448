// Package jsonld reads JSON-LD 1.1. json-gold expands the document; the step
// from there to triples is taken here, since the library's drops what it cannot
// use in silence, and labels blank nodes in no fixed order.
package jsonld

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"regexp"
	"strings"

	"pets/internal/ingest/format"
	"pets/internal/ingest/whole"
	"pets/internal/rdf"
)

const maxMegabytes = 32

// Format takes any JSON that has a keyword, as EPCIS and SPDX 3 do too. So it is tried last.
var Format = format.Format{Extensions: []string{".jsonld", ".json"}, Fits: fits, Read: read, IsGeneral: true}

var keyword = regexp.MustCompile(`"@(context|id|graph|type|value)"\s*:`)

func fits(head format.Head) bool {
	for key := range head.Members {
		if strings.HasPrefix(key, "@") {
			return true
		}
	}
	return head.IsJSON() && keyword.MatchString(head.Text)
}

func read(text io.Reader, options format.Options, emit format.Emit) (rdf.Prefixes, error) {
	data, err := whole.Read(text, "JSON-LD", maxMegabytes, whole.Cost{Object: 1000, Value: 600}, options)
	if err != nil {
		return nil, err
	}
	document, err := decode(data)
	if err == nil && options.Keep != nil {
		err = options.Keep(swollenSize(document, options.Base))
	}
	if err != nil {
		return nil, err
	}
	if options.Warn == nil {
		options.Warn = func(error) {}
	}
	expansion := expander{contexts: &contexts{supplied: options.Contexts}}
	if !isOpaque(options.Base) { // else it is left to the writer
		expansion.base = options.Base
	}
	nodes, dropped, err := expansion.expand(document)
	if err != nil {
		return nil, err
	}
	if dropped != nil {
		options.Warn(dropped)
	}
	content := sha256.New()
	if err := json.NewEncoder(content).Encode([]any{options.Base, nodes}); err != nil {
		return nil, err
	}
	out := writer{
		base: options.Base, emit: emit, warn: options.Warn, spelling: spellingOf(data, options),
		scope: fmt.Sprintf("j%x", content.Sum(nil)[:12]), labelled: map[string]rdf.Term{}, warned: map[string]bool{},
	}
	if out.nodes(nodes); out.err != nil {
		return nil, out.err
	}
	return expansion.prefixes(document), nil
}

func decode(data []byte) (document any, err error) {
	if err := whole.CheckJSON(data); err != nil {
		return nil, err
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	if err := decoder.Decode(&document); err != nil {
		return nil, err
	}
	return prepare(document, false)
}

// prepare makes numbers the floats that the library wants, except for integers
// that would lose digits, such as an SSCC.
func prepare(value any, inContext bool) (_ any, err error) {
	switch value := value.(type) {
	case json.Number:
		if len(value) > 15 && len(value) <= 21 && !strings.ContainsAny(string(value), ".eE") {
			return value, nil
		}
		number, err := value.Float64()
		if err != nil {
			return nil, fmt.Errorf("the number %.40s is too large", value)
		}
		return number, nil
	case []any:
		for i := 0; i < len(value) && err == nil; i++ {
			value[i], err = prepare(value[i], inContext)
		}
	case map[string]any:
		if inContext {
			if err := checkContext(value); err != nil {
				return nil, err
			}
		}
		for key, member := range value {
			if value[key], err = prepare(member, inContext || key == "@context"); err != nil {
				break
			}
		}
	}
	return value, err
}
