package logs

import (
	"errors"
	"iter"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"pets/internal/ingest/format"
)

// The settings are read from YAML's nodes, so that a mistake has its line and 0101 keeps its zero.

func resolved(node *yaml.Node) *yaml.Node {
	if node.Kind == yaml.AliasNode {
		return node.Alias
	}
	return node
}

// eachPair gives an error of visit the line of its key.
func eachPair(node *yaml.Node, visit func(key string, value *yaml.Node) error) error {
	if node = resolved(node); node.Kind != yaml.MappingNode && node.Tag != "!!null" {
		return format.ErrorOn(node.Line, "pairs such as key: value belong here")
	}
	seen := map[string]bool{}
	for i := 0; i+1 < len(node.Content); i += 2 {
		key := node.Content[i]
		if seen[key.Value] {
			return format.ErrorOn(key.Line, "%.40q is given twice", key.Value)
		}
		seen[key.Value] = true
		err := visit(key.Value, resolved(node.Content[i+1]))
		if _, hasLine := errors.AsType[*format.LineError](err); hasLine {
			return err
		} else if err != nil {
			return format.ErrorOn(key.Line, "%v", err)
		}
	}
	return nil
}

// itemsOf takes one item for a list of it.
func itemsOf(node *yaml.Node) []*yaml.Node {
	switch {
	case node.Kind == yaml.SequenceNode:
		return node.Content
	case node.Kind == yaml.ScalarNode && node.Value == "":
		return nil
	default:
		return []*yaml.Node{node}
	}
}

func textOf(node *yaml.Node) (string, error) {
	if node = resolved(node); node.Kind != yaml.ScalarNode || strings.TrimSpace(node.Value) == "" {
		return "", format.ErrorOn(node.Line, "one text belongs here")
	}
	return strings.TrimSpace(node.Value), nil
}

func textsOf(node *yaml.Node) (texts []string, err error) {
	for _, item := range itemsOf(node) {
		text, err := textOf(item)
		if err != nil {
			return nil, err
		}
		texts = append(texts, text)
	}
	return texts, nil
}

// pairsOf has none for a node that is nil, or no mapping.
func pairsOf(mapping *yaml.Node) iter.Seq2[string, *yaml.Node] {
	return func(yield func(string, *yaml.Node) bool) {
		if mapping == nil || resolved(mapping).Kind != yaml.MappingNode {
			return
		}
		for pair := range slices.Chunk(resolved(mapping).Content, 2) {
			if !yield(pair[0].Value, resolved(pair[1])) {
				return
			}
		}
	}
}

func valueOf(mapping *yaml.Node, key string) *yaml.Node {
	for own, value := range pairsOf(mapping) {
		if own == key {
			return value
		}
	}
	return nil
}

// setPair takes the key out if the value is empty.
func setPair(mapping *yaml.Node, key string, value *yaml.Node) {
	isEmpty := value.Value == "" && len(value.Content) == 0
	for i := 0; i < len(mapping.Content); i += 2 {
		if mapping.Content[i].Value == key {
			if mapping.Content[i+1] = value; isEmpty {
				mapping.Content = slices.Delete(mapping.Content, i, i+2)
			}
			return
		}
	}
	if !isEmpty {
		addPair(mapping, key, value)
	}
}
