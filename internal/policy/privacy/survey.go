package privacy

import (
	"context"
	"errors"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/refs"
)

var inheritance = []rdf.Term{rdf.Type, rdf.IRI(rdf.NamespaceRDFS + "subClassOf"), rdf.IRI(rdf.NamespaceRDFS + "subPropertyOf"), rdf.SharesCodeWith}

// Inherits reports whether a triple with a predicate can make its subject private.
func Inherits(predicate rdf.Term) bool {
	return predicate == rdf.Private || slices.Contains(inheritance, predicate)
}

// HasHeirs reports whether other names turn on whether a term is private.
func HasHeirs(ctx context.Context, data source.Catalog, term rdf.Term) (bool, error) {
	if term.IsPurl() {
		return true, nil // its release
	}
	has, err := source.Has(ctx, data, rdf.Triple{P: term})
	for i := 0; i < len(inheritance) && !has && err == nil; i++ {
		has, err = source.Has(ctx, data, rdf.Triple{P: inheritance[i], O: term})
	}
	return has, err
}

// survey is one classification: it follows inheritance up to the marks.
type survey struct {
	*Filter
	met    map[refs.Ref]bool
	queue  []refs.Ref
	heirs  map[refs.Ref][]refs.Ref
	marked []refs.Ref
}

func (s *survey) meet(ref refs.Ref) {
	if *s.secrecy.At(ref) == unclassified && !s.met[ref] {
		s.met[ref] = true
		if !s.terms.Local(ref).IsLiteral() {
			s.queue = append(s.queue, ref)
		}
	}
}

func (s *survey) inherit(heir refs.Ref, from rdf.ID) {
	ancestor := s.terms.OfID(from)
	if *s.secrecy.At(ancestor) == private {
		s.marked = append(s.marked, heir)
	}
	s.heirs[ancestor] = append(s.heirs[ancestor], heir)
	s.meet(ancestor)
}

func (s *survey) readMarks(ctx context.Context, nodes []refs.Ref) error {
	predicates := s.terms.IDsOf(append([]rdf.Term{rdf.Private}, inheritance...)...)
	arcs, err := s.read(ctx, nodes, source.Frontier{Predicates: predicates})
	for _, arc := range arcs {
		if arc.Predicate != predicates[0] {
			s.inherit(nodes[arc.At], arc.Other)
		} else if !isNo(s.terms.Reader().Term(arc.Other)) {
			s.marked = append(s.marked, nodes[arc.At])
		}
	}
	return err
}

// isNo is strict, so that a mark written as "TRUE" or "yes" still hides.
func isNo(mark rdf.Term) bool {
	return mark.IsLiteral() && slices.Contains([]string{"false", "False", "FALSE", "0"}, mark.Value())
}

// IsOwned is true of what is as private as the things that lead to it. A release's name is a digest of a purl.
func IsOwned(term rdf.Term) bool { return term.IsBlank() || term.IsRelease() }

func (s *survey) readOwners(ctx context.Context, blanks []refs.Ref) error {
	if len(blanks) == 0 {
		return nil
	}
	arcs, err := s.read(ctx, blanks, source.Frontier{Backward: true})
	for _, arc := range arcs {
		s.inherit(blanks[arc.At], arc.Predicate)
		s.inherit(blanks[arc.At], arc.Other)
	}
	return err
}

// read takes a node whose marks cannot be read for private.
func (s *survey) read(ctx context.Context, nodes []refs.Ref, frontier source.Frontier) ([]source.Arc, error) {
	frontier.Nodes = s.terms.IDsAt(nodes)
	arcs, err := s.terms.Arcs(ctx, frontier, nil)
	if unreadable, ok := errors.AsType[*source.UnreadableError](err); ok {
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
		*s.secrecy.At(ref) = public
	}
	for queue := s.marked; len(queue) > 0; queue = queue[1:] {
		if verdict := s.secrecy.At(queue[0]); *verdict != private {
			*verdict = private
			queue = append(queue, s.heirs[queue[0]]...)
		}
	}
}
