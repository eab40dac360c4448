package access

import (
	"slices"
	"time"
)

// Grant is what an access file lets one caller see. Its names are as they were
// written, since only the data's prefixes can say what they stand for.
type Grant struct {
	From, Steps  []Phrase
	VerdictsOnly bool
	// Role, if set, is in place of From and Steps.
	Role *Role
	// Until is the first moment at which it no longer holds, if it has an end.
	Until time.Time
}

// Phrase is a text in an access file.
type Phrase struct {
	Text string
	Line int
}

// HasExpired reports whether the grant's time is over.
func (g *Grant) HasExpired() bool { return !g.Until.IsZero() && !time.Now().Before(g.Until) }

// SharesTheSame reports whether two grants give the same view, wherever they are written.
func (g *Grant) SharesTheSame(other *Grant) bool {
	if g == nil || other == nil {
		return g == other
	}
	same := func(a, b Phrase) bool { return a.Text == b.Text }
	return slices.EqualFunc(g.From, other.From, same) && slices.EqualFunc(g.Steps, other.Steps, same) && g.VerdictsOnly == other.VerdictsOnly && g.Role.equal(other.Role)
}
