package type1

import (
	"cmp"
	"slices"
)

// phrase is a path as the first implementation reads it. There * stands between
// a loop and its way out, which is a step, and nothing spells a path of no steps.
//
// The zero value is the end of the whole path. Only the edges on the way are
// wanted, so it does not matter there whether a part could have been left out.
type phrase struct {
	text      string
	operator  byte     // the first outside braces, or 0
	skippable bool     // it may also be passed without a step
	spare     int      // bytes at the end, which a last loop can do without
	branches  []phrase // of a choice, none of them a choice
	err       error
}

func (p phrase) then(rest phrase) phrase {
	if p.err != nil || rest.err != nil {
		return phrase{err: cmp.Or(p.err, rest.err)}
	}
	both := phrase{}
	if rest.text != "" {
		both = joined(p, '/', rest)
	}
	if rest.text == "" || rest.skippable {
		both = both.or(phrase{text: p.text, operator: p.operator, branches: p.branches})
	}
	if p.skippable {
		both = both.or(rest)
	}
	return both
}

// or spells each branch once: the peer walks every way to a node, so equal ones double its work at each turn.
func (p phrase) or(other phrase) phrase {
	either := p
	switch {
	case p.err != nil || other.err != nil:
		return phrase{err: cmp.Or(p.err, other.err)}
	case p.text == "":
		either = other
	case other.text != "":
		either.spare = 0
		for _, branch := range other.choices() {
			earlier := either.choices()
			if either.err == nil && !slices.ContainsFunc(earlier, func(b phrase) bool { return b.text == branch.text }) {
				both := joined(either, '|', branch)
				either = phrase{text: "{" + both.text + "}", branches: append(slices.Clip(earlier), branch), err: both.err}
			}
		}
	}
	either.skippable = p.skippable || other.skippable
	return either
}

func (p phrase) choices() []phrase {
	if p.branches == nil {
		return []phrase{p}
	}
	return p.branches
}

// repeatedBefore spells p* and then the rest. A loop with no way out is left by its own last turn.
func (p phrase) repeatedBefore(rest phrase) phrase {
	if p.err != nil || rest.err != nil {
		return phrase{err: cmp.Or(p.err, rest.err)}
	}
	wayOut := rest
	if rest.text == "" || rest.skippable {
		wayOut = p.or(rest)
	}
	loop := joined(p, '*', wayOut)
	if loop.skippable = rest.skippable; rest.text == "" && !rest.skippable && loop.err == nil {
		loop.spare = len(loop.text) - len(p.braced().text) - 1
	}
	return loop
}

// joined relies on the peer's nesting to the right only where a sequence goes on.
func joined(left phrase, operator byte, right phrase) phrase {
	if operator != '/' || left.operator != '/' {
		left = left.braced()
	}
	if operator == '|' || operator == '*' && right.operator == '*' {
		right = right.braced()
	}
	if len(left.text)+len(right.text) > maxText {
		return phrase{err: errTooLong}
	}
	return phrase{text: left.text + string(operator) + right.text, operator: operator, spare: right.spare, err: right.err}
}

func (p phrase) braced() phrase {
	if p.operator != 0 {
		p.text, p.operator, p.spare = "{"+p.text+"}", 0, 0
	}
	return p
}
