package node

import (
	"context"
	"errors"

	"pets/internal/node/cases"
	"pets/internal/policy/access"
	"pets/internal/policy/roles"
	"pets/internal/query"
	"pets/internal/query/report"
	"pets/internal/query/report/events"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk"
	"pets/internal/wire"
)

func (n *Node) newDesk() *cases.Desk {
	config := n.Config.Engine
	config.Network, config.Partners = nil, nil
	alone := walk.NewEngine(config)
	return cases.New(cases.Config{
		Settings: n.Config.Cases, Name: config.Name, Data: n.Config.Data, Records: n.Records, Partners: n.Partners, Access: n.Guard.Access, Logger: n.Logger,
		Look: func(ctx context.Context, private bool) (cases.Look, error) {
			caller := access.Caller{Rights: access.Read}
			if private {
				caller.Rights |= access.Private
			}
			s, err := n.Open(ctx, caller)
			return &caseLook{s, alone, map[rdf.Term]string{}}, err
		},
	})
}

// caseLook is a session as a cases.Look.
type caseLook struct {
	*Session
	// alone knows no other server.
	alone    *walk.Engine
	partners map[rdf.Term]string
}

func (l *caseLook) Catalog() source.Catalog   { return l.Walker.Catalog() }
func (l *caseLook) Revision() source.Revision { return l.pin.data.Revision() }

func (l *caseLook) Recall(ctx context.Context, request report.Request, options query.Options, added []rdf.Triple, alone bool) (*report.Report, error) {
	s, shown, engine := *l.Session, *l.Walker.CallerView, l.node.Engine
	if shown.Data, shown.Listed = source.Overlay(shown.Data, added), source.Overlay(shown.Listed, added); alone {
		engine, shown.NewTrade = l.alone, nil
	}
	s.Walker, options.ID = engine.Over(&shown), l.ID
	defer s.Walker.Finish()
	return s.Report(ctx, request, options)
}

func (l *caseLook) Find(ctx context.Context, texts []string) (map[string][]rdf.Term, error) {
	shown := *l.Walker.CallerView
	shown.NewTrade = nil
	reports := report.Service{Queries: &query.Service{Walker: l.alone.Over(&shown)}}
	return reports.Find(ctx, texts, l.Options())
}

func (l *caseLook) PartnerOf(ctx context.Context, party events.Name) (string, error) {
	partner, isKnown := l.partners[party.Node]
	if isKnown || party.Node == "" {
		return partner, nil
	}
	found, err := roles.PartnersOf(ctx, l.pin.data, l.pin.policy, []rdf.Term{party.Node})
	if err == nil {
		l.partners[party.Node] = found[party.Node]
	}
	return found[party.Node], err
}

// Receive implements link.Recipient.
func (h *linkHost) Receive(ctx context.Context, message string) error {
	entry := h.newEntry("MESSAGE")
	caller, err := h.admit()
	if entry.Caller, entry.Bytes = caller.Name, len(message); err == nil {
		err = h.node.receive(ctx, caller, message)
	}
	noteRefusal(entry, err)
	h.node.Config.Audit.Add(entry)
	return err
}

func (n *Node) receive(ctx context.Context, caller access.Caller, message string) error {
	if n.Config.Passing {
		return &wire.Refusal{Status: wire.Unavailable, Message: "this is a command, and no server"}
	}
	err := n.Cases.Receive(ctx, caller.Name, message)
	if refused, is := errors.AsType[*cases.Error](err); is {
		return &wire.Refusal{Status: refused.Code.Status(), Message: refused.Message}
	} else if err != nil {
		n.Logger.Error("a partner's notice or reply cannot be stored", "partner", caller.Name, "error", err)
		return &wire.Refusal{Status: wire.Unavailable, Message: "it cannot store the message just now; its log has the cause"}
	}
	return nil
}
