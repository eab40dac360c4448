package report

import (
	"cmp"
	"slices"
	"strings"

	"pets/internal/evaltree"
	"pets/internal/evaltree/syntax"
	"pets/internal/rdf"
	"pets/internal/walk/protocol"
)

const namespaceEPCIS = "https://ref.gs1.org/epcis/"

const (
	eventTime   rdf.Term = "<" + namespaceEPCIS + "eventTime>"
	bizStep     rdf.Term = "<" + namespaceEPCIS + "bizStep>"
	bizLocation rdf.Term = "<" + namespaceEPCIS + "bizLocation>"
	readPoint   rdf.Term = "<" + namespaceEPCIS + "readPoint>"
)

// need is a path to walk from every thing, for one kind of fact about it.
type need struct {
	name     string // as a reader is told that it is missing
	path     *evaltree.Path
	labelled bool // the labels of what it leads to are wanted too
	// essential makes a report incomplete if the caller may not have it.
	essential bool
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
	quantities, unknownMarks, sum                      *need // of a trace
	columns                                            []*need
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
	p.times = &need{
		name: "dates and places", labelled: true,
		path: standingPath("trace:event/{epcis:eventTime|epcis:bizStep|epcis:bizLocation|epcis:readPoint}"),
	}
	p.senders = &need{name: "senders", labelled: true, path: standingPath("trace:event?/trace:sender")}
	// Who received it is half of a recall's question, where the data has words for that.
	p.receivers = &need{
		name: "receivers", labelled: true, essential: p.Kind == Recall && p.followsTraceVocabulary(),
		path: standingPath("trace:event?/trace:receiver"),
	}
	if p.Kind == Trace {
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
	path, err := parseSteps("", text, syntax.Options{Prefixes: rdf.Prefixes{"epcis": namespaceEPCIS}.OverData(nil)})
	if err != nil {
		panic(err)
	}
	return path
}

func (p *plan) needs() []*need {
	needs := []*need{p.labels, p.products, p.kinds, p.times, p.senders, p.receivers}
	if p.Kind == Trace {
		needs = append(needs, p.quantities, p.unknownMarks)
	}
	if p.sum != nil {
		needs = append(needs, p.sum)
	}
	return append(needs, p.columns...)
}
