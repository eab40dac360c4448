package grants

import (
	"context"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/refs"
)

func (f *filtered) NewReader() source.Reader {
	r := &reader{Reader: f.data.NewReader(), of: f}
	for _, predicate := range f.view.rule.predicates {
		if _, used := f.view.firstEdges[predicate]; used {
			r.granted = append(r.granted, grantedID{r.ID(predicate), f.view.rule.ways[predicate]})
		}
	}
	if lasting, lasts := r.Reader.(source.Lasting); lasts {
		return lastingReader{r, lasting}
	}
	return r
}

// reader asks the data only about members and granted predicates.
type reader struct {
	source.Reader
	of      *filtered
	granted []grantedID
	// members are those that it has met. A granted step leads only to members, so a walk looks up just its starts.
	members refs.Table[bool]
	asked   source.Frontier
	places  []int32 // of the nodes asked, in the caller's frontier
}

type grantedID struct {
	id rdf.ID
	ways
}

func (r *reader) holds(node rdf.ID) bool {
	if r.members.Get(refs.Ref(node)) {
		return true
	} else if !r.of.view.holds(r.Term(node)) {
		return false
	}
	*r.members.At(refs.Ref(node)) = true
	return true
}

// Vouches implements view.Vouching. With private marks, a member may be hidden.
func (r *reader) Vouches(node rdf.ID) bool {
	return !r.of.view.hasMarks && r.members.Get(refs.Ref(node))
}

func (r *reader) Arcs(ctx context.Context, frontier source.Frontier, buffer []source.Arc) (_ []source.Arc, err error) {
	start := len(buffer)
	if buffer, err = r.appendEdges(ctx, frontier, buffer); err != nil {
		return buffer, err
	}
	edges := len(buffer)
	if buffer = r.appendRows(frontier, buffer); len(buffer) == edges && slices.IsSortedFunc(buffer[start:], r.compare) {
		return buffer, nil
	}
	slices.SortFunc(buffer[start:], r.compare)
	return buffer[:start+len(slices.Compact(buffer[start:]))], nil
}

func (r *reader) compare(a, b source.Arc) int { return source.CompareArcs(a, b, r.Term) }

func isAsked(frontier source.Frontier, predicate rdf.ID) bool {
	return len(frontier.Predicates) == 0 || slices.Contains(frontier.Predicates, predicate)
}

func (r *reader) appendEdges(ctx context.Context, frontier source.Frontier, buffer []source.Arc) (_ []source.Arc, err error) {
	r.asked, r.places = source.Frontier{Nodes: r.asked.Nodes[:0], Backward: frontier.Backward}, r.places[:0]
	var against []rdf.ID // granted only the other way, so that it is the far end which must be a member
	for _, predicate := range r.granted {
		if isAsked(frontier, predicate.id) {
			if r.asked.Predicates = append(r.asked.Predicates, predicate.id); !predicate.has(frontier.Backward) {
				against = append(against, predicate.id)
			}
		}
	}
	if len(r.asked.Predicates) == 0 {
		return buffer, ctx.Err()
	}
	for at, node := range frontier.Nodes {
		if r.holds(node) {
			r.asked.Nodes, r.places = append(r.asked.Nodes, node), append(r.places, int32(at))
		}
	}
	start := len(buffer)
	if buffer, err = r.Reader.Arcs(ctx, r.asked, buffer); err != nil {
		return buffer[:start], err
	}
	kept := buffer[:start]
	for _, arc := range buffer[start:] {
		if !slices.Contains(against, arc.Predicate) {
			*r.members.At(refs.Ref(arc.Other)) = true
		} else if !r.holds(arc.Other) {
			continue
		}
		arc.At = r.places[arc.At]
		kept = append(kept, arc)
	}
	return kept, nil
}

func (r *reader) appendRows(frontier source.Frontier, buffer []source.Arc) []source.Arc {
	for _, own := range r.of.rows {
		if len(own.bySubject) == 0 || !slices.ContainsFunc(rowPredicates, func(p rdf.Term) bool { return isAsked(frontier, r.ID(p)) }) {
			continue
		}
		for at, node := range frontier.Nodes {
			for _, row := range own.at(r.Term(node), frontier.Backward) {
				if frontier.Backward {
					row.O = row.S
				}
				if predicate := r.ID(row.P); isAsked(frontier, predicate) {
					buffer = append(buffer, source.Arc{At: int32(at), Predicate: predicate, Other: r.ID(row.O)})
				}
			}
		}
	}
	return buffer
}

// lastingReader keeps the data's numbers, but does not say which terms the data lacks.
type lastingReader struct {
	*reader
	lasting source.Lasting
}

func (r lastingReader) Find(term rdf.Term) (rdf.ID, bool) { return r.lasting.Find(term) }
func (r lastingReader) Beyond(term rdf.Term) rdf.ID       { return r.lasting.Beyond(term) }

func (r lastingReader) Edition() source.Edition {
	edition := r.lasting.Edition()
	edition.Whole = false
	return edition
}
