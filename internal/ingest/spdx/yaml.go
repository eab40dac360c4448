package spdx

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"regexp"
	"slices"

	"github.com/spdx/tools-golang/spdx/v2/v2_3"
	"go.yaml.in/yaml/v3"

	"pets/internal/ingest/format"
	"pets/internal/ingest/whole"
)

// yamlKey matches a key of the document itself. Tools that sort keys write SPDXID first, and the version last.
var yamlKey = regexp.MustCompile(`(?m)^["']?(spdxVersion["']? *: *["']?SPDX-|SPDXID["']? *: *["']?SPDXRef-DOCUMENT)`)

func fitsYAML(head format.Head) bool {
	return head.Members == nil && head.Root.Local == "" && yamlKey.MatchString(head.Text)
}

// decodeYAML goes by way of JSON, which has the same layout.
func decodeYAML(data []byte) (*v2_3.Document, error) {
	if err := whole.CheckUTF8(data); err != nil {
		return nil, err
	}
	var root, next yaml.Node
	decoder := yaml.NewDecoder(bytes.NewReader(data))
	if err := decoder.Decode(&root); err != nil {
		return nil, err
	}
	switch err := decoder.Decode(&next); {
	case err == nil && next.Content[0].ShortTag() != "!!null":
		return nil, format.ErrorOn(next.Line, "a second document starts here: a file holds one")
	case err != nil && !errors.Is(err, io.EOF):
		return nil, err
	}
	keepAsWritten(&root)
	var content any
	if err := root.Decode(&content); err != nil {
		return nil, err
	}
	asJSON, err := json.Marshal(content)
	if err != nil {
		return nil, err
	}
	document, err := whole.DecodeJSON[v2_3.Document](asJSON)
	if inJSON, ok := errors.AsType[*format.LineError](err); ok {
		err = errors.New(inJSON.Message) // its line is not the file's
	}
	return document, err
}

// keepAsWritten makes text of all that SPDX calls text, so that version 1.10 is not the number 1.1.
func keepAsWritten(node *yaml.Node) {
	if node.Kind == yaml.ScalarNode && node.ShortTag() != "!!null" && node.ShortTag() != "!!merge" {
		node.Tag = "!!str"
	}
	for i, child := range node.Content {
		isValue := node.Kind == yaml.MappingNode && i%2 == 1
		if !isValue || !slices.Contains([]string{"filesAnalyzed", "offset", "lineNumber"}, node.Content[i-1].Value) {
			keepAsWritten(child)
		}
	}
}
