package type1

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"pets/internal/base/flush"
	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/query/render"
	"pets/internal/rdf"
	"pets/internal/walk"
	"pets/internal/walk/protocol"
	"pets/internal/walk/result"
)

// Answer answers a packet of type 1 with a walk of its own. Such a packet
// cannot say for whom it is sent, so it never sees what is private. An error
// means that nothing was written.
func Answer(ctx context.Context, w http.ResponseWriter, engine *walk.Engine, id uuid.UUID, ttl int, payload string, prefixes rdf.Prefixes) error {
	builtin := rdf.BuiltinPrefixes()
	text, query, err := parsePayload(payload, syntax.Options{Prefixes: builtin.Over(prefixes), MaxNesting: engine.Limits().Nesting})
	if err != nil {
		return err
	}
	query.ID, query.TTL = id, ttl
	w.Header().Set("Content-Type", render.Mermaid.ContentType())
	out := flush.NewWriter(w)
	defer out.Close()
	lines := render.NewMermaidLines(out, render.Header{Server: engine.Name(), Prefixes: builtin})
	if warning := ReadingWarning(text); warning != "" {
		lines.Warning(result.Warning{Code: result.Hint, Detail: warning})
	}
	_ = lines.Close(engine.Walk(ctx, query, lines)) // it fails only if the caller has left
	return nil
}

// parsePayload reads "Query" or "Query;NextNode;AlongEdge".
func parsePayload(payload string, options syntax.Options) (text string, query walk.Query, err error) {
	parts := strings.Split(payload, ";")
	leaf, notNumber := strconv.Atoi(strings.TrimSpace(parts[len(parts)-1]))
	if len(parts) < 3 || errors.Is(notNumber, strconv.ErrSyntax) {
		query.Path, err = evaltree.Parse(payload, options)
		return payload, query, err
	}
	text = strings.Join(parts[:len(parts)-2], ";")
	if query.Path, err = evaltree.Parse(text, options); err != nil {
		return text, query, err
	}
	options.Prefixes = query.Path.Prefixes
	node, err := syntax.ParseTerm(parts[len(parts)-2], options)
	if err != nil {
		return text, query, fmt.Errorf("the next node: %w", err)
	}
	query.Resume = &walk.Resumption{Node: node, Leaf: leaf}
	return text, query, protocol.Task{Kind: protocol.TaskReached, Node: node, Leaf: leaf}.Check(query.Path)
}
