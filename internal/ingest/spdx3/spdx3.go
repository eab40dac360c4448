// Package spdx3 reads SPDX 3 documents in JSON. They are JSON-LD, but of a
// fixed shape, so they are read without their context.
package spdx3

import (
	"crypto/sha256"
	"encoding/json"
	"strings"

	"pets/internal/ingest/format"
	"pets/internal/ingest/sbom"
	"pets/internal/ingest/whole"
)

// Format is SPDX 3 in JSON.
var Format = format.Format{Extensions: []string{".json", ".jsonld"}, Fits: fits, Read: sbom.Reader("SPDX", read)}

func fits(head format.Head) bool {
	_, hasGraph := head.Members["@graph"]
	_, hasContext := head.Members["@context"]
	return hasContext && strings.Contains(head.Text, "spdx.org/rdf/3.") && strings.Contains(head.Text, "/spdx-context.json") ||
		hasGraph && !hasContext && strings.Contains(head.Text, `"spdxId"`)
}

// element has the fields of any class that matter to a trace.
type element struct {
	ID      string     `json:"spdxId"`
	AtID    string     `json:"@id"`
	Type    string     `json:"type"`
	AtType  string     `json:"@type"`
	Name    string     `json:"name"`
	Version string     `json:"software_packageVersion"`
	Purl    string     `json:"software_packageUrl"`
	Others  references `json:"externalIdentifier"`
	InFile  references `json:"software_snippetFromFile"`

	IdentifierType string `json:"externalIdentifierType"`
	Identifier     string `json:"identifier"`

	Relationship string     `json:"relationshipType"`
	Completeness string     `json:"completeness"`
	From         references `json:"from"`
	To           references `json:"to"`

	Context    any        `json:"@context"`
	Graph      []*element `json:"@graph"`
	Members    references `json:"element"`
	Roots      references `json:"rootElement"`
	Namespaces []struct {
		Prefix    string `json:"prefix"`
		Namespace string `json:"namespace"`
	} `json:"namespaceMap"`
	Imports []struct {
		ID string `json:"externalSpdxId"`
	} `json:"import"`
}

// references is one element or a list, each given by its identifier or in full.
type references []*element

func (r *references) UnmarshalJSON(data []byte) error {
	items := make([]reference, 1)
	var target any = &items[0]
	if data[0] == '[' || data[0] == 'n' {
		target = &items
	}
	err := json.Unmarshal(data, target)
	for i := range items {
		*r = append(*r, &items[i].element)
	}
	return err
}

type reference struct{ element element }

func (r *reference) UnmarshalJSON(data []byte) error {
	if data[0] == '"' {
		return json.Unmarshal(data, &r.element.ID)
	}
	return json.Unmarshal(data, &r.element)
}

func read(data []byte, graph *sbom.Graph) error {
	document, err := whole.DecodeJSON[element](data)
	if err != nil {
		return err
	}
	return convert(document, sbom.Unnamed(sha256.Sum256(data)), graph)
}
