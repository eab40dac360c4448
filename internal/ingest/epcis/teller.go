package epcis

import (
	"strings"

	"pets/internal/ingest/format"
	"pets/internal/rdf"
)

// Event is one that another kind of file tells of. It is a transformation if it has inputs or outputs, and an aggregation if it has a parent.
type Event struct {
	// ID under rdf.NamespaceTransformation is that of a transformation which other loads may add to.
	ID rdf.Term
	// Step and Disposition are bare words of the CBV.
	Action, Step, Disposition string
	Times                     []rdf.Term
	Objects, Inputs, Outputs  []Goods
	Parent, Place             rdf.Term
	Children                  []Goods
	Documents                 []Document
	From, To                  Side
}

// Goods are an entry of one of an event's lists.
type Goods struct {
	Thing      rdf.Term
	IsInstance bool
	Quantity   rdf.Amount
	Unit       string
	// Booked and Removed are times.
	Booked, Removed rdf.Term
}

// Document is a business transaction, with its type in words if that is known.
type Document struct {
	Name rdf.Term
	Type string
}

// Side is where goods come from or go to.
type Side struct{ Party, Place rdf.Term }

// Teller gives events the triples that they would have in an EPCIS file.
type Teller struct{ document *document }

// NewTeller returns a teller that emits until the first error.
func NewTeller(emit format.Emit) Teller { return Teller{newDocument(format.Options{}, emit)} }

// Prefixes are those that come with events.
func Prefixes() rdf.Prefixes {
	return rdf.Prefixes{"epcis": namespaceEPCIS, "cbv": namespaceCBV, "cbvmda": namespaceMDA}
}

// Tell emits the triples of an event.
func (t Teller) Tell(e Event) error {
	event := &node{name: name{local: "ObjectEvent"}}
	if len(e.Inputs)+len(e.Outputs) > 0 {
		event.local = "TransformationEvent"
	} else if e.Parent != "" {
		event.local = "AggregationEvent"
		event.addText("parentID", e.Parent.Value())
		event.addGoods("childEPCs", "childQuantityList", e.Children)
	}
	for _, time := range e.Times {
		event.addValue(name{local: "eventTime"}, time)
	}
	event.addText("action", e.Action)
	event.addWord("bizStep", "BizStep-", e.Step)
	event.addWord("disposition", "Disp-", e.Disposition)
	event.addGoods("epcList", "quantityList", e.Objects)
	event.addGoods("inputEPCList", "inputQuantityList", e.Inputs)
	event.addGoods("outputEPCList", "outputQuantityList", e.Outputs)
	if e.Place != "" {
		event.add("bizLocation").addText("id", e.Place.Value())
	}
	for _, document := range e.Documents {
		entry := event.add("bizTransactionList")
		if entry.addText("bizTransaction", document.Name.Value()); document.Type != "" {
			entry.addValue(typeField, rdf.Text(document.Type))
		}
	}
	event.addSide("source", e.From)
	event.addSide("destination", e.To)
	t.document.tellEvent(e.ID, event)
	if event.is("TransformationEvent") && !strings.HasPrefix(e.ID.Value(), rdf.NamespaceTransformation) {
		t.document.tellTransformation(e.ID, event)
	}
	return t.document.failure
}

func (n *node) add(field string) *node {
	n.children = append(n.children, &node{name: name{local: field}})
	return n.children[len(n.children)-1]
}

func (n *node) addText(field, text string) {
	if text != "" {
		n.add(field).text = text
	}
}

func (n *node) addWord(field, vocabulary, word string) {
	if word != "" {
		n.addText(field, namespaceCBV+vocabulary+word)
	}
}

func (n *node) addValue(field name, value rdf.Term) {
	if value != "" {
		n.children = append(n.children, &node{name: field, value: value})
	}
}

var (
	typeField    = name{rdf.NamespaceTrace, rdf.DocumentType.LocalName()}
	bookedField  = name{rdf.NamespaceTrace, rdf.Booked.LocalName()}
	removedField = name{rdf.NamespaceTrace, rdf.Removed.LocalName()}
)

func (n *node) addGoods(instances, classes string, list []Goods) {
	for _, goods := range list {
		if goods.IsInstance {
			n.addText(instances, goods.Thing.Value())
			continue
		}
		entry := n.add(classes)
		entry.addText("epcClass", goods.Thing.Value())
		if entry.addText("quantity", string(goods.Quantity)); goods.Quantity != "" {
			entry.addText("uom", goods.Unit)
		}
		entry.addValue(bookedField, goods.Booked)
		entry.addValue(removedField, goods.Removed)
	}
}

func (n *node) addSide(item string, side Side) {
	for _, part := range [][2]string{{"owning_party", string(side.Party)}, {"location", string(side.Place)}} {
		if kind, named := part[0], rdf.Term(part[1]); named != "" {
			entry := n.add(item + "List")
			entry.addWord("type", "SDT-", kind)
			entry.addText(item, named.Value())
		}
	}
}
