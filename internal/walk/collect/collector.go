// Package collect turns the events of a walk into one result.
package collect

import (
	"context"
	"slices"
	"strings"

	"pets/internal/base/budget"
	"pets/internal/evaltree"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
	"pets/internal/walk/result"
	"pets/internal/walk/timing"
)

// Options says what a result is of, and what it holds.
type Options struct {
	Server   string // the one that was asked
	Path     *evaltree.Path
	TTL      int
	Prune    bool // keep only the edges on a way to a match
	EachLeaf bool // report a hiddenPath edge once for each pair of leaves
}

// Collector takes all the events of a query. It drops duplicates, across attempts
// too, and works out what only the whole result can tell.
type Collector struct {
	delivery

	said     map[protocol.Event]bool // problems and warnings
	unpruned *pruner                 // nil unless the result is pruned
	warned   bool                    // of an unknown start

	links       refs.Table[*timing.Link] // by their text
	lastCause   protocol.Event
	lastProblem result.Problem

	attemptState
}

type resultFlags uint8

const (
	isReported resultFlags = 1 << iota // as a match
	isNoEnd
	isTroubled
	isSpelt // to the sink, as a term of an edge
)

// What the collector keeps, with the room that lists and maps leave to grow.
const (
	bytesPerEnd   = 16
	bytesPerEvent = 96
)

// New returns a collector that fills a sink, within the context's budget.
func New(ctx context.Context, options Options, terms *refs.Terms, sink result.Sink) *Collector {
	c := &Collector{
		delivery: delivery{options: options, terms: terms, sink: sink, parts: result.ByParts(sink), meter: budget.NewMeter(ctx), hiddenPath: terms.OfLocal(rdf.HiddenPath)},
		said:     map[protocol.Event]bool{},
	}
	if options.Prune {
		c.unpruned = newPruner(options.Path, c.meter)
	}
	return c
}

func (c *Collector) has(node refs.Ref, flags resultFlags) bool {
	c.cover()
	return c.nodes[node]&flags != 0
}

func (c *Collector) mark(node refs.Ref, flags resultFlags) {
	c.cover()
	c.nodes[node] |= flags
}

// Emit takes events.
func (c *Collector) Emit(events ...protocol.Event) {
	c.cover()
	for i := range events {
		switch event := &events[i]; event.Kind {
		case protocol.EventEdge, protocol.EventHandOver:
			if c.nodes[event.Node] |= isNoEnd; c.unpruned != nil {
				c.unpruned.addEdge(*event)
			} else {
				c.addEdge(event)
			}
		case protocol.EventMatch:
			if c.nodes[event.Node]&isReported == 0 {
				c.nodes[event.Node] |= isReported
				c.addMatch(event.Node)
			}
		default:
			c.take(*event)
		}
	}
}

// take is for the events that are neither edges nor matches.
func (c *Collector) take(event protocol.Event) {
	switch event.Kind {
	case protocol.EventDeadEnd:
		c.meter.Keep(bytesPerEnd)
		c.deadEnds = refs.Append(c.deadEnds, event.Node)
		if event.Server != 0 {
			*c.homes.At(event.Node) = event.Server
		}
	case protocol.EventCut:
		c.keep(&c.cuts, event)
	case protocol.EventTook:
		c.mark(event.Node, isNoEnd)
		c.keep(&c.took, event)
	case protocol.EventVerdict:
		if c.unpruned != nil {
			c.unpruned.addVerdict(event)
		}
	case protocol.EventProblem:
		c.flags |= event.Detail
		c.takeProblem(event)
	case protocol.EventWarning:
		c.takeWarning(event)
	case protocol.EventKnown:
		if c.described == nil {
			c.described = map[refs.Ref]bool{}
		}
		c.described[event.Node] = c.described[event.Node] || event.Detail == 1
	case protocol.EventHeld:
		if sink, takesTimes := c.sink.(result.TimeSink); takesTimes {
			c.meter.Keep(bytesPerEvent)
			sink.Held(c.terms.Shared(event.Node), c.terms.Shared(event.Other), c.linkOf(event.Predicate))
		}
	case protocol.EventNear:
		c.near = append(c.near, c.terms.Shared(event.Node))
	}
}

func (c *Collector) linkOf(text refs.Ref) timing.Link {
	link := c.links.At(text)
	if *link == nil {
		*link = new(timing.ReadLink(c.terms.Text(text)))
	}
	return **link
}

func (c *Collector) keep(list *[]protocol.Event, event protocol.Event) {
	c.meter.Keep(bytesPerEvent)
	*list = append(*list, event)
}

func (c *Collector) takeProblem(event protocol.Event) {
	switch {
	case event.Detail&protocol.FlagPassing != 0:
		c.keep(&c.passing, event)
	case event.Detail&protocol.FlagUnfound != 0:
		c.keep(&c.unfound, event)
	default:
		c.reportProblem(event)
	}
}

// isNews goes by the sentence, which an older server sends without its code.
func (c *Collector) isNews(event protocol.Event) bool {
	if event.Predicate = 0; c.said[event] {
		return false
	}
	c.meter.Keep(bytesPerEvent)
	c.said[event] = true
	return true
}

func (c *Collector) takeWarning(event protocol.Event) {
	if !c.isNews(event) {
		return
	}
	warning := event.Warning(c.terms)
	if problem, is := warning.AsProblem(); is {
		c.take(protocol.ProblemEvent(c.terms, problem, protocol.FlagVague|protocol.FlagShared).At(c.terms.OfLocal(protocol.Nowhere)))
	} else {
		c.sink.Warning(warning)
	}
}

func (c *Collector) reportProblem(event protocol.Event) {
	c.mark(event.Node, isNoEnd|isTroubled)
	if event.Detail = 0; !c.isNews(event) {
		return
	}
	// One fault can cut thousands of nodes in a row.
	if cause := event.At(0); cause != c.lastCause {
		c.lastCause, c.lastProblem = cause, event.Problem(c.terms)
	}
	problem := c.lastProblem
	if node := c.terms.Shared(event.Node); node != protocol.Nowhere {
		problem.Node = node
	}
	c.sink.Problem(problem)
}

// WarnOfUnknownStart says, once, that no server has the start.
func (c *Collector) WarnOfUnknownStart(start refs.Ref) {
	c.endSearch()
	if c.warned || c.flags&protocol.FlagLost != 0 {
		return
	}
	c.warned = true
	names := c.options.Path.Prefixes.Shortener()
	var offers []string
	for _, near := range source.Nearest(c.terms.Shared(start), c.near) {
		offers = append(offers, names.Shorten(near))
	}
	warning := result.Warning{Code: result.UnknownStart, Subject: names.Shorten(c.terms.Shared(start)), Detail: strings.Join(offers, ", ")}
	if c.has(start, isTroubled) {
		warning.Code = result.UnheardStart
	}
	c.sink.Warning(warning)
}

// Finish reports what had to wait for the last attempt to end.
func (c *Collector) Finish() {
	defer c.meter.Hold(0)
	if c.unpruned != nil {
		c.cover()
		c.unpruned.eachKept(c.options.EachLeaf, func(edge protocol.Event) { c.addEdge(&edge) })
	}
	c.Flush(false)
	c.endSearch()
	for _, problem := range c.passing {
		c.reportProblem(problem)
	}
	c.reportCuts()
	c.reportEnds()
	if c.meter.IsSpent() {
		c.sink.Problem(result.Problem{Kind: result.ProblemLimit, Server: c.options.Server, Detail: c.meter.Why()})
	}
}

func (c *Collector) reportEnds() {
	// Any server may have a step back from any node, and a partner a step from any
	// that it shares. If one left work undone and cannot say where, no node is
	// known to be an end.
	if c.flags&protocol.FlagShared != 0 || c.flags&protocol.FlagVague != 0 && slices.ContainsFunc(c.options.Path.Steps, func(s evaltree.Step) bool { return s.Backward }) {
		return
	}
	for _, node := range c.unsure {
		c.mark(node, isNoEnd)
	}
	defer c.deliver()
	for _, node := range c.deadEnds {
		if !c.meter.Work(1) {
			return
		}
		if !c.has(node, isNoEnd) {
			c.mark(node, isNoEnd)
			c.addEnd(node, c.homes.Get(node))
		}
	}
}

func (c *Collector) reportCuts() {
	if len(c.cuts) == 0 {
		return
	}
	madeGood := make(map[protocol.Event]bool, len(c.took))
	for _, took := range c.took {
		if madeGood[took] = true; !c.meter.Work(1) {
			return
		}
	}
	problem := protocol.ProblemEvent(c.terms, result.OutOfTTL(c.options.TTL), 0)
	reported := map[refs.Ref]bool{}
	for _, cut := range c.cuts {
		if !c.meter.Work(1) {
			return
		}
		if !madeGood[protocol.Event{Kind: protocol.EventTook, Node: cut.Node, Leaf: cut.Leaf, Detail: cut.Detail}] && !reported[cut.Node] {
			reported[cut.Node], problem.Server = true, cut.Server
			c.reportProblem(problem.At(cut.Node))
		}
	}
}

// Flush passes on the edges and matches so far.
func (c *Collector) Flush(bool) { c.deliver() }
