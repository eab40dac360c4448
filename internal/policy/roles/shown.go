package roles

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/names"
	"pets/internal/walk/timing"
)

// otherOutput stands for the outputs of an event that are not shown, so that no total takes the rest for all.
const otherOutput rdf.Term = "<" + rdf.NamespaceTrace + "otherOutput>"

type edge struct{ from, predicate, to rdf.ID }

// implied are edges that the data lacks, by each of their ends.
type implied struct{ out, in map[rdf.ID][]edge }

func (s *scope) imply(from rdf.ID, predicate rdf.Term, to rdf.ID) {
	if s.implied.out == nil {
		s.implied = implied{map[rdf.ID][]edge{}, map[rdf.ID][]edge{}}
	}
	if e := (edge{from, s.reader.ID(predicate), to}); !slices.Contains(s.implied.out[from], e) {
		s.implied.out[from], s.implied.in[to] = append(s.implied.out[from], e), append(s.implied.in[to], e)
	}
}

func (s *scope) implyLoad(l *load, since timing.Span) {
	container, at := l.trip.container.node, since.From.Time().Format(time.RFC3339)
	packing := s.reader.ID(rdf.Part(s.term(container), []byte("told "+at)))
	s.add(packing, isEvent)
	s.imply(container, rdf.Contains, packing)
	s.imply(packing, rdf.Contains, l.child)
	s.imply(packing, rdf.Type, s.reader.ID(rdf.Event))
	if since != timing.Always {
		s.imply(packing, rdf.EventTime, s.reader.ID(rdf.Typed(at, rdf.XSDDateTime)))
	}
}

// shown is a scope as a source. Its edges come in the order of their spellings, since the data's own would tell of other data.
type shown struct {
	*scope
	kinds map[rdf.ID]predicateKind
	// reached are the entries and details that an edge has led to.
	reached map[rdf.ID]bool
	raw     []source.Arc
}

func newShown(s *scope) *shown {
	v := &shown{scope: s, kinds: map[rdf.ID]predicateKind{}, reached: map[rdf.ID]bool{}}
	for predicate, kind := range kindOf {
		v.kinds[s.reader.ID(predicate)] = kind
	}
	return v
}

func (v *shown) holds(node rdf.ID) bool { return v.members[node] != nil || v.reached[node] }

// Holds implements view.Scope.
func (v *shown) Holds(node rdf.Term) bool { return v.holds(v.ID(node)) }

// ID implements source.Reader.
func (v *shown) ID(term rdf.Term) rdf.ID { return v.reader.ID(term) }

// Term implements source.Reader.
func (v *shown) Term(id rdf.ID) rdf.Term { return v.reader.Term(id) }

// Arcs implements source.Reader.
func (v *shown) Arcs(ctx context.Context, frontier source.Frontier, buffer []source.Arc) ([]source.Arc, error) {
	v.books.open(ctx)
	asked, places := source.Frontier{Backward: frontier.Backward, Predicates: slices.Clone(frontier.Predicates)}, []int32(nil)
	if len(asked.Predicates) == 0 {
		asked.Predicates = slices.Collect(maps.Keys(v.kinds))
	}
	asked.Predicates = slices.DeleteFunc(asked.Predicates, func(predicate rdf.ID) bool { return v.kinds[predicate] == 0 })
	for at, node := range frontier.Nodes {
		if v.holds(node) {
			asked.Nodes, places = append(asked.Nodes, node), append(places, int32(at))
		}
	}
	if len(asked.Predicates) == 0 || len(asked.Nodes) == 0 || v.err != nil {
		return buffer, cmp.Or(v.err, ctx.Err())
	}
	start := len(buffer)
	buffer = v.appendImplied(asked, v.appendShown(asked, buffer))
	for i := range buffer[start:] {
		buffer[start+i].At = places[buffer[start+i].At]
	}
	if v.err != nil {
		return buffer[:start], v.err
	}
	slices.SortFunc(buffer[start:], v.compare)
	return buffer, nil
}

func (v *shown) compare(a, b source.Arc) int { return source.CompareArcs(a, b, v.term) }

func (v *shown) appendShown(asked source.Frontier, buffer []source.Arc) []source.Arc {
	var err error
	if v.raw, err = v.reader.Arcs(v.ctx, asked, v.raw[:0]); err == nil {
		err = v.marks.ClassifyArcs(v.ctx, asked.Nodes, v.raw)
	}
	if v.fail(err); err != nil {
		return buffer
	}
	entries := v.shownEntries(asked.Backward)
	for _, arc := range v.raw {
		e := edge{asked.Nodes[arc.At], arc.Predicate, arc.Other}
		if asked.Backward {
			e.from, e.to = e.to, e.from
		}
		if v.shows(e, asked.Backward, entries) && !v.marks.HidesArc(arc) {
			if buffer = append(buffer, arc); v.members[arc.Other] == nil {
				v.reached[arc.Other] = true
			}
		}
	}
	return buffer
}

// shownEntries finds the entries that the raw arcs lead to, and that are a member's for a member.
func (v *shown) shownEntries(backward bool) map[rdf.ID]bool {
	far := source.Frontier{Backward: backward, Predicates: []rdf.ID{v.predicates[entryClass], v.predicates[entryItem]}}
	for _, arc := range v.raw {
		if backward && slices.Contains(far.Predicates, arc.Predicate) || !backward && v.kinds[arc.Predicate] == ofEntries {
			far.Nodes = append(far.Nodes, arc.Other)
		}
	}
	if backward && len(far.Nodes) > 0 {
		far.Predicates = slices.DeleteFunc(slices.Collect(maps.Keys(v.kinds)), func(predicate rdf.ID) bool { return v.kinds[predicate] != ofEntries })
	}
	isShown := map[rdf.ID]bool{}
	for nodes := range slices.Chunk(far.Nodes, source.FrontierSize) {
		arcs, err := v.reader.Arcs(v.ctx, source.Frontier{Nodes: nodes, Backward: backward, Predicates: far.Predicates}, nil)
		v.fail(err)
		for _, arc := range arcs {
			isShown[nodes[arc.At]] = isShown[nodes[arc.At]] || v.isOnTheWay(arc.Other)
		}
	}
	return isShown
}

// isOnTheWay is false of a lot or product that is a member only for its name.
func (s *scope) isOnTheWay(node rdf.ID) bool {
	m := s.members[node]
	return m != nil && (m.standing&^isDoubted != 0 || m.times != nil)
}

func (v *shown) shows(e edge, backward bool, entries map[rdf.ID]bool) bool {
	from := v.members[e.from]
	switch kind := v.kinds[e.predicate]; {
	case kind == ofLinks && (e.predicate == v.predicates[entryClass] || e.predicate == v.predicates[entryItem]):
		return v.members[e.to] != nil && (!backward || entries[e.from])
	case kind == ofLinks:
		return from != nil && v.members[e.to] != nil
	case kind == ofEntries:
		return from != nil && (backward || entries[e.to])
	case from == nil && (backward || kind == ofEvents):
		return false
	case e.predicate == v.predicates[typeOf]:
		return names.IsVocabulary(v.term(e.to))
	case e.predicate == v.predicates[emptied]:
		at, isTime := timing.SpanOfTerm(v.term(e.to))
		return isTime && from.times.Meets(at)
	case e.predicate == v.predicates[receiver] && from.standing&isEvent == 0:
		return v.showsChain && from.standing&isRecalled != 0 || v.partnerOf(e.to) == v.caller
	case e.predicate == v.predicates[sender] && from.standing&isEvent == 0:
		return v.showsChain && from.standing&isTraced != 0 || v.partnerOf(e.to) == v.caller
	default:
		return true
	}
}

func (v *shown) appendImplied(asked source.Frontier, buffer []source.Arc) []source.Arc {
	asksOutputs := !asked.Backward && slices.Contains(asked.Predicates, v.predicates[outputPieces])
	for at, node := range asked.Nodes {
		if asksOutputs && v.has(node, isEvent) && v.hidesOutput(node) {
			buffer = append(buffer, source.Arc{At: int32(at), Predicate: v.predicates[outputPieces], Other: v.ID(otherOutput)})
		}
		edges := v.implied.out[node]
		if asked.Backward {
			edges = v.implied.in[node]
		}
		for _, e := range edges {
			if asked.Backward {
				e.to = e.from
			}
			if slices.Contains(asked.Predicates, e.predicate) {
				buffer = append(buffer, source.Arc{At: int32(at), Predicate: e.predicate, Other: e.to})
			}
		}
	}
	return buffer
}

// hidesOutput counts the other events of a transformationID too.
func (s *scope) hidesOutput(event rdf.ID) bool {
	outputs := s.of(event, usedIn)
	for _, run := range s.of(event, madeFrom) {
		if s.isEvent(run) {
			outputs = append(outputs, s.of(run, usedIn)...)
		}
	}
	return slices.ContainsFunc(outputs, func(output rdf.ID) bool { return s.members[output] == nil })
}
