package report

import (
	"slices"

	"pets/internal/rdf"
)

// passageTypes returns the type that makes a node a passage, or no term for a thing.
// Where types are not to be had, an event is told by its being some thing's event.
func (g *gathered) passageTypes() func(rdf.Term) rdf.Term {
	types := g.about[g.kinds].Property(rdf.Type)
	named := map[rdf.Term]bool{}
	for _, f := range slices.Compact([]*facts{g.about[g.times], g.about[g.receivers]}) {
		inEvent := f.ID(rdf.InEvent)
		for _, a := range f.Out.Arcs {
			if a.Predicate == inEvent {
				named[f.Terms[a.To]] = true
			}
		}
	}
	return func(node rdf.Term) rdf.Term {
		if named[node] {
			return rdf.Event
		} else if g.ownCodes[node] {
			return rdf.LotCode
		}
		for _, a := range types.OfTerm(node) {
			if class := types.Terms[a.To]; class == rdf.Event || class == rdf.Document || class == rdf.Address || class == rdf.LotCode || class == rdf.SameCode {
				return class
			}
		}
		return ""
	}
}

func (v *vertex) isEvent() bool { return v.isPassage && v.standIn == "" }

// become makes a new vertex a thing, or by its type a passage from another.
func (v *vertex) become(passageType rdf.Term, from *vertex, names namer) {
	v.thing, v.isPassage = from.thing, passageType != ""
	switch passageType {
	case "":
		v.thing, v.label = v, names.ofThing(v.node)
	case rdf.Event:
		v.label = "event"
	default:
		v.standIn, v.label = passageType, names.ofThing(v.node)
	}
}

// dropDeadEnds takes out of a recall the documents and addresses that nothing refers to.
// A thing that is left with no holder is noted as listed, since an SBOM may not say in what.
func dropDeadEnds(things, passages []*vertex) []*vertex {
	deadEnds := map[*vertex]bool{}
	for _, passage := range passages {
		if passage.standIn != "" && len(passage.links) == 0 {
			deadEnds[passage] = true
		}
	}
	if len(deadEnds) == 0 {
		return passages
	}
	for _, v := range slices.Concat(things, passages) {
		var lists []string
		v.links = slices.DeleteFunc(v.links, func(l link) bool {
			if deadEnds[l.to] && l.to.standIn == rdf.Document {
				lists = append(lists, "listed in "+l.to.label)
			}
			return deadEnds[l.to]
		})
		if slices.Sort(lists); len(v.links) == 0 {
			v.notes = slices.Compact(lists)
		}
	}
	return slices.DeleteFunc(passages, func(v *vertex) bool { return deadEnds[v] })
}
