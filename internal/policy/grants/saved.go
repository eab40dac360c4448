package grants

import (
	"maps"

	"pets/internal/evaltree/syntax"
	"pets/internal/policy/access"
	"pets/internal/policy/privacy"
	"pets/internal/rdf"
	"pets/internal/walk/names"
)

// savedView is what a checkpoint has of a view, besides its sets.
type savedView struct {
	Grant                   access.Grant
	Prefixes                rdf.Prefixes
	Key                     [2]uint64
	FirstEdges              map[rdf.Term]rdf.Triple
	Ties, Marks             []rdf.Triple
	HasMarks                bool
	Matches, Matched        []bool
	PublicUsers, WholeUsers []rdf.Term
}

func (v *View) pack() (savedView, []names.Set) {
	return savedView{
		Grant: *v.rule.Grant, Prefixes: v.prefixes, Key: v.facts.key, FirstEdges: v.firstEdges, Ties: v.ties.bySubject, Marks: v.marks.bySubject,
		HasMarks: v.hasMarks, Matches: v.matches, Matched: v.matched, PublicUsers: v.public.spaces.Users(), WholeUsers: v.whole.spaces.Users(),
	}, []names.Set{v.facts.settled, v.public.names, v.whole.names}
}

// unpack returns nil if the grant has changed.
func (s savedView) unpack(grant *access.Grant, sets []names.Set) *View {
	r, err := readRule(grant, syntax.Options{Prefixes: s.Prefixes})
	if err != nil || !grant.SharesTheSame(&s.Grant) || len(sets) != 3 || len(s.Matches) != len(r.from) || len(s.Matched) != len(r.from) {
		return nil
	}
	tellingOf := func(set names.Set, users []rdf.Term) telling {
		t := telling{names: set, spaces: privacy.NewNamespaces(s.Prefixes)}
		for _, user := range users {
			t.spaces.Note(user)
		}
		return t
	}
	v := &View{
		rule: r, prefixes: s.Prefixes, facts: facts{key: s.Key, settled: sets[0]}, firstEdges: map[rdf.Term]rdf.Triple{},
		ties: rows{}.with(s.Ties), marks: rows{}.with(s.Marks), hasMarks: s.HasMarks, matches: s.Matches, matched: s.Matched,
		public: tellingOf(sets[1], s.PublicUsers), whole: tellingOf(sets[2], s.WholeUsers), isUnpacked: true,
	}
	maps.Copy(v.firstEdges, s.FirstEdges)
	return v
}
