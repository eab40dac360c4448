package traverse

import (
	"fmt"
	"slices"
	"strings"

	"pets/internal/evaltree"
	"pets/internal/rdf"
	"pets/internal/result"
)

// collector is the entry server's outlet. It drops duplicates, across attempts
// too, and works out what only the whole result can tell.
type collector struct {
	delivery

	nodes    table[resultFlags]
	said     map[Event]bool // problems and warnings
	unpruned []Event        // edges and verdicts
	warned   bool           // of an unknown start

	attemptState
}

// attemptState is what a later attempt finds out afresh.
type attemptState struct {
	deadEnds  []Ref
	homes     table[Ref] // of dead ends
	unsure    []Ref      // starts that could not be judged, and so are no ends
	cuts      []Event
	took      []Event
	passing   []Event
	flags     uint32       // of all problems
	described map[Ref]bool // for each sought start that a server knows
	near      []rdf.Term
}

type resultFlags uint8

const (
	isReported resultFlags = 1 << iota // as a match
	isNoEnd
	isTroubled
)

func newCollector(query Query, terms *terms, sink result.Sink) *collector {
	return &collector{
		delivery: delivery{query: query, terms: terms, sink: sink, hiddenPath: terms.ofLocal(rdf.HiddenPath)},
		said:     map[Event]bool{},
	}
}

func (c *collector) has(node Ref, flags resultFlags) bool { return *c.nodes.at(node)&flags != 0 }

func (c *collector) emit(event Event) {
	switch event.Kind {
	case EventEdge, EventHandOver:
		*c.nodes.at(event.Node) |= isNoEnd
		if c.query.Prune {
			c.unpruned = append(c.unpruned, event)
		} else {
			c.addEdge(event)
		}
	case EventMatch:
		if !c.has(event.Node, isReported) {
			*c.nodes.at(event.Node) |= isReported
			c.addMatch(event.Node)
		}
	case EventDeadEnd:
		c.deadEnds = append(c.deadEnds, event.Node)
		if event.Server != 0 {
			*c.homes.at(event.Node) = event.Server
		}
	case EventCut:
		c.cuts = append(c.cuts, event)
	case EventTook:
		*c.nodes.at(event.Node) |= isNoEnd
		c.took = append(c.took, event)
	case EventVerdict:
		c.unpruned = append(c.unpruned, event)
	case EventProblem:
		c.flags |= event.Detail
		if event.Detail&flagPassing != 0 {
			c.passing = append(c.passing, event)
		} else {
			c.reportProblem(event)
		}
	case EventWarning:
		if c.isNews(event) {
			c.sink.Warning(c.terms.text(event.Other))
		}
	case EventKnown:
		if c.described == nil {
			c.described = map[Ref]bool{}
		}
		c.described[event.Node] = c.described[event.Node] || event.Detail == 1
	case EventNear:
		c.near = append(c.near, c.term(event.Node))
	}
}

func (c *collector) isNews(event Event) bool {
	known := c.said[event]
	c.said[event] = true
	return !known
}

func (c *collector) reportProblem(event Event) {
	*c.nodes.at(event.Node) |= isNoEnd | isTroubled
	if event.Detail = 0; c.isNews(event) {
		c.sink.Problem(result.Problem{
			Kind: problemKinds[event.Leaf], Node: c.term(event.Node),
			Server: c.serverName(event.Server), Message: c.terms.text(event.Other),
		})
	}
}

func (c *collector) warnOfUnknownStart(start Ref) {
	if c.warned || c.flags&flagLost != 0 {
		return
	}
	c.warned = true
	names := c.query.Path.Prefixes.Shortener()
	who := "no server"
	if c.has(start, isTroubled) {
		who = "no server that answered"
	}
	message := fmt.Sprintf("%s knows %s", who, names.Shorten(c.term(start)))
	var offers []string
	for _, near := range nearest(c.term(start), c.near) {
		offers = append(offers, names.Shorten(near))
	}
	if len(offers) > 0 {
		message += "; did you mean " + strings.Join(offers, ", ") + "?"
	}
	c.sink.Warning(message)
}

// finish reports what had to wait for the last attempt to end.
func (c *collector) finish() {
	for _, edge := range prune(c.query.Path, c.unpruned) {
		c.addEdge(edge)
	}
	c.flush(false)
	for _, problem := range c.passing {
		c.reportProblem(problem)
	}
	c.reportCuts()
	// Any server may have a step back from any node. If one of them left work
	// undone and cannot say where, no node is known to be an end.
	if c.flags&flagVague != 0 && slices.ContainsFunc(c.query.Path.Steps, func(s evaltree.Step) bool { return s.Backward }) {
		return
	}
	for _, node := range c.unsure {
		*c.nodes.at(node) |= isNoEnd
	}
	for _, node := range c.deadEnds {
		if !c.has(node, isNoEnd) {
			*c.nodes.at(node) |= isNoEnd
			c.sink.End(c.term(node), c.serverName(*c.homes.at(node)))
		}
	}
}

// TTLMessage words a ProblemTTL.
func TTLMessage(ttl int) string { return fmt.Sprintf("the TTL of %d ran out with a step left", ttl) }

func (c *collector) reportCuts() {
	if len(c.cuts) == 0 {
		return
	}
	madeGood := make(map[Event]bool, len(c.took))
	for _, took := range c.took {
		madeGood[took] = true
	}
	message := c.terms.ofText(TTLMessage(c.query.TTL))
	kind := uint32(slices.Index(problemKinds, result.ProblemTTL))
	reported := map[Ref]bool{}
	for _, cut := range c.cuts {
		if !madeGood[Event{Kind: EventTook, Node: cut.Node, Leaf: cut.Leaf, Detail: cut.Detail}] && !reported[cut.Node] {
			reported[cut.Node] = true
			c.reportProblem(Event{Kind: EventProblem, Node: cut.Node, Other: message, Server: cut.Server, Leaf: kind})
		}
	}
}
