package traverse

import (
	"pets/internal/rdf"
)

// reportSize is the most events in one report.
const reportSize = 4096

// reporter is the outlet that answers a peer. It sends each term once.
type reporter struct {
	terms  *terms
	stream Stream
	stop   func() // ends the work when no one is listening

	numbers      table[Ref]
	count        Ref
	unsent       []Ref // terms
	events       []Event
	acknowledged bool
}

func (p *reporter) emit(event Event) {
	p.events = append(p.events, event.renumbered(p.number))
	if len(p.events) == reportSize {
		p.flush(false)
	}
}

func (p *reporter) number(ref Ref) Ref {
	if ref == 0 {
		return 0
	}
	number := p.numbers.at(ref)
	if *number == 0 {
		p.count++
		*number = p.count
		p.unsent = append(p.unsent, ref)
	}
	return *number
}

func (p *reporter) flush(waiting bool) {
	if len(p.events) > 0 {
		report := Report{Terms: make([]rdf.Term, len(p.unsent)), Events: p.events}
		for i, ref := range p.unsent {
			report.Terms[i] = p.terms.shared(ref)
		}
		if err := p.stream.Report(report); err != nil {
			p.stop()
		}
		p.unsent, p.events = p.unsent[:0], p.events[:0]
	}
	if waiting && !p.acknowledged {
		p.acknowledged = true
		p.stream.Acknowledge()
	}
}
