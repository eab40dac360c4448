package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"pets/internal/query/report/events"
	"pets/internal/rdf"
	"pets/internal/walk/result"
	"pets/internal/walk/timing"
)

// row is what a report says of a thing.
type row struct {
	server string
	total  amount
	share  *decimal.Decimal // of the sum
	values [][]value        // by column
	history
	// goods is what events say of it, and held when it holds what was asked about, unless that is for good.
	goods        *events.Thing
	held         timing.Times
	lot, product string
	notes        []string
	isUncertain  bool // it is only possibly affected
	otherNames   []rdf.Term
	// cut says why the thing may have inputs that are no rows, and cutBy lists the problems among those reasons.
	cut   string
	cutBy []result.Problem
}

// fillColumn reports whether any thing has a value.
func (g graph) fillColumn(column, columns int, values *follower) (filled bool) {
	labels := values.Property(rdf.Label)
	known := map[id]value{} // of nodes, whose labels take looking for
	for _, thing := range g.things {
		if thing.values == nil {
			thing.values = make([][]value, columns)
		}
		var cell []value
		for _, arrival := range values.from(values.ID(thing.node)) {
			v, isKnown := known[arrival.node]
			switch {
			case arrival.node == 0: // an empty way, from a thing that has no edges
				v = value{text: thing.label}
			case !isKnown:
				if v = valueOf(labels, arrival.node); !values.Terms[arrival.node].IsLiteral() {
					known[arrival.node] = v
				}
			}
			cell = append(cell, v)
		}
		thing.values[column], filled = sortedOnce(cell), filled || len(cell) > 0
	}
	return filled
}

// fillServers gives each thing the server that says what it is made of, else one that describes it.
func (g graph) fillServers(from *gathered) {
	for _, v := range g.vertices {
		for _, l := range v.links {
			whole := v
			if from.Kind == Recall {
				whole = l.to
			}
			whole.server = cmp.Or(whole.server, l.server)
		}
	}
	makers := map[rdf.Term]string{}
	for _, edge := range from.below.Edges {
		makers[edge.S] = max(makers[edge.S], edge.Server)
	}
	for _, thing := range g.things {
		if thing.server == "" {
			thing.server = cmp.Or(makers[thing.node], from.below.Homes[thing.node], from.links.ends[thing.id], from.describer(thing))
		}
	}
}

// describer passes over what a customer says too: the type of a false node, and the label in its own table.
func (g *gathered) describer(thing *vertex) string {
	var customer, best string
	if len(thing.parents) > 0 {
		customer = thing.parents[0].server
	} else if len(thing.links) > 0 {
		customer = thing.links[0].server
	}
	bestRank := 0
	f := g.about[g.labels]
	for _, a := range f.Out.All(f.ID(thing.node)) {
		server, rank := f.Servers[a.Server], 1
		if f.Terms[a.Predicate] != rdf.Type {
			rank += 2
		}
		if server != customer {
			rank++
		}
		if cmp.Or(rank-bestRank, strings.Compare(best, server)) > 0 {
			best, bestRank = server, rank
		}
	}
	return cmp.Or(best, customer)
}

// fillCuts tells a raw material from a thing whose inputs could not be had.
func (g graph) fillCuts(from *gathered) {
	cuts, refusals := map[rdf.Term][]result.Problem{}, map[string][]result.Problem{}
	for _, problem := range from.links.problems {
		cuts[problem.Node] = append(cuts[problem.Node], problem.Cause())
		if isOfAGrant(problem) {
			refusals[problem.Server] = append(refusals[problem.Server], problem)
		}
	}
	for _, v := range g.vertices {
		note, causes := from.unknownInputs(v), cuts[v.node]
		if len(causes) > 0 {
			note = "cut short here: " + headline(slices.MinFunc(causes, func(a, b result.Problem) int { return strings.Compare(a.Server, b.Server) }))
		} else if note == "" && len(v.links) == 0 && from.Kind == Trace && refusals[v.server] != nil {
			note, causes = "perhaps cut short here: "+headline(refusals[v.server][0]), refusals[v.server]
		}
		if note == "" {
			continue
		}
		things := []*vertex{v}
		if v.isPassage {
			things = v.via(0)
		}
		for _, thing := range things {
			if thing.cut, thing.cutBy = note, append(thing.cutBy, causes...); !slices.Contains(thing.notes, note) {
				thing.notes = append(thing.notes, note)
			}
		}
	}
}

func (g *gathered) unknownInputs(v *vertex) string {
	if note := unrecordedStep(g.Kind, v); note != "" || g.Kind == Recall {
		return note
	}
	if len(v.links) == 0 && slices.ContainsFunc(v.parents, (*vertex).isEvent) && g.about[g.kinds].hasType(v.node, rdf.ProductClass) {
		return untraced
	}
	_, isEnd := g.links.ends[v.id]
	silent := !isEnd && len(g.links.problems) == 0 && v.id != 0 && len(g.links.Out.All(v.id)) == 0 && len(v.links) == 0
	if silent || len(g.links.Stretches[v.id]) > 0 {
		return "some of its inputs are private"
	}
	if v.standIn != "" {
		return "" // the mark is that of a file which only refers to it
	}
	marks := g.about[g.unknownMarks].Property(rdf.InputsUnknown)
	if slices.ContainsFunc(marks.OfTerm(v.node), func(a arc) bool { return marks.Terms[a.To].IsTrue() }) {
		return "its inputs are not known"
	}
	return ""
}

// headline words a problem's kind for someone who has not read of walks.
func headline(problem result.Problem) string {
	words, known := map[result.ProblemKind]string{
		result.ProblemTTL:         "the TTL ran out",
		result.ProblemPeer:        "no whole answer from server %s",
		result.ProblemStore:       "the data of server %s could not be read",
		result.ProblemLimit:       "a limit of server %s was reached",
		result.ProblemDenied:      "access was denied by server %s",
		result.ProblemUnsupported: "not supported by server %s",
	}[problem.Kind]
	words = cmp.Or(map[result.Code]string{
		result.Unconfirmed: "server %s has no record of it", result.ShowsOwn: "server %s shows no more", result.LoadInDoubt: "server %s shows no more",
	}[problem.Code], words)
	if !known {
		return fmt.Sprintf("an error (%s) at server %s", problem.Kind, problem.Server)
	}
	return strings.Replace(words, "%s", problem.Server, 1)
}
