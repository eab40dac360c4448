package grants

import (
	"context"
	"iter"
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

// View is what one grant gave of the data at one moment. It does not change.
type View struct {
	// Public is for a caller without the right private, and Whole for one with it.
	Public, Whole *Share
	// Warnings name each query of from that matches nothing, with its line.
	Warnings []string

	read     *footprint
	prefixes rdf.Prefixes
}

// Share is a view for a caller with or without the right private.
type Share struct {
	view.Grant
	// Data holds the view's triples, the private marks that bear on them, and the
	// rows that tie its nodes to other servers. Listed is what may be asked of it without a walk.
	Data, Listed source.Snapshot
	Edges        source.Snapshot // the view without its ties to other servers
	Starts       []rdf.Term      // the matches of from
	// Names and Prefixes are those that the caller is told of.
	Names    names.List
	Prefixes rdf.Prefixes
}

// Nothing is the share of a partner that has no rights.
var Nothing = &Share{Data: empty, Listed: empty, Grant: view.Grant{Holds: func(rdf.Term) bool { return false }, AsksNothing: true}}

var empty = memory.New(nil, nil)

// For returns what a caller sees of the view.
func (v *View) For(caller access.Caller) *Share {
	if caller.May(access.Private) {
		return v.Whole
	}
	return v.Public
}

// Make finds the view of a grant, whose names are read with some prefixes.
func Make(ctx context.Context, data source.Snapshot, grant *access.Grant, prefixes rdf.Prefixes) (*View, error) {
	r, err := readRule(grant, syntax.Options{Prefixes: prefixes})
	if err != nil {
		return nil, err
	}
	read := &footprint{Snapshot: data}
	defer read.finish()
	found, err := explore(ctx, read, r)
	if err != nil {
		return nil, err
	}
	walked := Share{Edges: found.stored(found.edges), Starts: found.starts}
	walked.Data, walked.Listed, walked.Grant = walked.Edges, walked.Edges, view.Grant{Steps: r.steps, VerdictsOnly: grant.VerdictsOnly}
	if len(found.ties) > 0 {
		walked.Data = found.stored(found.edges, found.ties)
	}
	if grant.VerdictsOnly {
		walked.Listed = empty
	}
	isPublic, err := found.nodes(ctx, walked.Data)
	if err != nil {
		return nil, err
	}
	v := &View{Warnings: found.warnings, read: read, prefixes: prefixes}
	walked.Holds = func(node rdf.Term) bool { _, held := isPublic[node]; return held }
	v.Whole = newShare(walked, maps.Keys(isPublic), prefixes)
	if v.Public = v.Whole; len(found.private) > 0 {
		walked.Holds = func(node rdf.Term) bool { return isPublic[node] }
		v.Public = newShare(walked, maps.Keys(isPublic), prefixes)
		v.Public.Names.Withholds = len(v.Public.Names.Set) < len(v.Whole.Names.Set)
	}
	return v, nil
}

// newShare tells a caller that is granted only verdicts of no more than its starts.
func newShare(s Share, nodes iter.Seq[rdf.Term], prefixes rdf.Prefixes) *Share {
	s.Starts = slices.DeleteFunc(slices.Clone(s.Starts), func(start rdf.Term) bool { return !s.Holds(start) })
	if s.VerdictsOnly {
		nodes = slices.Values(s.Starts)
	}
	var digests []names.Digest
	spaces := privacy.NewNamespaces(prefixes)
	for node := range nodes {
		if !s.Holds(node) {
			continue
		}
		if spaces.Note(node); node.IsIRI() {
			digests = append(digests, names.Of(node))
		}
	}
	for _, step := range s.Steps.List() {
		spaces.Note(step.Predicate)
	}
	s.Names.Set, s.Prefixes = names.NewSet(digests), spaces.Used().OverData(nil)
	return &s
}

// stored gives some triples a mark for each private term, in place of whatever made it so.
func (r reach) stored(lists ...[]rdf.Triple) *memory.Data {
	triples, marked := slices.Concat(lists...), map[rdf.Term]bool{}
	note := func(terms ...rdf.Term) {
		for _, term := range terms {
			if r.private[term] {
				marked[term] = true
			}
		}
	}
	note(r.starts...)
	for _, triple := range triples {
		note(triple.S, triple.P, triple.O)
	}
	for term := range marked {
		triples = append(triples, rdf.Triple{S: term, P: rdf.Private, O: rdf.True})
	}
	// They were found in the order of all the data, which the order of an answer would else tell of.
	slices.SortFunc(triples, rdf.Triple.Compare)
	return memory.New(triples, nil)
}

// nodes returns the nodes of the reach, and for each whether it is public there.
func (r reach) nodes(ctx context.Context, stored source.Snapshot) (map[rdf.Term]bool, error) {
	isPublic := make(map[rdf.Term]bool, len(r.starts)+len(r.edges)/2)
	for _, start := range r.starts {
		isPublic[start] = true
	}
	for _, edge := range r.edges {
		isPublic[edge.S] = true
		isPublic[edge.O] = isPublic[edge.O] || !edge.O.IsLiteral() || !r.private[edge.S] && !r.private[edge.P]
	}
	if len(r.private) == 0 {
		return isPublic, nil
	}
	nodes := slices.Collect(maps.Keys(isPublic))
	hidden, err := privacy.HiddenAmong(ctx, stored, nodes)
	for i := range hidden {
		isPublic[nodes[i]] = isPublic[nodes[i]] && !hidden[i]
	}
	return isPublic, err
}
