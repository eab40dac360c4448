package cases

import (
	"cmp"
	"slices"
	"strings"
)

// toTell is what the line's notice would say if deliveries of up to some doubt were told.
func (l *line) toTell(dares Doubt) []Delivery {
	most, isGiven := dares.rank(), setOf(idsOf(l.Given))
	return slices.DeleteFunc(slices.Clone(l.Due), func(d Delivery) bool { return d.Doubt.rank() > most && !isGiven[d.ID] })
}

// news is how that differs from what the notice says.
func (l *line) news(dares Doubt) (added, withdrawn []Delivery) {
	isGiven, wanted := map[string]bool{}, l.toTell(dares)
	for _, d := range l.Given {
		isGiven[d.gist()] = true
	}
	isWanted := setOf(idsOf(wanted))
	return slices.DeleteFunc(wanted, func(d Delivery) bool { return isGiven[d.gist()] }),
		slices.DeleteFunc(slices.Clone(l.Given), func(d Delivery) bool { return isWanted[d.ID] })
}

// canBeTold is false of the deliveries whose receiver is not recorded.
func (l *line) canBeTold() bool { return l.Party.Label != "" }

// isOnItsWay reports whether the notice as it is now has neither arrived nor been written as a letter.
func (l *line) isOnItsWay() bool {
	return l.isNotified() && max(l.Out.Arrived, l.Written) < l.Out.Number
}

func (l *line) needsLetter() bool { return l.Partner == "" || l.Out.Refusal != "" }

// tell brings the notice up to date, and reports whether there was any news.
func (l *line) tell(dares Doubt) bool {
	added, withdrawn := l.news(dares)
	if !l.canBeTold() || len(added)+len(withdrawn) == 0 {
		return false
	}
	l.Given, l.Notified = l.toTell(dares), cmp.Or(l.Notified, now())
	return true
}

// passOn tells what is sure. It takes nothing back: a file that was dropped by mistake must not call off a recall.
func (c *record) passOn() {
	for _, l := range c.Lines {
		if added, _ := l.news(""); len(added) > 0 && l.canBeTold() {
			isReplaced := func(old Delivery) bool { // it was known only by its return, until now
				return old.Time == "" && old.Quantity == "" && slices.ContainsFunc(added, func(d Delivery) bool { return d.Node == old.Node }) && !slices.Contains(idsOf(l.Due), old.ID)
			}
			l.Given, l.Notified = joined(added, slices.DeleteFunc(l.Given, isReplaced)), cmp.Or(l.Notified, now())
		}
	}
}

// followSuppliers closes a case that all its suppliers have closed, unless this firm still has people to tell or to hear from.
func (c *record) followSuppliers(passesOn bool) {
	if c.Asked != nil || c.isClosed() || c.Own.Inputs != c.ownInputs() {
		return
	}
	isOver := c.parent().Notice.Ended || !slices.ContainsFunc(c.Received, func(r *received) bool { return !r.Notice.Closed })
	isBusy := len(c.Own.Gaps) > 0 || slices.ContainsFunc(c.Lines, func(l *line) bool {
		added, _ := l.news(NoReceipt)
		return len(added) > 0 || l.isNotified() && (!passesOn || l.needsLetter() && l.Told.IsZero())
	})
	if isOver && (c.Mock || !isBusy) {
		c.Closed = now()
	}
}

// takeDue puts what a recall of the firm's own data has found in the place of what the last one did. One that is not whole takes nothing away.
func (c *record) takeDue(found []*line, isWhole bool) {
	old, fresh := map[*line][]Delivery{}, map[*line]bool{}
	for _, l := range c.Lines {
		old[l], l.Due = l.Due, nil
	}
	for _, f := range found {
		l := find(c.Lines, func(l *line) bool { return f.Partner != "" && l.Partner == f.Partner })
		if l == nil {
			l = find(c.Lines, func(l *line) bool { return !fresh[l] && (l.Party.Is(f.Party) || l.Party.Key() == f.Party.Key()) })
		}
		if l == nil {
			l = &line{Number: 1}
			for _, other := range c.Lines {
				l.Number = max(l.Number, other.Number+1)
			}
			c.Lines = append(c.Lines, l)
		}
		if l.Partner != f.Partner { // it has joined, or left
			l.Out.Arrived, l.Out.Refusal, l.Heard = 0, "", nil
		}
		l.Party, l.Partner, l.Email, l.Phone, l.Due, fresh[l] = f.Party, f.Partner, f.Email, f.Phone, joined(f.Due, l.Due), true
	}
	for l, due := range old {
		if !isWhole {
			l.Due = joined(l.Due, due)
		}
	}
	c.Lines = slices.DeleteFunc(c.Lines, func(l *line) bool { return len(l.Due) == 0 && !l.isNotified() })
	slices.SortStableFunc(c.Lines, func(a, b *line) int { return cmp.Compare(a.Party.Key(), b.Party.Key()) })
}

// name is that of the partner, or else what the records call the receiver.
func (l *line) name() string { return cmp.Or(l.Partner, l.Party.Label) }

// linesNamed returns those of some receivers or, with no names, all.
func (c *record) linesNamed(names ...string) (lines []*line, err error) {
	for _, name := range names {
		l := find(c.Lines, func(l *line) bool { return l.canBeTold() && l.name() == name })
		if l == nil {
			l = find(c.Lines, func(l *line) bool {
				return l.canBeTold() && (strings.EqualFold(l.name(), name) || strings.EqualFold(l.Party.Label, name))
			})
		}
		if l == nil {
			return nil, refusal(Unknown, "case %s has no receiver %.60q", c.ID, name)
		}
		lines = append(lines, l)
	}
	if len(names) == 0 {
		return c.Lines, nil
	}
	return lines, nil
}

// takeAnswer is for one that a receiver gave to what it has been told by now.
func (c *record) takeAnswer(l *line, answer Answer, isOfLatest bool) {
	answer.Time = now()
	if l.Answers, l.Told = withAnswer(l.Answers, answer), cmp.Or(l.Told, answer.Time); isOfLatest {
		l.Covered = idsOf(l.Given)
	}
	c.happen(event{Type: "reply", From: l.name(), Answer: &answer})
}
