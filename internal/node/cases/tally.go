package cases

import (
	"encoding/json"
	"slices"

	"github.com/shopspring/decimal"
)

// Tally is how far a recall has got behind some firm, at all tiers. It counts each firm once, and names none.
type Tally struct {
	Told     int `json:"told"`
	Answered int `json:"answered"`
	// Untold counts the receivers that are yet to be told of some delivery.
	Untold int `json:"untold"`
	// Incomplete counts the firms whose own lists are not done, or not whole, so that there may be more.
	Incomplete int `json:"incomplete"`
	Tiers      int `json:"tiers"`
	// Accounted is what came back, or went to a receiver that has since said how it stands.
	Delivered Amounts `json:"delivered"`
	Accounted Amounts `json:"accounted"`
	Held      Amounts `json:"held"`
	// Unmeasured counts the deliveries that have no quantity.
	Unmeasured int `json:"unmeasured"`
}

// mostTiers ends the counting if two firms have come to be counted under each other, as a restore can make them.
const mostTiers = 64

func (t *Tally) isValid() bool {
	counts := []int{t.Told, t.Answered, t.Untold, t.Incomplete, t.Tiers, t.Unmeasured}
	return slices.Min(counts) >= 0 && slices.Max(counts) <= mostFirms && max(len(t.Delivered), len(t.Accounted), len(t.Held)) <= mostUnits &&
		!slices.ContainsFunc(slices.Concat(t.Delivered, t.Accounted, t.Held), func(a Amount) bool { return !a.isValid() })
}

func (t *Tally) add(other Tally) {
	for sum, added := range map[*int]int{&t.Told: other.Told, &t.Answered: other.Answered, &t.Untold: other.Untold, &t.Incomplete: other.Incomplete, &t.Unmeasured: other.Unmeasured} {
		*sum = min(*sum+added, mostFirms)
	}
	t.Tiers = max(t.Tiers, other.Tiers)
	t.Delivered, t.Accounted, t.Held = t.Delivered.plus(other.Delivered...), t.Accounted.plus(other.Accounted...), t.Held.plus(other.Held...)
}

// tally takes in this firm's own receivers, and all behind them. Of what is untold it counts only up to some doubt.
func (c *record) tally(dares Doubt) Tally {
	all := c.directTally(dares)
	for _, l := range c.Lines {
		onward := l.onward()
		onward.Tiers++
		all.add(onward)
	}
	return all
}

func (c *record) directTally(dares Doubt) (all Tally) {
	all.add(Tally{})
	if len(c.Own.Gaps) > 0 || c.isUnconfirmed() || c.Own.Inputs != c.ownInputs() && !c.isClosed() {
		all.Incomplete++
	}
	for _, l := range c.Lines {
		all.add(l.tally(dares))
	}
	return all
}

func (l *line) onward() (onward Tally) {
	switch {
	case l.Heard == nil && l.Out.Arrived > 0, l.Heard != nil && l.Heard.Onward != nil && l.Heard.Onward.Tiers >= mostTiers:
		onward.add(Tally{Incomplete: 1})
	case l.Heard != nil && l.Heard.Onward != nil:
		onward.add(*l.Heard.Onward)
	default:
		onward.add(Tally{})
	}
	return onward
}

func (l *line) isCountedElsewhere() bool { return l.Heard != nil && l.Heard.Onward == nil }

func (l *line) tally(dares Doubt) (t Tally) {
	last, isCovered := lastOf(l.Answers), setOf(l.Covered)
	if !l.Told.IsZero() && !l.isCountedElsewhere() {
		t.Told, t.Answered = 1, min(len(l.Answers), 1)
	}
	if added, _ := l.news(dares); len(added) > 0 || max(l.Out.Arrived, l.Written) < l.Grown {
		t.Untold = 1
	}
	if last != nil && last.Held != nil && (l.Heard == nil || !l.Heard.HeldElsewhere) {
		t.Held = Amounts{*last.Held}
	}
	for _, d := range l.toTell(dares) {
		switch t.Delivered = append(t.Delivered, d.Amount); {
		case d.Quantity == "":
			t.Unmeasured++
		case last != nil && last.Status != Acknowledged && isCovered[d.ID]:
			t.Accounted = append(t.Accounted, d.Amount)
		default:
			t.Accounted = append(t.Accounted, Amount{d.Returned, d.Unit})
		}
	}
	return t
}

// Share is how much of what was delivered in one unit is accounted for.
type Share struct {
	Unit      string      `json:"unit"`
	Delivered json.Number `json:"delivered"`
	Accounted json.Number `json:"accounted"`
	// Percent is rounded down, so that only all is 100.
	Percent json.Number `json:"percent"`
}

func (t Tally) shares() []Share {
	shares := []Share{}
	for _, delivered := range t.Delivered {
		accounted, percent := t.Accounted.in(delivered.Unit), decimal.NewFromInt(100)
		if whole := delivered.value().Number; whole.IsPositive() {
			percent = accounted.value().Number.Mul(percent).Div(whole).RoundDown(1)
		}
		shares = append(shares, Share{delivered.Unit, delivered.Quantity, accounted.Quantity, json.Number(percent.String())})
	}
	return shares
}
