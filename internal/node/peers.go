package node

import (
	"context"
	"errors"
	"io"
	"slices"

	"pets/internal/base/budget"
	"pets/internal/evaltree/syntax"
	"pets/internal/node/audit"
	"pets/internal/policy/access"
	"pets/internal/policy/grants"
	"pets/internal/query/render"
	"pets/internal/rdf"
	"pets/internal/walk"
	"pets/internal/walk/protocol"
	"pets/internal/walk/result"
	"pets/internal/wire"
	"pets/internal/wire/partners"
	"pets/internal/wire/type1"
)

// AnswerBatch answers a packet of type 2. With an error, nothing was put out.
// A caller without rights gets as far as the walk, to hand back one that came from here.
func (n *Node) AnswerBatch(ctx context.Context, out wire.Outlet, caller access.Caller, header wire.Header, payload wire.Body) error {
	err := wire.AnswerBatch(ctx, out, header, payload, func(ctx context.Context, batch protocol.Batch, open func() protocol.Stream) (budget.Stats, error) {
		open = audited(ctx, &batch, open)
		s, err := n.open(ctx, caller, header.Query)
		if err != nil {
			return budget.Stats{}, refusal(err, wire.Unavailable)
		}
		timeLeft := max(batch.TimeLeft, batch.QueryTimeLeft)
		defer func() { s.leave(timeLeft) }()
		stats, err := s.Walker.Serve(ctx, batch, open)
		if err != nil {
			timeLeft = 0
		}
		return stats, err
	})
	if errors.Is(err, walk.ErrNoRights) {
		return refusalOfRights(caller)
	}
	return refusal(err, wire.Malformed)
}

// AnswerType1 answers such a packet with a walk of its own, once open has been called. It cannot
// say for whom it is sent, so it never sees what is private. With an error, nothing was written.
func (n *Node) AnswerType1(ctx context.Context, open func() io.Writer, caller access.Caller, header wire.Header, payload string) error {
	n.Logger.Info("taking part in a query", "query", header.Query, "type", header.Type)
	entry := audit.Of(ctx)
	entry.Query, entry.Text = header.Query, payload
	caller.Rights &^= access.Private
	s, err := n.open(ctx, caller, header.Query)
	if err != nil {
		return refusal(err, wire.Unavailable)
	}
	defer s.Close()
	prefixes, _ := s.Walker.Prefixes(ctx) // the built-in ones are enough, and the walk reports a failing source
	builtin := rdf.BuiltinPrefixes()
	text, asked, err := type1.ParsePayload(payload, syntax.Options{Prefixes: builtin.Over(prefixes), MaxNesting: s.Walker.Limits().Nesting})
	if err != nil {
		return err
	}
	asked.ID, asked.TTL = header.Query, int(header.TTL)
	lines := render.NewMermaidLines(open(), render.Header{Server: s.Walker.Name(), Prefixes: builtin})
	if warning := type1.ReadingWarning(text); warning != "" {
		lines.Warning(result.Warning{Code: result.Hint, Detail: warning})
	}
	_ = lines.Close(s.Walker.Walk(ctx, asked, lines)) // it fails only if the caller has left
	return nil
}

// refusal makes a *wire.Refusal of an error, with some status unless it has its own.
func refusal(err error, status int) error {
	switch {
	case err == nil, errors.As(err, new(*wire.Refusal)):
		return err
	case errors.Is(err, walk.ErrBusy), errors.Is(err, grants.ErrUnmade):
		status = wire.Unavailable
	case errors.Is(err, walk.ErrOnlyVerdicts), errors.Is(err, ErrAccessChanged):
		status = wire.Forbidden
	}
	return &wire.Refusal{Status: status, Message: err.Error()}
}

func refusalOfRights(caller access.Caller) error {
	return &wire.Refusal{Status: wire.Forbidden, Message: caller.Lacking(access.Read)}
}

// Statuses tells how the server stands with its partners. A caller under a grant hears only of itself, by the names in its view.
func (n *Node) Statuses(ctx context.Context, caller access.Caller) ([]partners.Status, error) {
	statuses := n.Partners.Statuses(caller.May(access.Private))
	if caller.May(access.Read) {
		n.noteParties(ctx, caller, statuses)
		return statuses, nil
	}
	own, err := n.Guard.NamesFor(ctx, caller)
	statuses = slices.DeleteFunc(statuses, func(status partners.Status) bool { return status.Name != caller.Name })
	for i, status := range statuses {
		statuses[i] = partners.Status{Name: status.Name, State: status.State, Heard: status.Heard}
		for _, partner := range n.Partners.PartnerSet(ctx, nil).Partners {
			if partner.Name() == caller.Name {
				statuses[i].Shared = own.Shared(partner.List.Set)
				statuses[i].Things = statuses[i].Shared
			}
		}
	}
	return statuses, err
}
