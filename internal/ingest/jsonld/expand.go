package jsonld

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/piprate/json-gold/ld"

	"pets/internal/ingest/format"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

const (
	// undefined is the vocabulary in which a trial expansion catches the keys that have no other.
	undefined = "urn:pets:undefined:"
	shownKeys = 20
)

type expander struct {
	base     string
	contexts *contexts
}

func (e expander) options() *ld.JsonLdOptions {
	options := ld.NewJsonLdOptions(e.base)
	options.DocumentLoader = e.contexts
	return options
}

// expand also returns a warning, if keys were dropped.
func (e expander) expand(document any) (nodes []any, dropped, err error) {
	strict := e.options()
	strict.SafeMode = true
	nodes, err = e.run(document, strict)
	if refusal, ok := errors.AsType[*ld.JsonLdError](err); !ok || refusal.Code != ld.InvalidProperty {
		return nodes, nil, err
	}
	dropped = e.droppedKeys(document)
	nodes, err = e.run(document, e.options())
	return nodes, dropped, err
}

func (e expander) run(document any, options *ld.JsonLdOptions) (nodes []any, err error) {
	place := "in the context or the first node"
	options.ExpandedElementHandler = func(pointer string, _ any) { place = "after the node at " + pointer }
	e.contexts.failure = nil
	err = format.Guard(func() (err error) {
		nodes, err = ld.NewJsonLdProcessor().Expand(document, options)
		return err
	})
	switch {
	case err == nil:
		return nodes, nil
	case e.contexts.failure != nil:
		return nil, e.contexts.failure
	default:
		return nil, fmt.Errorf("the JSON-LD is not valid %.200s: %w", place, err)
	}
}

func (e expander) droppedKeys(document any) error {
	trial := e.options()
	trial.ExpandContext = map[string]any{"@vocab": undefined}
	nodes, _ := e.run(document, trial) // on failure the warning names no key
	found := map[string]bool{}
	findKeys(nodes, found, func(key string) bool { return strings.HasPrefix(key, undefined) })
	findKeys(document, found, func(key string) bool {
		return len(key) > 1 && key[0] == '@' && !ld.IsKeyword(key)
	})
	keys := slices.Sorted(maps.Keys(found))
	switch {
	case len(keys) == 0:
		return errors.New("keys that the context maps to null, or to nothing, are left out with their values")
	case len(keys) > shownKeys:
		return fmt.Errorf("the context does not define %.80q and %d more keys, so they are left out with their values", keys[:shownKeys], len(keys)-shownKeys)
	default:
		return fmt.Errorf("the context does not define the keys %.80q, so they are left out with their values", keys)
	}
}

func findKeys(value any, found map[string]bool, isDropped func(key string) bool) {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			findKeys(item, found, isDropped)
		}
	case map[string]any:
		for key, member := range value {
			if isDropped(key) {
				found[strings.TrimPrefix(key, undefined)] = true
			} else if key != "@context" && key != "@value" {
				findKeys(member, found, isDropped)
			}
		}
	}
}

// prefixes returns those of the outermost context. Its vocabulary is the empty prefix.
func (e expander) prefixes(document any) rdf.Prefixes {
	prefixes := rdf.Prefixes{}
	members, _ := document.(map[string]any)
	// The document has been expanded, so its context is sound.
	_ = format.Guard(func() error {
		context, err := ld.NewContext(nil, e.options()).Parse(members["@context"])
		if err != nil {
			return err
		}
		for term, namespace := range context.GetPrefixes(false) {
			if rdf.IsPrefix(term) && strings.ContainsAny(namespace[len(namespace)-1:], "/#:") {
				prefixes[term] = namespace
			}
		}
		if vocabulary := context.Values.Vocab; vocabulary != nil {
			prefixes[""] = *vocabulary
		}
		return nil
	})
	maps.DeleteFunc(prefixes, func(_, namespace string) bool { return !turtle.IsAbsolute(namespace) })
	return prefixes
}
