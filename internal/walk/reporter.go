package walk

import (
	"pets/internal/base/spare"
	"pets/internal/rdf"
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
	unsent       []refs.Ref // terms
	events       []protocol.Event
	acknowledged bool
}

// Emit implements outlet.
func (p *reporter) Emit(events ...protocol.Event) {
	p.numbers.Cover(p.terms.Len())
	start := len(p.events)
	p.events = append(spare.Grow(p.events, len(events)), events...)
	for i := start; i < len(p.events); i++ {
		e := &p.events[i]
		e.Node, e.Predicate, e.Other, e.Server = p.number(e.Node), p.number(e.Predicate), p.number(e.Other), p.number(e.Server)
	}
	if len(p.events) >= reportSize {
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
	p.numbers[ref], p.unsent = p.count, spare.Append(p.unsent, ref)
}

// Flush implements outlet.
func (p *reporter) Flush(waiting bool) {
	if len(p.events) > 0 {
		report := protocol.Report{Events: p.events, Hints: spare.Take[refs.Hint](len(p.unsent))}
		report.Terms = p.terms.AppendShared(spare.Take[rdf.Term](len(p.unsent))[:0], p.unsent)
		for i, ref := range p.unsent {
			report.Hints[i] = p.terms.HintOf(ref, report.Terms[i])
		}
		if err := p.stream.Report(report); err != nil {
			p.stop()
		}
		spare.Give(&report.Terms)
		spare.Give(&report.Hints)
		p.unsent, p.events = p.unsent[:0], p.events[:0]
	}
	if waiting && !p.acknowledged {
		p.acknowledged = true
		p.stream.Acknowledge()
	}
}

func (p *reporter) release() {
	p.numbers.Release()
	spare.Give(&p.unsent)
	spare.Give(&p.events)
}
