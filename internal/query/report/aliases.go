package report

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"pets/internal/rdf"
)

// aliases has one name for each thing that owl:sameAs gives several.
type aliases struct {
	chosen map[rdf.Term]rdf.Term   // by each of the others
	others map[rdf.Term][]rdf.Term // by the chosen
}

func (a aliases) of(node rdf.Term) rdf.Term { return cmp.Or(a.chosen[node], node) }

func isGS1(node rdf.Term) bool { return strings.HasPrefix(string(node), gs1Links) }

// chooseNames prefers the name that was asked for, and then one that all firms share.
//
// An SBOM's address stays apart from its component, since only some holders go by it. But a database
// that infers has copied all statements between the two, the type too, and then they can only be one.
func chooseNames(links, kinds *facts, asked []rdf.Term) aliases {
	types, sameAs := kinds.Property(rdf.Type), links.ID(rdf.SameAs)
	isAddress := func(node rdf.Term) bool {
		return slices.ContainsFunc(types.OfTerm(node), func(a arc) bool { return types.Terms[a.To] == rdf.Address })
	}
	neighbours := map[rdf.Term][]rdf.Term{}
	for _, a := range links.Out.Arcs {
		if a.Predicate != sameAs || a.From == a.To {
			continue
		}
		if from, to := links.Terms[a.From], links.Terms[a.To]; !to.IsLiteral() && isAddress(from) == isAddress(to) {
			neighbours[from], neighbours[to] = append(neighbours[from], to), append(neighbours[to], from)
		}
	}
	isAsked := setOf(asked)
	rank := func(node rdf.Term) int {
		return slices.Index([]bool{isAsked[node], isGS1(node) || node.IsPurl(), lotOf(node) != "", node.IsIRI(), true}, true)
	}
	names := aliases{map[rdf.Term]rdf.Term{}, map[rdf.Term][]rdf.Term{}}
	for _, first := range slices.SortedFunc(maps.Keys(neighbours), func(a, b rdf.Term) int { return cmp.Or(rank(a)-rank(b), cmp.Compare(a, b)) }) {
		if names.chosen[first] != "" {
			continue
		}
		for queue := []rdf.Term{first}; len(queue) > 0; queue = queue[1:] {
			for _, other := range neighbours[queue[0]] {
				if other != first && names.chosen[other] == "" {
					names.chosen[other], names.others[first], queue = first, append(names.others[first], other), append(queue, other)
				}
			}
		}
		slices.Sort(names.others[first])
	}
	return names
}

func setOf(nodes []rdf.Term) map[rdf.Term]bool {
	set := make(map[rdf.Term]bool, len(nodes))
	for _, node := range nodes {
		set[node] = true
	}
	return set
}

// joinNames makes all that was said under any of a thing's names be said under one.
func (g *gathered) joinNames() {
	if g.names = chooseNames(g.links, g.about[g.kinds], g.starts); len(g.names.chosen) == 0 {
		return
	}
	for _, f := range append(slices.Collect(maps.Values(g.about)), g.links) {
		f.join(g.names)
	}
	for i := range g.links.problems {
		g.links.problems[i].Node = g.names.of(g.links.problems[i].Node)
	}
	seen := map[rdf.Term]bool{}
	g.starts = slices.DeleteFunc(slices.Clone(g.starts), func(start rdf.Term) bool {
		isRepeat := seen[start] || g.names.of(start) != start
		seen[start] = true
		return isRepeat
	})
}

func (f *facts) join(names aliases) {
	if f.isJoined {
		return
	}
	f.isJoined = true
	for end, home := range maps.Clone(f.ends) {
		f.ends[f.Add(names.of(f.Terms[end]))] = home
	}
	for ends, link := range maps.Clone(f.held) {
		if from, to := names.of(ends[0]), names.of(ends[1]); from != ends[0] || to != ends[1] {
			f.Held(from, to, *link)
		}
	}
	f.Rename(names.chosen, func(edge rdf.Triple) bool {
		isJoined := names.others[edge.S] != nil
		return !isJoined || edge.O != rdf.Address && (edge.O != edge.S || edge.P == rdf.SameAs)
	})
}

// tellOfNames lets a reader find a row by the name that their own papers use.
func (g graph) tellOfNames(names aliases) {
	for _, thing := range g.things {
		if thing.otherNames = names.others[thing.node]; len(thing.otherNames) == 0 {
			continue
		}
		var codes []string
		for _, name := range thing.otherNames {
			if code := Code(name); code != thing.code && name.IsIRI() {
				codes = append(codes, code)
			}
		}
		if len(codes) > 0 {
			thing.notes = append(thing.notes, "also named "+someOf(codes, len(codes), ", "))
		}
	}
}
