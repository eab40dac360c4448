package type1

import (
	"context"
	"net/http"

	"github.com/google/uuid"

	"pets/internal/flush"
	"pets/internal/lang/syntax"
	"pets/internal/rdf"
	"pets/internal/render"
	"pets/internal/traverse"
)

// Answer answers a packet of type 1 with a walk of its own. Such a packet
// cannot say for whom it is sent, so it never sees what is private. An error
// means that nothing was written.
func Answer(ctx context.Context, w http.ResponseWriter, engine *traverse.Engine, id uuid.UUID, ttl int, payload string, prefixes rdf.Prefixes) error {
	builtin := rdf.BuiltinPrefixes()
	query, err := parsePayload(payload, syntax.Options{Prefixes: builtin.Over(prefixes), MaxNesting: engine.Limits().Nesting})
	if err != nil {
		return err
	}
	query.ID, query.TTL = id, ttl
	w.Header().Set("Content-Type", render.Mermaid.ContentType())
	out := flush.NewWriter(w)
	defer out.Close()
	lines := render.NewMermaidLines(out, render.Header{Server: engine.Name(), Prefixes: builtin})
	_ = lines.Close(engine.Walk(ctx, query, lines)) // it fails only if the caller has left
	return nil
}
