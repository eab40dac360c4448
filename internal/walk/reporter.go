package walk

import (
	"slices"

	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
)

// reportSize is how many events make a report, without waiting for more.
const reportSize = 3 << 10

// reporter is the outlet that answers a peer. It sends each term once.
type reporter struct {
	terms  *refs.Terms
	stream protocol.Stream
	stop   func() // ends the work when no one is listening

	numbers      refs.Array[refs.Ref]
	count        refs.Ref
	unsent       []refs.Ref      // terms
	report       protocol.Report // that waits
	acknowledged bool
}

// Emit implements outlet.
func (p *reporter) Emit(events ...protocol.Event) {
	p.numbers.Cover(p.terms.Len())
	start := len(p.report.Events)
	p.report.Events = append(p.report.Events, events...)
	for i := start; i < len(p.report.Events); i++ {
		e := &p.report.Events[i]
		e.Node, e.Predicate, e.Other, e.Server = p.number(e.Node), p.number(e.Predicate), p.number(e.Other), p.number(e.Server)
	}
	if len(p.report.Events) >= reportSize {
		p.Flush(false)
	}
}

func (p *reporter) number(ref refs.Ref) refs.Ref {
	if p.numbers[ref] == 0 && ref != 0 {
		p.add(ref)
	}
	return p.numbers[ref]
}

func (p *reporter) add(ref refs.Ref) {
	p.count++
	p.numbers[ref], p.unsent = p.count, refs.Append(p.unsent, ref)
}

// Flush implements outlet.
func (p *reporter) Flush(waiting bool) {
	if len(p.report.Events) > 0 {
		p.report.Terms, p.report.Hints = p.terms.AppendShared(p.report.Terms[:0], p.unsent), slices.Grow(p.report.Hints[:0], len(p.unsent))
		for i, ref := range p.unsent {
			p.report.Hints = append(p.report.Hints, p.terms.HintOf(ref, p.report.Terms[i]))
		}
		if err := p.stream.Report(p.report); err != nil {
			p.stop()
		}
		p.unsent, p.report.Events = p.unsent[:0], p.report.Events[:0]
	}
	if waiting && !p.acknowledged {
		p.acknowledged = true
		p.stream.Acknowledge()
	}
}
