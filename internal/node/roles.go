package node

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/google/uuid"

	"pets/internal/query"
	"pets/internal/query/report"
	"pets/internal/rdf"
	"pets/internal/walk"
	"pets/internal/walk/view"
)

// summarize is a roles.Summarizer. Its walks bear the id of the query that they serve, and so read the state that it does.
func (n *Node) summarize(ctx context.Context, id uuid.UUID, shown *view.CallerView, way view.Way, things []rdf.Term) view.Summary {
	kind := report.Trace
	if way.Recalls {
		kind = report.Recall
	}
	return report.Summarize(ctx, &query.Service{Walker: n.Engine.Over(shown)}, query.Options{ID: id, TTL: walk.DefaultTTL}, kind, things)
}

// ErrNoRole is for a name that is no partner's in that role.
var ErrNoRole = errors.New("no partner of that name has that role")

// ShownTo makes the report of all that a partner can see: the trace of its deliveries, or the recall of its lots.
// Without a kind it is the first that the role has. From and To choose among the deliveries.
func (n *Node) ShownTo(ctx context.Context, partner string, request report.Request) (*report.Report, error) {
	caller := n.Guard.Access().Named(partner)
	if !caller.IsUnderRole() {
		return nil, ErrNoRole
	}
	role := caller.Grant.Role
	if request.Kind == "" {
		request.Kind = map[bool]report.Kind{true: report.Trace, false: report.Recall}[role.Customer]
	}
	isTrace := request.Kind == report.Trace
	if isTrace && !role.Customer || !isTrace && !role.Supplier {
		return nil, ErrNoRole
	}
	s, err := n.Open(ctx, caller)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	ctx, end := s.Walker.Begin(ctx)
	defer end()
	trade := s.Walker.Trade(ctx, s.ID)
	if trade == nil {
		return nil, ErrNoRole
	}
	request.Nodes, request.Things = []rdf.Term{}, []string{fmt.Sprintf("the deliveries %s %s", map[bool]string{true: "to", false: "from"}[isTrace], partner)}
	for _, goods := range trade.Delivered(ctx) {
		if goods.IsSent == isTrace && (goods.Day == "" || goods.Day >= request.From && (request.To == "" || goods.Day <= request.To)) {
			request.Nodes = append(request.Nodes, goods.Node)
		}
	}
	if problems, _ := trade.Findings(); len(problems) > 0 {
		return nil, errors.New(problems[0].Message())
	}
	request.Nodes, request.From, request.To = slices.Compact(request.Nodes), "", ""
	return s.Report(ctx, request, s.Options())
}
