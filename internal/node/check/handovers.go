package check

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"pets/internal/walk/view"
)

// HandOvers adds those that the partners with roles have no record of, so that they are mended before a recall needs them.
func (r *Report) HandOvers(ctx context.Context, trade view.Trade) {
	r.Unconfirmed = trade.Unconfirmed(ctx)
	for _, u := range r.Unconfirmed {
		text := fmt.Sprintf("unconfirmed: %s has no record of %s, %s", u.Partner, u.Code, map[bool]string{true: "sent to it", false: "received from it"}[u.IsSent])
		if u.Day != "" {
			text += " on " + u.Day
		}
		if len(u.Near) > 0 {
			text += "; it has " + strings.Join(u.Near, ", ")
		}
		r.Faults = append(r.Faults, text)
	}
	problems, _ := trade.Findings()
	for _, problem := range problems {
		r.Faults = append(r.Faults, fmt.Sprintf("not all hand-overs were checked: %s: %s", problem.Server, problem.Message()))
	}
	slices.Sort(r.Faults)
	r.Faults = slices.Compact(r.Faults)
}
