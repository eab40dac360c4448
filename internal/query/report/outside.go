package report

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"pets/internal/base/plaintext"
	"pets/internal/evaltree/syntax"
	"pets/internal/query"
	"pets/internal/query/report/balance"
	"pets/internal/query/report/events"
	"pets/internal/rdf"
	"pets/internal/walk/result"
	"pets/internal/walk/view"
)

// This file has what lies past the servers that were asked: parties with no server, and what a role only counts.

// Outsider is a party that had some of the goods and was not asked: someone to telephone.
type Outsider struct {
	Party string     `json:"party"`
	Nodes []rdf.Term `json:"nodes"`
}

// Beyond counts what a firm does not show of a recall.
type Beyond struct {
	Lots       int `json:"lots"`
	Deliveries int `json:"deliveries"`
}

func (b Beyond) String() string {
	return fmt.Sprintf("%s and %d %s", plaintext.Count(b.Lots, "lot"), b.Deliveries, cmp.Or(map[int]string{1: "delivery"}[b.Deliveries], "deliveries"))
}

// isOfRole is true of the warnings that are read here, and not passed on.
func isOfRole(warning result.Warning) bool {
	return warning.Code == result.IsPartner || warning.Code == result.OnlyReceipts || warning.Code == result.Beyond
}

// fillOutside goes by the lines of which only the near side has a record.
func (r *Report) fillOutside(from *gathered) {
	nodes := map[string][]rdf.Term{}
	for _, line := range r.shipments {
		party, label, isHeard := line.To, line.to, line.Received() != nil
		if from.Kind == Trace {
			party, label, isHeard = line.From, line.From.Label, line.Sent() != nil
		}
		isAsked := slices.Contains(from.links.warnings, result.Warning{Code: result.IsPartner, Server: line.event.Server, Subject: string(party.Node)}) ||
			slices.ContainsFunc(from.links.Servers, func(server string) bool { return strings.EqualFold(server, label) })
		if !isHeard && !isAsked && label != "" && !line.From.Is(line.To) && !line.IsOnlyReturned {
			nodes[label] = append(nodes[label], line.Node)
		}
	}
	for _, party := range slices.Sorted(maps.Keys(nodes)) {
		r.outside = append(r.outside, Outsider{party, slices.Compact(slices.Sorted(slices.Values(nodes[party])))})
	}
}

// whomToCall is a sentence, if there is anyone. Without roles it would only repeat the receivers.
func (r *Report) whomToCall() string {
	var parties []string
	for _, outsider := range r.outside {
		parties = append(parties, outsider.Party)
	}
	if parties == nil || !r.hasRoles {
		return ""
	}
	return "to telephone, since they are no partners: " + someOf(parties, len(parties), "; ")
}

// fillBeyond adds up, for each server, its last count for each firm that asked it.
func (r *Report) fillBeyond(warnings []result.Warning) {
	latest := map[[2]string]Beyond{}
	for _, w := range warnings {
		var counted Beyond
		if _, err := fmt.Sscan(w.Subject, &counted.Lots, &counted.Deliveries); w.Code == result.Beyond && err == nil {
			key := [2]string{w.Server, w.Detail}
			latest[key] = Beyond{max(latest[key].Lots, counted.Lots), max(latest[key].Deliveries, counted.Deliveries)}
		}
	}
	r.beyond = map[string]Beyond{}
	for key, counted := range latest {
		r.beyond[key[0]] = Beyond{r.beyond[key[0]].Lots + counted.Lots, r.beyond[key[0]].Deliveries + counted.Deliveries}
	}
}

// withholdBalances keeps goods from seeming to be still at a firm that shows only that they arrived.
func withholdBalances(lines []*balance.Line, warnings []result.Warning) {
	for _, l := range lines {
		if slices.Contains(warnings, result.Warning{Code: result.OnlyReceipts, Server: l.Server}) {
			for _, column := range []balance.Column{balance.Used, balance.Shipped, balance.Returned, balance.Scrapped} {
				l.Sums[column] = events.Quantity{}
			}
			l.Left, l.LeftNow, l.IsWithheld = events.Quantity{}, events.Quantity{}, true
		}
	}
}

// Summarize sums up the trace or the recall of some things, for a role that does not show it.
func Summarize(ctx context.Context, queries *query.Service, options query.Options, kind Kind, things []rdf.Term) view.Summary {
	ctx, end := queries.Walker.Begin(ctx)
	defer end()
	prefixes, _ := queries.Walker.Prefixes(ctx) // the built-in ones are enough
	p, err := newPlan(Request{Kind: kind}, "", syntax.Options{Prefixes: prefixes}, func(rdf.Term) bool { return false })
	if err != nil {
		return view.Summary{IsCut: true}
	}
	a, r := &asker{queries: queries, options: options}, &Report{asked: p.Request, server: queries.Walker.Name()}
	found, err := a.gather(ctx, p, things)
	if err == nil && kind == Recall {
		found.joinNames()
		err = r.fill(ctx, a, found)
	}
	summary := view.Summary{IsCut: err != nil || slices.ContainsFunc(a.problems, func(s shortfall) bool { return s.Code != result.ShowsOwn })}
	summary.IsUnheard = slices.ContainsFunc(a.problems, func(s shortfall) bool { return s.Kind == result.ProblemPeer })
	if err == nil && r.size != nil {
		// The deliveries to this firm are shown.
		r.shipments = slices.DeleteFunc(r.shipments, func(line shipment) bool { return line.Sent() == nil && line.event.Server == r.server })
		size := r.sizeOf(found)
		summary.Lots, summary.Deliveries = size.lots, size.deliveries
	} else if err == nil && kind == Recall {
		summary.Lots = len(r.things) - r.starts
	}
	for _, further := range r.beyond {
		summary.Lots, summary.Deliveries = summary.Lots+further.Lots, summary.Deliveries+further.Deliveries
	}
	return summary
}
