package report

import "slices"

// keepTops leaves of a recall only the things that nothing holds, each as a start without links.
// Things that only hold each other are all kept, and so is a sure one that only unsure ones hold.
func (g *graph) keepTops() {
	isTop := map[*vertex]bool{}
	for _, onlySure := range []bool{false, true} {
		for _, v := range g.tops(func(v *vertex) bool { return !onlySure || !v.isUncertain }) {
			isTop[v] = true
		}
	}
	tops := slices.DeleteFunc(slices.Clone(g.things), func(v *vertex) bool { return !isTop[v] })
	for place, v := range tops {
		v.place, v.links = place, nil
	}
	*g = graph{vertices: tops, things: tops, starts: len(tops)}
}

// tops finds the things that lead to no other but those that lead back, by Kosaraju's two searches.
func (g graph) tops(counts func(*vertex) bool) (tops []*vertex) {
	var finished []*vertex
	seen := make([]bool, len(g.vertices))
	var search func(*vertex)
	search = func(v *vertex) {
		if !seen[v.place] && counts(v) {
			seen[v.place] = true
			for _, parent := range v.parents {
				search(parent)
			}
			finished = append(finished, v)
		}
	}
	for _, v := range g.vertices {
		search(v)
	}
	// In this order, each ring of vertices comes after all that it leads to.
	clear(seen)
	leadsToThing := make([]bool, len(g.vertices))
	for _, first := range slices.Backward(finished) {
		if seen[first.place] {
			continue
		}
		ring, isHeld := []*vertex{first}, false
		seen[first.place] = true
		for i := 0; i < len(ring); i++ {
			for _, l := range ring[i].links {
				if isHeld = isHeld || leadsToThing[l.to.place]; !seen[l.to.place] && counts(l.to) {
					ring, seen[l.to.place] = append(ring, l.to), true
				}
			}
		}
		things := slices.DeleteFunc(slices.Clone(ring), func(v *vertex) bool { return v.isPassage })
		for _, v := range ring {
			leadsToThing[v.place] = isHeld || len(things) > 0
		}
		if !isHeld {
			tops = append(tops, things...)
		}
	}
	return tops
}
