package traverse

import (
	"context"
	"errors"
	"slices"

	"pets/internal/rdf"
)

// veil knows which terms are private. A term is private if it is marked so, or
// inherits it: from its class, a superclass or a superproperty, and for a blank
// node from the subject and predicate of any edge into it.
//
// A nil veil hides nothing. A term must be classified before it is asked about.
type veil struct {
	source Source
	terms  *terms

	prepared bool
	drawn    bool // the data has private marks
	secrecy  table[secrecy]
}

type secrecy uint8

const (
	unclassified secrecy = iota
	public
	private
)

var inheritance = []rdf.Term{rdf.Type, rdf.IRI(rdf.NamespaceRDFS + "subClassOf"), rdf.IRI(rdf.NamespaceRDFS + "subPropertyOf")}

func newVeil(source Source, terms *terms) *veil { return &veil{source: source, terms: terms} }

// prepare finds out whether there is anything to hide. Mostly there is not, and
// the veil costs nothing more.
func (v *veil) prepare(ctx context.Context) error {
	if v != nil && !v.prepared {
		marks, err := v.source.Match(ctx, rdf.Triple{P: rdf.Private}, 1)
		if err != nil {
			return err
		}
		v.prepared, v.drawn = true, len(marks) > 0
	}
	if v.isDrawn() {
		concealStoreRequests(ctx)
	}
	return nil
}

func (v *veil) isDrawn() bool { return v != nil && v.drawn }

func (v *veil) hides(ref Ref) bool {
	return v.isDrawn() && *v.secrecy.at(v.terms.original(ref)) != public
}

func (v *veil) hidesArc(arc Arc) bool {
	return v.isDrawn() && (v.hides(v.terms.ofID(arc.Predicate)) || v.hides(v.terms.ofID(arc.Other)))
}

// describe words a source's error, which could quote the private names it was asked for.
func (v *veil) describe(err error) string {
	if v.isDrawn() {
		return "the data source could not answer; the server's log has the cause"
	}
	return err.Error()
}

func (v *veil) classifyArcs(ctx context.Context, nodes []rdf.ID, arcs []Arc) error {
	if !v.isDrawn() {
		return nil
	}
	refs := make([]Ref, 0, len(nodes)+2*len(arcs))
	for _, id := range nodes {
		refs = append(refs, v.terms.ofID(id))
	}
	for _, arc := range arcs {
		refs = append(refs, v.terms.ofID(arc.Predicate), v.terms.ofID(arc.Other))
	}
	return v.classify(ctx, refs)
}

func (v *veil) classify(ctx context.Context, refs []Ref) error {
	if err := v.prepare(ctx); err != nil || !v.isDrawn() {
		return err
	}
	s := survey{veil: v, heirs: map[Ref][]Ref{}, met: map[Ref]bool{}}
	for _, ref := range refs {
		s.meet(ref)
	}
	for len(s.queue) > 0 {
		batch := s.queue[:min(len(s.queue), frontierSize)]
		s.queue = s.queue[len(batch):]
		if err := s.readMarks(ctx, batch); err != nil {
			return err
		}
		blanks := slices.DeleteFunc(slices.Clone(batch), func(ref Ref) bool { return !v.terms.local(ref).IsBlank() })
		if err := s.readOwners(ctx, blanks); err != nil {
			return err
		}
	}
	s.conclude()
	return nil
}

// survey is one classification: it follows inheritance up to the marks.
type survey struct {
	*veil
	met    map[Ref]bool
	queue  []Ref
	heirs  map[Ref][]Ref
	marked []Ref
}

func (s *survey) meet(ref Ref) {
	if *s.secrecy.at(ref) == unclassified && !s.met[ref] {
		s.met[ref] = true
		if !s.terms.local(ref).IsLiteral() {
			s.queue = append(s.queue, ref)
		}
	}
}

func (s *survey) inherit(heir Ref, from rdf.ID) {
	ancestor := s.terms.ofID(from)
	if *s.secrecy.at(ancestor) == private {
		s.marked = append(s.marked, heir)
	}
	s.heirs[ancestor] = append(s.heirs[ancestor], heir)
	s.meet(ancestor)
}

func (s *survey) readMarks(ctx context.Context, nodes []Ref) error {
	predicates := s.terms.idsOf(append([]rdf.Term{rdf.Private}, inheritance...)...)
	arcs, err := s.read(ctx, nodes, Frontier{Predicates: predicates})
	for _, arc := range arcs {
		if arc.Predicate != predicates[0] {
			s.inherit(nodes[arc.At], arc.Other)
		} else if !isNo(s.terms.reader.Term(arc.Other)) {
			s.marked = append(s.marked, nodes[arc.At])
		}
	}
	return err
}

// isNo is strict, so that a mark written as "TRUE" or "yes" still hides.
func isNo(mark rdf.Term) bool {
	return mark.IsLiteral() && slices.Contains([]string{"false", "False", "FALSE", "0"}, mark.Value())
}

func (s *survey) readOwners(ctx context.Context, blanks []Ref) error {
	if len(blanks) == 0 {
		return nil
	}
	arcs, err := s.read(ctx, blanks, Frontier{Backward: true})
	for _, arc := range arcs {
		s.inherit(blanks[arc.At], arc.Predicate)
		s.inherit(blanks[arc.At], arc.Other)
	}
	return err
}

// read takes a node whose marks cannot be read for private.
func (s *survey) read(ctx context.Context, nodes []Ref, frontier Frontier) ([]Arc, error) {
	frontier.Nodes = s.terms.idsAt(nodes)
	arcs, err := s.terms.reader.Arcs(ctx, frontier, nil)
	if unreadable, ok := errors.AsType[*UnreadableError](err); ok {
		for _, at := range unreadable.At {
			s.marked = append(s.marked, nodes[at])
		}
	} else if err != nil {
		return nil, err
	}
	return arcs, nil
}

func (s *survey) conclude() {
	for ref := range s.met {
		*s.secrecy.at(ref) = public
	}
	for queue := s.marked; len(queue) > 0; queue = queue[1:] {
		if verdict := s.secrecy.at(queue[0]); *verdict != private {
			*verdict = private
			queue = append(queue, s.heirs[queue[0]]...)
		}
	}
}
