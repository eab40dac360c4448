package roles

import (
	"context"
	"slices"

	"pets/internal/rdf"
	"pets/internal/walk/timing"
)

// Records implements view.Trade. A record has only a digest of its goods, but its times and quantities would tell of others' too.
func (t *dealings) Records(ctx context.Context, name rdf.Term, heard []timing.Record) (shown []timing.Record) {
	t.begin(ctx)
	node := t.reader.ID(name)
	m, c := t.scope.members[node], t.container(node)
	if m == nil || c == nil {
		return nil
	}
	digest := func(of rdf.ID) timing.Digest { return timing.DigestOf(name, t.term(of)) }
	for _, trip := range c.tripsIn(m.times) {
		packings := slices.DeleteFunc(slices.Clone(trip.packings), func(e *event) bool { return t.isPrivate(e.node) })
		all := slices.Concat(t.recordsOf(packings, digest), heard)
		for _, move := range t.movesIn(node, timing.Spans{trip.Span}) {
			if move.isTo(t.scope.caller) {
				shown = append(shown, ofLoadAt(all, move.at)...)
			} else if move.isFrom(t.scope.caller) {
				shown = append(shown, unloadings(all, move.at, t.packedHere(trip, move, digest))...)
			}
		}
	}
	return shown
}

// ofLoadAt keeps the records of what a container held at some time.
func ofLoadAt(records []timing.Record, at timing.Span) []timing.Record {
	line, begins := timing.NewTimeline(slices.Clone(records)), map[timing.Digest]timing.Moment{}
	for _, r := range records {
		if stay := timing.StayOf(line.Stays(r.Event), func() timing.Digest { return r.Child }); stay != nil && stay.Meets(at) {
			if first, isKnown := begins[r.Child]; !isKnown || stay.From.Millis < first.Millis {
				begins[r.Child] = stay.From
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(records), func(r timing.Record) bool {
		first, isHeld := begins[r.Child]
		return !isHeld || r.Kind == timing.Cleared || r.At.Until.Millis < first.Millis || at.Before(r.At)
	})
}

// packedHere returns the children of a trip that the supplier which sent the container has no part in.
func (b *books) packedHere(t *trip, arrival move, digest func(rdf.ID) timing.Digest) map[timing.Digest]bool {
	own := map[timing.Digest]bool{}
	for _, l := range t.loads {
		if !l.cameBy(arrival.event) && !arrival.partner.lists(b.term(l.child)) {
			own[digest(l.child)] = true
		}
	}
	return own
}

// unloadings keeps what was taken out of a container after it came, until it was empty.
func unloadings(records []timing.Record, arrival timing.Span, isOthers map[timing.Digest]bool) []timing.Record {
	emptied := timing.Span{From: timing.Never, Until: timing.Never}
	for _, r := range records {
		if r.Kind == timing.Cleared && arrival.Before(r.At) && r.At.From.Millis < emptied.From.Millis {
			emptied = r.At
		}
	}
	return slices.DeleteFunc(slices.Clone(records), func(r timing.Record) bool {
		return r.Kind != timing.Unpacked && r.Kind != timing.Cleared || isOthers[r.Child] || r.At.Before(arrival) || emptied.Before(r.At)
	})
}
