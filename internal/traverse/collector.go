package traverse

import (
	"fmt"
	"slices"
	"strings"

	"pets/internal/evaltree"
	"pets/internal/rdf"
)

// collector is the entry server's outlet. It drops duplicates, across attempts
// too, and works out what only the whole result can tell.
type collector struct {
	query      Query
	terms      *terms
	sink       Sink
	hiddenPath Ref

	nodes    table[Ref, resultFlags]
	edges    map[edgeKey]struct{}
	said     map[Event]bool // problems and warnings
	servers  table[Ref, string]
	unpruned []Event // edges and verdicts
	warned   bool    // of an unknown start

	attemptState
}

// attemptState is what a later attempt finds out afresh.
type attemptState struct {
	deadEnds  []Ref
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

type edgeKey struct {
	subject, predicate, object Ref
	leaves                     uint32
}

func newCollector(query Query, terms *terms, sink Sink) *collector {
	return &collector{
		query: query, terms: terms, sink: sink, hiddenPath: terms.ofLocal(rdf.HiddenPath),
		edges: map[edgeKey]struct{}{}, said: map[Event]bool{},
	}
}

func (c *collector) has(node Ref, flags resultFlags) bool { return *c.nodes.at(node)&flags != 0 }

func (c *collector) flush(bool) {}

func (c *collector) emit(event Event) {
	switch event.Kind {
	case EventEdge, EventHandOver:
		*c.nodes.at(event.Node) |= isNoEnd
		if c.query.Prune {
			c.unpruned = append(c.unpruned, event)
		} else {
			c.reportEdge(event)
		}
	case EventMatch:
		if !c.has(event.Node, isReported) {
			*c.nodes.at(event.Node) |= isReported
			c.sink.Match(c.terms.shared(event.Node))
		}
	case EventDeadEnd:
		c.deadEnds = append(c.deadEnds, event.Node)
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
		c.near = append(c.near, c.terms.shared(event.Node))
	}
}

func (c *collector) isNews(event Event) bool {
	known := c.said[event]
	c.said[event] = true
	return !known
}

func (c *collector) reportEdge(event Event) {
	subject, object := event.ends(c.query.Path)
	key := edgeKey{subject: subject, predicate: event.Predicate, object: object}
	if c.query.EachLeaf && event.Predicate == c.hiddenPath {
		key.leaves = event.Leaf<<16 | event.Detail
	}
	before := len(c.edges)
	if c.edges[key] = struct{}{}; len(c.edges) == before {
		return
	}
	c.sink.Edge(Edge{
		Triple:   rdf.Triple{S: c.terms.shared(subject), P: c.terms.local(event.Predicate), O: c.terms.shared(object)},
		Server:   c.serverName(event.Server),
		HandOver: event.Kind == EventHandOver,
		FromLeaf: int(event.Leaf),
		ToLeaf:   int(event.Detail),
	})
}

func (c *collector) serverName(server Ref) string {
	name := c.servers.at(server)
	if *name == "" {
		*name = c.terms.text(server)
	}
	return *name
}

func (c *collector) reportProblem(event Event) {
	*c.nodes.at(event.Node) |= isNoEnd | isTroubled
	if event.Detail = 0; c.isNews(event) {
		c.sink.Problem(Problem{
			Kind: problemKinds[event.Leaf], Node: c.terms.shared(event.Node),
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
	message := fmt.Sprintf("%s knows %s", who, names.Shorten(c.terms.shared(start)))
	var offers []string
	for _, near := range nearest(c.terms.shared(start), c.near) {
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
		c.reportEdge(edge)
	}
	for _, problem := range c.passing {
		c.reportProblem(problem)
	}
	c.reportCuts()
	// Any server may have a step back from any node. If one of them left work
	// undone and cannot say where, no node is known to be an end.
	if c.flags&flagVague != 0 && slices.ContainsFunc(c.query.Path.Steps, func(s evaltree.Step) bool { return s.Backward }) {
		return
	}
	for _, node := range c.deadEnds {
		if !c.has(node, isNoEnd) {
			*c.nodes.at(node) |= isNoEnd
			c.sink.End(c.terms.shared(node))
		}
	}
}

func (c *collector) reportCuts() {
	if len(c.cuts) == 0 {
		return
	}
	madeGood := make(map[Event]bool, len(c.took))
	for _, took := range c.took {
		madeGood[took] = true
	}
	message := c.terms.ofText(fmt.Sprintf("the TTL of %d ran out with a step left", c.query.TTL))
	kind := uint32(slices.Index(problemKinds, ProblemTTL))
	reported := map[Ref]bool{}
	for _, cut := range c.cuts {
		if !madeGood[Event{Kind: EventTook, Node: cut.Node, Leaf: cut.Leaf, Detail: cut.Detail}] && !reported[cut.Node] {
			reported[cut.Node] = true
			c.reportProblem(Event{Kind: EventProblem, Node: cut.Node, Other: message, Server: cut.Server, Leaf: kind})
		}
	}
}
