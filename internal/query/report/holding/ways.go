package holding

import (
	"cmp"
	"slices"

	"pets/internal/rdf"
)

// state is a thing, and whose word counts for its inputs: an SBOM by its number, or one of those below.
type state struct {
	*thing
	word int32
}

const (
	asked    int32 = -1 - iota // the thing is asked about by itself
	ownSBOMs                   // those that are about it
	anySBOM                    // any one that lists it
	unlisted                   // the links that no SBOM is known to have
	everyone                   // all links, here and below
)

// move leads from a state of a whole to one of the same thing, or along a link to one of a part.
type move struct {
	from, to int32
	cause    Cause
	link     *Link
}

const bytesPerMove = 128 // with its share of the states

// ways are the states that some things lead to.
type ways struct {
	*Graph
	states  []state
	numbers map[state]int32
	moves   []move
	listed  map[*Link]bool
}

func (g *Graph) waysFrom(things []*thing) *ways {
	w := &ways{Graph: g, numbers: map[state]int32{}, listed: map[*Link]bool{}}
	for _, t := range g.order {
		for i, link := range t.links {
			w.listed[&t.links[i]] = g.isListed(link)
		}
	}
	for _, t := range things {
		w.number(state{t, asked})
	}
	for at := 0; at < len(w.states) && g.meter.Work(1); at++ {
		s := w.states[at]
		add := func(to *thing, word int32, cause Cause, link *Link) {
			g.meter.Keep(bytesPerMove)
			w.moves = append(w.moves, move{int32(at), w.number(state{to, word}), cause, link})
		}
		if len(s.links) > 0 {
			w.turn(s, func(word int32, cause Cause) { add(s.thing, word, cause, nil) })
		}
		for i := range s.links {
			link := &s.links[i]
			w.descend(s, link, func(word int32, cause Cause) { add(g.things[link.Part], word, cause, link) })
		}
	}
	return w
}

func (w *ways) number(s state) int32 {
	number, known := w.numbers[s]
	if !known {
		number = int32(len(w.states))
		w.numbers[s], w.states = number, append(w.states, s)
	}
	return number
}

// turn lists whose word counts too, at the same thing.
func (w *ways) turn(s state, to func(word int32, cause Cause)) {
	switch s.word {
	case asked:
		to(ownSBOMs, 0)
		if to(unlisted, 0); len(s.own) == 0 {
			to(anySBOM, 0)
		}
	case ownSBOMs:
		for _, sbom := range s.own {
			to(sbom, 0)
		}
	case anySBOM:
		for _, sbom := range s.listed {
			to(sbom, 0)
		}
	case unlisted, everyone:
	default:
		if to(ownSBOMs, 0); len(s.own) > 0 {
			to(unlisted, 0)
		} else {
			to(unlisted, Unrecorded)
		}
		if has(s.open, s.word) {
			to(anySBOM, InputsUnknown)
		}
		if w.IsPartial {
			to(everyone, Unrecorded)
		}
	}
}

// descend lists whose word counts for a part, if the link counts at all.
func (w *ways) descend(s state, link *Link, to func(word int32, cause Cause)) {
	part := w.things[link.Part]
	switch {
	case s.word == everyone:
		to(everyone, 0)
	case link.IsRespelling:
		if s.word == anySBOM || s.word == ownSBOMs && len(part.own) > 0 {
			to(s.word, map[bool]Cause{true: OtherBuild}[link.Unsure])
		}
	case s.word >= 0:
		if has(part.listed, s.word) {
			to(s.word, 0)
		}
	case s.word == unlisted && !w.listed[link]:
		to(ownSBOMs, 0)
		// An SBOM without listings may share any link below with one that has them.
		if to(unlisted, 0); s.name.MayBeOfSBOM() {
			to(everyone, Unrecorded)
		} else if len(part.own) == 0 {
			to(anySBOM, InputsUnknown)
		}
	}
}

// Verdict says which links of a report count, and which of its things are in doubt.
type Verdict struct {
	Links  map[[2]rdf.Term]bool // by whole and part
	Doubts map[rdf.Term]Doubt
	// Unlisted are the packages between two links, of which the lower is from no known SBOM.
	Unlisted []rdf.Term
}

// Below judges what some things hold.
func (g *Graph) Below(starts []rdf.Term) Verdict {
	var tops []*thing
	for _, start := range starts {
		tops = append(tops, g.thing(start))
	}
	g.sort()
	w := g.waysFrom(tops)
	found := w.spread(false, func(s state) (Doubt, bool) { return Doubt{}, s.word == asked })
	verdict, sure := w.verdict(found), map[*thing]bool{}
	for number, s := range w.states {
		if doubt := found[number].Doubt; doubt.Cause == 0 {
			sure[s.thing] = true
			delete(verdict.Doubts, s.name)
		} else if !sure[s.thing] {
			verdict.Doubts[s.name] = cmp.Or(verdict.Doubts[s.name], doubt)
		}
	}
	return verdict
}

// Above judges what holds some things. Each is true if it is sure to be meant.
func (g *Graph) Above(starts map[rdf.Term]bool) Verdict {
	for start := range starts {
		g.thing(start)
	}
	g.sort()
	w := g.waysFrom(g.order)
	found := w.spread(true, func(s state) (Doubt, bool) {
		sure, isStart := starts[s.name]
		return map[bool]Doubt{false: {OfStart, s.name}}[sure], isStart
	})
	verdict := w.verdict(found)
	for _, t := range g.order {
		if own := found[w.numbers[state{t, asked}]]; !own.isReached {
			verdict.Doubts[t.name] = Doubt{NotItsOwn, t.name}
		} else if own.Cause != 0 {
			verdict.Doubts[t.name] = own.Doubt
		}
	}
	return verdict
}

type finding struct {
	isReached bool
	Doubt
}

// spread goes along the moves, or against them, from the seeds. It takes all the sure ways before any other.
func (w *ways) spread(backward bool, seed func(state) (doubt Doubt, isSeed bool)) []finding {
	onward := make([][]int32, len(w.states))
	for i, m := range w.moves {
		if backward {
			m.from = m.to
		}
		onward[m.from] = append(onward[m.from], int32(i))
	}
	type visit struct {
		state int32
		Doubt
	}
	var sure, unsure []visit
	plan := func(v visit) {
		if v.Cause == 0 {
			sure = append(sure, v)
		} else {
			unsure = append(unsure, v)
		}
	}
	for number, s := range w.states {
		if doubt, isSeed := seed(s); isSeed {
			plan(visit{int32(number), doubt})
		}
	}
	found := make([]finding, len(w.states))
	for _, queue := range []*[]visit{&sure, &unsure} {
		for ; len(*queue) > 0; *queue = (*queue)[1:] {
			at := (*queue)[0]
			if found[at.state].isReached {
				continue
			}
			found[at.state] = finding{true, at.Doubt}
			for _, i := range onward[at.state] {
				m := w.moves[i]
				next := visit{m.to, at.Doubt}
				if next.Cause == 0 && m.cause != 0 {
					next.Doubt = Doubt{m.cause, w.states[m.to].name}
				}
				if backward {
					next.state = m.from
				}
				plan(next)
			}
		}
	}
	return found
}

func (w *ways) verdict(found []finding) Verdict {
	v := Verdict{Links: map[[2]rdf.Term]bool{}, Doubts: map[rdf.Term]Doubt{}}
	isPart := map[rdf.Term]bool{}
	for _, m := range w.moves {
		if m.link != nil && found[m.from].isReached && found[m.to].isReached {
			v.Links[[2]rdf.Term{m.link.Whole, m.link.Part}], isPart[m.link.Part] = true, true
		}
	}
	for link, isListed := range w.listed {
		if !isListed && !link.IsRespelling && link.Whole.IsPurl() && isPart[link.Whole] && v.Links[[2]rdf.Term{link.Whole, link.Part}] {
			v.Unlisted = append(v.Unlisted, link.Whole)
		}
	}
	slices.Sort(v.Unlisted)
	v.Unlisted = slices.Compact(v.Unlisted)
	return v
}
