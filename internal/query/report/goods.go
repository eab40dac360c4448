package report

import (
	"cmp"
	"slices"
	"strings"

	"pets/internal/query/report/events"
	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
	"pets/internal/walk/timing"
)

func isSerial(node rdf.Term) bool {
	code, isLot := loggedCode(node)
	return code != "" && !isLot || isGS1(node) && gs1.IsSerial(node.Value())
}

func (g *gathered) isVessel(node rdf.Term) bool { return g.about[g.kinds].hasType(node, rdf.Vessel) }

// edgeOf returns the predicate that leads from a whole to a part.
func (g *gathered) edgeOf(whole, part id) rdf.Term {
	if g.linkSteps == [2]id{} {
		g.linkSteps = [2]id{g.links.ID(rdf.MadeFrom), g.links.ID(rdf.Contains)}
	}
	for _, step := range g.linkSteps {
		if g.links.Out.Has(whole, step, part) {
			return g.links.Terms[step]
		}
	}
	return ""
}

// ends returns those of a link by their parts, whichever way the report goes.
func (g *gathered) ends(from, to *vertex) (whole, part *vertex) {
	if g.Kind == Recall {
		return to, from
	}
	return from, to
}

// along returns the predicate of a link, if that is one of the trace vocabulary.
func (g *gathered) along(from, to *vertex) rdf.Term {
	whole, part := g.ends(from, to)
	return g.edgeOf(whole.id, part.id)
}

// fillGoods gives each thing its lot, and what events say of it. It returns nil if they say nothing of any.
func (g graph) fillGoods(from *gathered) *eventReader {
	lots := lotFinder{gathered: from, namer: newNamer(from.about[from.labels], from.about[from.products], from.reading.Prefixes), known: make(map[rdf.Term]*events.Lot, len(g.things))}
	for _, v := range g.things {
		v.lot, v.product = lots.codeOf(v.node), lots.productName(v.node)
	}
	if !slices.ContainsFunc(g.vertices, (*vertex).isEvent) && !from.hasParties() {
		return nil
	}
	reader := newEventReader(from)
	for _, v := range g.things {
		v.goods = &events.Thing{Name: events.Name{Node: v.node, Label: v.label}, Code: v.code, IsVessel: from.isVessel(v.node), Mentions: reader.mentionsOf(v)}
		if v.isUncertain {
			v.goods.Doubt = v.notes[0]
		}
	}
	for _, v := range g.vertices {
		for i, l := range v.links {
			v.links[i].held = from.links.held[[2]rdf.Term{v.node, l.to.node}]
			if v.isEvent() && !l.to.isPassage && v.links[i].held != nil && from.along(v, l.to) == rdf.MadeFrom {
				l.to.goods.IsVessel = true
			}
		}
		if v.isEvent() {
			v.event = reader.event(v.node, "")
			v.label = cmp.Or(strings.ReplaceAll(v.event.Step, "_", " "), v.label)
		}
	}
	g.fillLoads(reader)
	for _, v := range g.things {
		if len(v.goods.Loads) == 0 || v.goods.IsVessel || v.level == 0 {
			v.goods.Lot, v.goods.IsSerial = lots.of(v)
		}
	}
	g.joinKin(reader)
	return reader
}

func (g *gathered) hasParties() bool {
	return g.about[g.times].ID(rdf.InEvent) != 0 || g.about[g.receivers].ID(rdf.InEvent) != 0 ||
		g.about[g.receivers].ID(rdf.Receiver) != 0 || g.about[g.senders].ID(rdf.Sender) != 0
}

// packing is a child in a container, by the link between the child and an event, or the container itself.
type packing struct {
	container, event, child *vertex
	*link
}

func (g graph) packings(from *gathered) (all []packing) {
	for _, v := range g.vertices {
		for i, l := range v.links {
			whole, part := from.ends(v, l.to)
			switch {
			case part.isPassage || from.along(v, l.to) != rdf.Contains:
			case !whole.isPassage:
				all = append(all, packing{whole, nil, part, &v.links[i]})
			case whole.isEvent():
				for _, container := range whole.wholes(from.Kind) {
					if !container.isPassage {
						all = append(all, packing{container, whole, part, &v.links[i]})
					}
				}
			}
		}
	}
	return all
}

func (v *vertex) wholes(kind Kind) (wholes []*vertex) {
	if kind == Trace {
		return v.parents
	}
	for _, l := range v.links {
		wholes = append(wholes, l.to)
	}
	return wholes
}

func (r *eventReader) loadOf(p packing) events.Load {
	load := events.Load{Child: p.child.goods, Times: timing.AllTimes, IsPiece: isSerial(p.child.node)}
	if p.held != nil && len(p.held.Held) > 0 {
		load.Times, load.Levels = p.held.Times, p.held.Levels
	}
	if p.event != nil {
		if load.Event, load.Packed = p.event.event, events.None; r.hasRoles {
			load.NearAt = p.server
		}
		for _, m := range r.mentionsIn(p.event.event, p.child) {
			load.Packed, load.IsPiece = load.Packed.Plus(m.Quantity), m.IsPiece
		}
	}
	return load
}

func (g graph) fillLoads(reader *eventReader) {
	for _, p := range g.packings(reader.gathered) {
		p.container.goods.Loads = append(p.container.goods.Loads, reader.loadOf(p))
	}
	for _, v := range g.things {
		for i, load := range v.goods.Loads { // a container is one piece, whatever a grant shows
			v.goods.Loads[i].IsPiece = load.IsPiece || len(load.Child.Loads) > 0 && !load.Packed.IsKnown && load.Event != nil
		}
	}
}

// lotFinder says which lot each thing is, or is of.
type lotFinder struct {
	*gathered
	namer namer
	known map[rdf.Term]*events.Lot
}

// lotNode returns that of a serial, by way of the part of an event that ties the two.
func (f lotFinder) lotNode(serial rdf.Term) (lot rdf.Term) {
	for _, a := range f.links.Property(rdf.Lot).OfTerm(serial) {
		to := f.links.Terms[a.To]
		if to.Owner() != to && serial.Owner() == serial {
			to = f.lotNode(to)
		}
		lot = max(lot, to)
	}
	return lot
}

func (f lotFinder) codeOf(node rdf.Term) string {
	if lot := f.lotNode(node); lot != "" {
		return cmp.Or(lotOf(lot), localName(lot))
	}
	if code := lotOf(node); code != "" || !f.about[f.kinds].hasType(node, rdf.Batch) {
		return code
	}
	return f.namer.codeOf(node, "")
}

// productName is the label of a thing's product, else its code.
func (f lotFinder) productName(node rdf.Term) string {
	if label := f.namer.productLabel(node); label != "" {
		return label
	} else if product := f.productNode(node); product != "" {
		return Code(product)
	}
	return ""
}

func (f lotFinder) productNode(node rdf.Term) (product rdf.Term) {
	for _, a := range f.namer.products.OfTerm(node) {
		product = max(product, f.namer.products.Terms[a.To])
	}
	if product == "" && isGS1(node) {
		product, _ = productOf(node)
	}
	return product
}

// of counts serials that have no lot by their product.
func (f lotFinder) of(v *vertex) (lot *events.Lot, isSerialOfIt bool) {
	node, label := f.lotNode(v.node), v.product
	if node == "" && isSerial(v.node) {
		node = f.productNode(v.node)
	} else if node != "" {
		label = strings.TrimPrefix(v.product+", lot "+v.lot, ", ")
	}
	if isSerialOfIt = node != ""; !isSerialOfIt {
		node, label = v.node, v.label
	}
	if f.known[node] == nil {
		f.known[node] = &events.Lot{Name: events.Name{Node: node, Label: label}, Code: v.lot, Product: v.product, Kin: node, IsPartial: true}
	}
	if lot = f.known[node]; !isSerialOfIt {
		lot.Label, lot.IsPartial = label, v.isClass
	}
	return lot, isSerialOfIt
}
