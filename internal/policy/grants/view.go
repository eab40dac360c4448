package grants

import (
	"context"
	"maps"
	"slices"

	"pets/internal/evaltree/syntax"
	"pets/internal/policy/access"
	"pets/internal/policy/privacy"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/walk/names"
	"pets/internal/walk/view"
)

// View is what one grant gives of one state of the data: which nodes are its members. It does not change.
type View struct {
	rule     rule
	prefixes rdf.Prefixes
	facts    facts
	// firstEdges has, for each predicate of the view's edges, the first in the order of source.ByPredicate.
	firstEdges map[rdf.Term]rdf.Triple
	// ties lead from members to other servers. marks stand for whatever makes a term private, which may lie outside the view.
	ties, marks rows
	hasMarks    bool // the data has any
	// matches says of each query of from whether it does, and matched whether it ever has.
	matches, matched []bool
	// public is for a caller without the right private, and whole for one with it.
	public, whole telling
	// copied has the edges, if the data does not hold still.
	copied source.Snapshot
	// isUnpacked is set for one of another process, whose warnings this one has not logged.
	isUnpacked bool
}

// telling is what a caller is told of a view's nodes.
type telling struct {
	names    names.Set
	spaces   *privacy.Namespaces
	prefixes rdf.Prefixes
}

// Share is a view of one state, for a caller with or without the right private. It holds until that state is released.
type Share struct {
	view.Grant
	// Data holds the view's triples, the private marks that bear on them, and the
	// rows that tie its nodes to other servers. Listed is what may be asked of it without a walk.
	Data, Listed source.Snapshot
	Edges        source.Snapshot // the view without its ties to other servers
	// Names and Prefixes are those that the caller is told of.
	Names    names.List
	Prefixes rdf.Prefixes
}

// Nothing is the share of a partner that has no rights.
var Nothing = &Share{Data: empty, Listed: empty, Grant: view.Grant{Holds: func(rdf.Term) bool { return false }, AsksNothing: true}}

var empty = memory.New(nil, nil)

// Make finds the view of a grant, whose names are read with some prefixes. It passes each match of from to start, unless that is nil.
func Make(ctx context.Context, data source.Snapshot, grant *access.Grant, prefixes rdf.Prefixes, start func(rdf.Term)) (*View, error) {
	r, err := readRule(grant, syntax.Options{Prefixes: prefixes})
	if err != nil {
		return nil, err
	}
	spaces := privacy.NewNamespaces(prefixes)
	for _, step := range r.steps.List() {
		spaces.Note(step.Predicate)
	}
	blank := &View{rule: r, prefixes: prefixes, facts: newFacts(), firstEdges: map[rdf.Term]rdf.Triple{}, public: telling{spaces: spaces}, whole: telling{spaces: spaces}}
	blank.matches, blank.matched = make([]bool, len(r.from)), make([]bool, len(r.from))
	g := blank.grow(data)
	g.onStart = start
	return g.fromNothing(ctx)
}

// after returns the view of the next state. It reads only what the changes lead to, unless they take something from the view.
func (v *View) after(ctx context.Context, step source.Step[View], prefixes rdf.Prefixes, anew func() (*View, error)) (next *View, err error) {
	if step.Listed && maps.Equal(prefixes, v.prefixes) {
		// At the end of a lapse, the names that were kept for it go.
		if next, err = v.grow(step.Now).by(ctx, step.Changes); next != nil && next.hasLapsed() == v.hasLapsed() || err != nil {
			return next, err
		}
	}
	if next, err = anew(); err != nil {
		return nil, err
	}
	for i := range next.matched {
		next.matched[i] = next.matched[i] || v.matched[i]
	}
	if next.hasLapsed() {
		// A partner that is no longer told a name does not ask about it, and would never hear of the lapse.
		next.public.names = next.public.names.Changed(v.public.names.Sorted(), nil)
		next.whole.names = next.whole.names.Changed(v.whole.names.Sorted(), nil)
	}
	return next, nil
}

func (v *View) hasLapsed() bool { return !slices.Equal(v.matches, v.matched) }

// Warnings name each query of from that matches nothing, with its line.
func (v *View) Warnings() (warnings []string) {
	for i, from := range v.rule.From {
		if !v.matches[i] {
			warnings = append(warnings, access.MistakeAt(from.Line, "from %q matches nothing", from.Text).Error())
		}
	}
	return warnings
}

// For returns what a caller sees of the state that the view is of.
func (v *View) For(caller access.Caller, data source.Snapshot) *Share {
	if v.copied != nil {
		data = v.copied
	}
	s := &Share{Data: &filtered{v, data, []rows{v.marks, v.ties}}, Edges: &filtered{v, data, []rows{v.marks}}}
	if s.Listed = s.Edges; v.rule.VerdictsOnly {
		s.Listed = empty
	}
	s.Grant = view.Grant{Steps: v.rule.steps, VerdictsOnly: v.rule.VerdictsOnly, Lapsed: v.hasLapsed(), Holds: v.holds}
	told := v.whole
	if !caller.May(access.Private) {
		if told, s.Names.Withholds = v.public, v.public.names.Len() < v.whole.names.Len(); v.hasMarks {
			s.Holds = func(node rdf.Term) bool { return v.holds(node) && !v.facts.has(isHidden, node) }
		}
	}
	s.Names.Set, s.Prefixes = told.names, told.prefixes
	return s
}

func (v *View) holds(node rdf.Term) bool { return v.facts.has(isMember, node) }

// hasEdge reports whether a triple of the data is an edge of the view.
func (v *View) hasEdge(t rdf.Triple) bool {
	ways := v.rule.ways[t.P]
	return ways.forward && v.holds(t.S) || ways.backward && v.holds(t.O)
}
