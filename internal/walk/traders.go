package walk

import (
	"context"
	"errors"
	"strings"
	"time"

	"github.com/google/uuid"

	"pets/internal/evaltree"
	"pets/internal/rdf"
	"pets/internal/walk/names"
	"pets/internal/walk/peers"
	"pets/internal/walk/protocol"
	"pets/internal/walk/result"
	"pets/internal/walk/view"
)

// traders are a server's partners as view.TradePartners.
type traders struct {
	partners []peers.Partner
	query    uuid.UUID
	queryEnd time.Time
	self     protocol.Instance
}

func (t traders) named(name string) *peers.Partner {
	for i := range t.partners {
		if p := &t.partners[i]; !p.Guest && p.Name() == name {
			return p
		}
	}
	return nil
}

func (t traders) Names() (all []string) {
	for _, p := range t.partners {
		if !p.Guest {
			all = append(all, p.Name())
		}
	}
	return all
}

func (t traders) List(partner string) names.Set {
	if p := t.named(partner); p != nil {
		return p.List.Set
	}
	return names.Set{}
}

// Ask sends a probe, which joins no run and so cannot wait for the one that asks.
func (t traders) Ask(ctx context.Context, partner, question string) (string, *result.Problem) {
	p := t.named(partner)
	if p == nil {
		return "", &result.Problem{Kind: result.ProblemPeer, Server: partner, Detail: "it has a role, and is not listed as a partner"}
	} else if p.Older || p.Capabilities() != "" && !p.Capabilities().Has(protocol.Roles) || p.Linked && p.Capabilities() == "" {
		return "", nil
	}
	deadline, _ := ctx.Deadline()
	left, heard := time.Until(deadline), &reply{checker: protocol.NewChecker(&evaltree.Path{}), terms: []rdf.Term{""}}
	err := p.Send(ctx, protocol.Batch{
		Job:   protocol.Job{Query: t.query, Attempt: protocol.FirstAttempt(), Path: string(protocol.Nowhere)},
		Probe: true, Question: question, Told: []protocol.Instance{t.self},
		TimeLeft: left - min(left/8, hopMargin), QueryTimeLeft: max(time.Until(t.queryEnd), left),
	}, heard)
	if failure, isPeers := errors.AsType[*peers.Error](err); isPeers && ctx.Err() == nil {
		return "", new(failure.Problem(partner))
	} else if ctx.Err() != nil {
		return "", &result.Problem{Kind: result.ProblemPeer, Code: result.TooSlow, Server: partner}
	} else if err != nil {
		return "", &result.Problem{Kind: result.ProblemPeer, Server: partner, Detail: err.Error()}
	}
	return heard.text, nil
}

// reply is the protocol.Receiver of a question. Its partner's faults come in the text, or with the walk itself.
type reply struct {
	checker *protocol.Checker
	terms   []rdf.Term
	text    string
}

func (*reply) Acknowledge()           {}
func (*reply) Problem(result.Problem) {}

func (r *reply) Report(report protocol.Report) error {
	const mostTerms = 64
	if err := r.checker.Check(report); err != nil {
		return err
	} else if r.terms = append(r.terms, report.Terms...); len(r.terms) > mostTerms {
		return errors.New("its answer to a question has too many terms")
	}
	for _, event := range report.Events {
		if event.Kind == protocol.EventAnswer {
			r.text = strings.Clone(r.terms[event.Other].Value())
		}
	}
	return nil
}

// wayOf goes by the steps alone, so that who is asked does not turn on what the walk finds.
func wayOf(path *evaltree.Path) (way view.Way) {
	links := protocol.NewSteps(
		protocol.Step{Predicate: rdf.MadeFrom}, protocol.Step{Predicate: rdf.MadeFrom, Backward: true},
		protocol.Step{Predicate: rdf.Contains}, protocol.Step{Predicate: rdf.Contains, Backward: true},
	)
	for _, step := range links.UsedBy(path).List() {
		way.Traces, way.Recalls = way.Traces || !step.Backward, way.Recalls || step.Backward
	}
	return way
}

// Trade returns the server's dealings for work that is no walk, or nil if no partner has a role. The context must be one of Begin.
func (w *Walker) Trade(ctx context.Context, query uuid.UUID) view.Trade {
	trade, config := w.newTrade(), &w.engine.config
	if trade != nil {
		others := traders{query: query, queryEnd: queryEnd(ctx), self: config.Instance}
		if config.Partners != nil {
			others.partners = config.Partners(ctx, nil).Partners
		}
		trade.Meet(query, others, view.Way{})
	}
	return trade
}

func (w *Walker) newTrade() view.Trade {
	if w.NewTrade == nil {
		return nil
	}
	return w.NewTrade()
}
