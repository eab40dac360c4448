package traverse

import (
	"pets/internal/protocol"
	"pets/internal/rdf"
	"pets/internal/refs"
	"pets/internal/spare"
)

// reportSize is the most events in one report.
const reportSize = 4096

// reporter is the outlet that answers a peer. It sends each term once.
type reporter struct {
	terms  *refs.Terms
	stream protocol.Stream
	stop   func() // ends the work when no one is listening

	numbers      refs.Table[refs.Ref]
	count        refs.Ref
	unsent       []refs.Ref // terms
	events       []protocol.Event
	acknowledged bool
}

// Emit implements outlet.
func (p *reporter) Emit(event protocol.Event) {
	p.events = spare.Append(p.events, event.Renumbered(p.number))
	if len(p.events) == reportSize {
		p.Flush(false)
	}
}

func (p *reporter) number(ref refs.Ref) refs.Ref {
	if ref == 0 {
		return 0
	}
	number := p.numbers.At(ref)
	if *number == 0 {
		p.count++
		*number = p.count
		p.unsent = spare.Append(p.unsent, ref)
	}
	return *number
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
