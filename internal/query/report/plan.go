package report

import (
	"cmp"
	"slices"
	"strings"

	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/query"
	"pets/internal/rdf"
	"pets/internal/walk"
	"pets/internal/walk/protocol"
	"pets/internal/walk/timing"
)

// need is a path to walk from every thing, for one kind of fact about it.
type need struct {
	name     string // as a reader is told that it is missing
	path     *evaltree.Path
	labelled bool // the labels of what it leads to are wanted too
	// essential makes a report incomplete if the caller may not have it.
	essential bool
	// Of a need that goes by a thing's events, the rest of its path from those, and from the thing itself. All such share one step to the events.
	ofEvents, ofThings *evaltree.Path
}

// eventNeed is for what a path leads to from each event of a thing.
func eventNeed(name, path string) *need {
	return &need{name: name, labelled: true, path: standingPath("trace:event/{" + path + "}"), ofEvents: standingPath(path)}
}

// partyNeed is for what a table says of the thing itself too.
func partyNeed(name, path string) *need {
	n := eventNeed(name, path)
	n.ofThings = n.ofEvents
	return n
}

// plan is a request with its paths read.
type plan struct {
	Request
	reading syntax.Options
	down    *evaltree.Path // along
	step    *evaltree.Path // from a thing to the next, in the direction of the report
	// isPredicate tells whether this server's data has one, as far as the caller may see.
	isPredicate func(rdf.Term) bool

	labels, products, kinds, times, senders, receivers *need
	papers, amounts                                    *need // of deliveries
	quantities, unknownMarks, lists, sum               *need // of a trace
	// days are those that were asked about, and dated the starts that they bind.
	days    timing.Span
	dated   []rdf.Term
	columns []*need
}

func newPlan(request Request, serversAlong string, reading syntax.Options, isPredicate func(rdf.Term) bool) (p *plan, err error) {
	p = &plan{Request: request, reading: reading, isPredicate: isPredicate}
	p.Along, p.Show = cmp.Or(request.Along, serversAlong, DefaultAlong), request.columnNames(p.isHeading)
	p.down, err = parseSteps("along", p.Along, reading)
	if p.step = p.down; err == nil && p.Kind == Recall {
		p.step, err = parseSteps("along, taken backward", "^{"+p.Along+"}", reading)
	}
	if err != nil {
		return nil, err
	}
	for _, name := range p.Show {
		path, err := p.parseColumn("show", name)
		if err != nil {
			return nil, err
		}
		p.columns = append(p.columns, &need{name: name, path: path, labelled: true, essential: true})
	}
	if p.Sum != "" {
		p.sum = &need{name: p.Sum, essential: true}
		if p.sum.path, err = p.parseColumn("sum", p.Sum); err != nil {
			return nil, err
		}
	}
	p.addStandingNeeds()
	return p, nil
}

// addStandingNeeds adds what every report of a kind shows.
func (p *plan) addStandingNeeds() {
	p.labels = &need{name: "labels", path: standingPath("rdfs:label")}
	p.products = &need{name: "product names", path: standingPath("trace:product"), labelled: true}
	p.kinds = &need{name: "what tells events from things", path: standingPath("a")}
	p.times = eventNeed("dates and places", "epcis:eventTime|epcis:bizStep|epcis:bizLocation|epcis:readPoint")
	p.senders, p.receivers = partyNeed("senders", "trace:sender"), partyNeed("receivers", "trace:receiver")
	// Who received it is half of a recall's question, where the data has words for that.
	p.receivers.essential = p.Kind == Recall && p.followsTraceVocabulary()
	p.papers = eventNeed("documents and returns", "a|epcis:action|epcis:disposition|trace:recordedBy|trace:shippedIn|"+
		"epcis:bizTransactionList/epcis:bizTransaction|epcis:destinationList/{epcis:sourceOrDestination|epcis:sourceOrDestinationType}")
	// A recall goes back to a thing's own entries, and so learns nothing of the other goods in an event.
	// A trace may take no step back: that would ask servers which it does not lead to.
	p.amounts = &need{name: "shipped quantities", path: standingPath("^epcis:epcClass/{epcis:quantity|epcis:uom|^epcis:inputQuantityList|^epcis:outputQuantityList}")}
	if p.Kind == Trace {
		p.amounts = eventNeed(p.amounts.name, "epcis:quantityList/{epcis:epcClass|epcis:quantity|epcis:uom}")
		p.amounts.labelled = false
		p.lists = &need{name: "totals of batches", path: standingPath("trace:emptied|epcis:inputEPCList|epcis:childEPCs|" + outputSteps +
			"|{epcis:inputQuantityList|epcis:childQuantityList}/{epcis:epcClass|trace:removed}")}
		p.quantities = &need{name: "quantities", path: standingPath("trace:uses/{trace:item|trace:quantity|trace:unit}"), essential: p.sum != nil}
		p.unknownMarks = &need{name: "marks of unknown inputs", path: standingPath("trace:inputsUnknown"), essential: p.sum != nil}
	}
}

func (p *plan) followsTraceVocabulary() bool {
	return slices.ContainsFunc(stepsOf(p.step), func(step protocol.Step) bool {
		return strings.HasPrefix(step.Predicate.Value(), rdf.NamespaceTrace)
	})
}

func standingPath(text string) *evaltree.Path {
	path, err := parseSteps("", text, syntax.Options{Prefixes: rdf.Prefixes{"epcis": rdf.NamespaceEPCIS}.OverData(nil)})
	if err != nil {
		panic(err)
	}
	return path
}

func (p *plan) needs() []*need {
	needs := []*need{p.labels, p.products, p.kinds, p.times, p.senders, p.receivers, p.papers, p.amounts}
	if p.Kind == Trace {
		needs = append(needs, p.quantities, p.unknownMarks, p.lists)
	}
	if p.sum != nil {
		needs = append(needs, p.sum)
	}
	return append(needs, p.columns...)
}

// query is a walk from the starts, which keeps to time unless any was asked for.
func (p *plan) query(options query.Options, path *evaltree.Path) walk.Query {
	asked := options.Walk(path)
	asked.InTime, asked.Days, asked.DatedStarts = !p.AnyTime, p.days, p.dated
	return asked
}
