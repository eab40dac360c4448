package evaltree

// Truth is the outcome of a test at a node.
type Truth uint8

// The outcomes. A filter on an Unknown test lets nothing pass, whether it asks
// for the edge or for its absence.
const (
	No Truth = iota
	Yes
	Unknown
)

// Judge returns the whole outlook at a node, given the outcome of each of the
// position's tests there.
func (p *Position) Judge(outcome func(test int) Truth) Outlook {
	j := judge{outcome: outcome, verdicts: map[*junction][]*junction{}}
	return outlook(p.from, j.pass)
}

type judge struct {
	outcome  func(test int) Truth
	verdicts map[*junction][]*junction // keeps nested guards from being judged again
}

func (j *judge) pass(guard *junction) []*junction {
	onward, judged := j.verdicts[guard]
	if !judged {
		onward = j.verdict(guard)
		j.verdicts[guard] = onward
	}
	return onward
}

func (j *judge) verdict(guard *junction) []*junction {
	if guard.kind == atFilter {
		if outcome := j.outcome(guard.test); outcome == Unknown || (outcome == Yes) == guard.absent {
			return nil
		}
		return guard.next
	}
	var open []*junction
	for _, branch := range guard.next {
		if j.isOpen(branch, guard.exit) {
			open = append(open, branch)
		}
	}
	if guard.kind == atAll && len(open) == len(guard.next) || guard.kind == atOne && len(open) == 1 {
		return open
	}
	return nil
}

// isOpen reports whether a step that the branch could take first exists.
func (j *judge) isOpen(branch, exit *junction) (open bool) {
	explore(branch, func(at *junction) []*junction {
		switch {
		case at == exit:
			return nil
		case at.isGuard():
			return j.pass(at)
		case at.kind == atStep && j.outcome(at.test) == Yes:
			open = true
		}
		return at.next
	})
	return open
}
