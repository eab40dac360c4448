package report

import (
	"context"
	"maps"
	"net/url"
	"slices"

	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
	"pets/internal/source"
	"pets/internal/walk/result"
)

// Turtle, and what earlier releases stored, lack the ties that the readers give. Here they are
// worked out from names and fields. A name that is made up is looked for only on this server:
// asking for it would tell every partner what the report has reached.

const (
	lotNumber rdf.Term = "<urn:epcglobal:cbv:mda:lotNumber>"
	ilmd      rdf.Term = "<" + rdf.NamespaceEPCIS + "ilmd>"
	epcList   rdf.Term = "<" + rdf.NamespaceEPCIS + "epcList>"
	// ofUnknownLot leads to its product from a serial that may be of any lot. It is in no data.
	ofUnknownLot rdf.Term = "<urn:pets:report:ofUnknownLot>"
)

// implier works out the ties of the GS1 names that a walk has reached.
type implier struct {
	*asker
	g       *gathered
	all     *facts
	reached []rdf.Term
	isNew   bool
}

// imply adds to what the next walk begins with, and reports whether there is anything new.
func (a *asker) imply(ctx context.Context, g *gathered, all *facts) bool {
	m := implier{asker: a, g: g, all: all}
	for _, node := range slices.Concat(g.links.Terms, g.starts) {
		if isGS1(node) && !g.examined[node] {
			g.examined[node], m.reached = true, append(m.reached, node)
		}
	}
	if m.tieHolders(); len(m.reached) == 0 || ctx.Err() != nil {
		return m.isNew
	}
	// A silent server must leave time for the report itself.
	ctx, cancel := context.WithTimeout(ctx, a.queries.Walker.Limits().Timeout/4)
	defer cancel()
	for _, find := range []func(context.Context) error{m.findByName, m.findTwins, m.findInILMD, m.findSerialsOfNoLot} {
		if err := find(ctx); err != nil {
			a.fallShort("what is recorded under other names", result.Problem{Kind: result.ProblemStore, Server: g.asked, Detail: err.Error()})
			break
		}
	}
	return m.isNew
}

func (m *implier) tie(ties ...rdf.Triple) {
	for _, t := range ties {
		if !m.g.implied[t] && !slices.ContainsFunc(m.g.links.Property(t.P).OfTerm(t.S), func(a arc) bool { return t.P == rdf.Lot || m.g.links.Terms[a.To] == t.O }) {
			m.g.implied[t], m.isNew = true, true
		}
	}
}

// tieKnown keeps the ties whose other end this server has.
func (m *implier) tieKnown(ctx context.Context, ties map[rdf.Term][]rdf.Triple) error {
	known, err := m.queries.Walker.HasNodes(ctx, slices.Collect(maps.Keys(ties)))
	for node := range known {
		m.tie(ties[node]...)
	}
	return err
}

// findByName finds a thing's product, and the spellings that were not made canonical of a lot or of what was asked for.
func (m *implier) findByName(ctx context.Context) error {
	ties, products := map[rdf.Term][]rdf.Triple{}, m.all.Property(rdf.Product)
	for _, node := range m.reached {
		if product, found := productOf(node); found && len(products.OfTerm(node)) == 0 {
			ties[product] = append(ties[product], rdf.Triple{S: node, P: rdf.Product, O: product})
		}
	}
	for _, node := range append(slices.DeleteFunc(slices.Clone(m.reached), func(node rdf.Term) bool { return lotOf(node) == "" }), m.named...) {
		for _, spelling := range gs1.Spellings(node.Value()) {
			names := []rdf.Term{rdf.IRI(spelling)}
			if spelling[0] == '(' {
				names = []rdf.Term{rdf.IRI(rdf.NamespaceID + url.PathEscape(spelling)), rdf.IRI(m.g.reading.Prefixes[""] + url.PathEscape(spelling))}
			}
			for _, name := range names {
				ties[name] = []rdf.Triple{{S: name, P: rdf.SameAs, O: node}}
			}
		}
	}
	return m.tieKnown(ctx, ties)
}

// findTwins tries the nine twins of what was asked for, and of the things whose product has one.
func (m *implier) findTwins(ctx context.Context) error {
	twinsOf := func(nodes []rdf.Term) map[rdf.Term][]rdf.Triple {
		ties := map[rdf.Term][]rdf.Triple{}
		for _, node := range nodes {
			for _, link := range gs1.NearTwins(node.Value()) {
				twin := rdf.IRI(link)
				if !m.g.implied[rdf.Triple{S: node, P: rdf.NearTwin, O: twin}] {
					ties[twin] = append(ties[twin], rdf.Triple{S: twin, P: rdf.NearTwin, O: node})
				}
			}
		}
		return ties
	}
	members := byProduct(m.reached)
	ofProducts := twinsOf(slices.Collect(maps.Keys(members)))
	known, err := m.queries.Walker.HasNodes(ctx, slices.Collect(maps.Keys(ofProducts)))
	if err != nil {
		return err
	}
	doubtful := slices.Clone(m.named)
	for twin := range known {
		for _, tie := range ofProducts[twin] {
			doubtful = append(doubtful, members[tie.O]...)
		}
	}
	return m.tieKnown(ctx, twinsOf(doubtful))
}

func byProduct(nodes []rdf.Term) map[rdf.Term][]rdf.Term {
	members := map[rdf.Term][]rdf.Term{}
	for _, node := range nodes {
		if product, found := productOf(node); found {
			members[product] = append(members[product], node)
		}
	}
	return members
}

func (m *implier) findInILMD(ctx context.Context) error {
	if has, err := source.Has(ctx, m.queries.Walker.Catalog(), rdf.Triple{P: lotNumber}); !has {
		return err
	}
	var numbers []string
	var serials []rdf.Term
	for _, node := range m.reached {
		if number := lotOf(node); number != "" {
			numbers = append(numbers, number)
		} else if gs1.IsSerial(node.Value()) && len(m.g.links.Property(rdf.Lot).OfTerm(node)) == 0 {
			serials = append(serials, node)
		}
	}
	ties, err := m.lotsInILMD(ctx, numbers)
	if err == nil {
		ties, err = m.unstated(ctx, slices.DeleteFunc(ties, func(t rdf.Triple) bool { return !m.g.examined[t.O] }))
	}
	m.tie(ties...)
	ties, _ = m.lotsOfSerials(ctx, serials)
	m.tie(ties...)
	return err
}

// unstated leaves out the serials whose lot this server's data states. A walk begins at both ends of
// an implied tie, and would give the rows the times of a serial's siblings.
func (m *implier) unstated(ctx context.Context, ties []rdf.Triple) ([]rdf.Triple, error) {
	serials, hasLot := make([]rdf.Term, len(ties)), map[rdf.Term]bool{}
	for i, tie := range ties {
		serials[i] = tie.S
	}
	stated, err := m.queries.Walker.ObjectsOf(ctx, serials, rdf.Lot)
	for _, t := range stated {
		hasLot[t.S] = true
	}
	return slices.DeleteFunc(ties, func(tie rdf.Triple) bool { return hasLot[tie.S] }), err
}

// lotsInILMD ties to their lots the serials that this server's events give one of some lot numbers.
func (a *asker) lotsInILMD(ctx context.Context, numbers []string) (ties []rdf.Triple, err error) {
	var texts, events []rdf.Term
	for _, number := range numbers {
		texts = append(texts, rdf.Text(number))
	}
	fields, err := a.queries.Walker.SubjectsOf(ctx, lotNumber, texts)
	numberOf := map[rdf.Term]string{}
	for _, field := range fields {
		numberOf[field.S.Owner()], events = field.O.Value(), append(events, field.S.Owner())
	}
	for _, list := range []rdf.Term{epcList, rdf.OutputEPCList} {
		var items []rdf.Triple
		if err == nil {
			items, err = a.queries.Walker.ObjectsOf(ctx, events, list)
		}
		for _, item := range items {
			if lot, found := gs1.Lot(item.O.Value(), numberOf[item.S]); found && gs1.IsSerial(item.O.Value()) {
				ties = append(ties, rdf.Triple{S: item.O, P: rdf.Lot, O: rdf.IRI(lot)})
			}
		}
	}
	return ties, err
}

// lotsOfSerials asks the servers that have them. It leaves out a serial that is tied to its lot, or is a case with known contents.
func (m *implier) lotsOfSerials(ctx context.Context, serials []rdf.Term) (ties []rdf.Triple, ofNoLot []rdf.Term) {
	told := m.lookAndTell(ctx, "trace:lot|trace:contains", serials)
	serials = slices.DeleteFunc(serials, func(serial rdf.Term) bool { return len(told.Out.All(told.ID(serial))) > 0 })
	found := m.lookAndTell(ctx, string("trace:event/{"+ilmd+"/"+lotNumber+"|"+rdf.InputEPCList+"}"), serials)
	isInput := map[[2]id]bool{}
	for _, a := range found.Out.Arcs {
		isInput[[2]id{a.From, a.To}] = a.Predicate == found.ID(rdf.InputEPCList)
	}
	for _, serial := range serials {
		before := len(ties)
		for _, event := range found.Property(rdf.InEvent).OfTerm(serial) {
			for _, part := range found.Property(ilmd).Of(event.To) {
				for _, number := range found.Property(lotNumber).Of(part.To) {
					if lot, _ := gs1.Lot(serial.Value(), found.Terms[number.To].Value()); !isInput[[2]id{event.To, event.From}] {
						ties = append(ties, rdf.Triple{S: serial, P: rdf.Lot, O: rdf.IRI(lot)})
					}
				}
			}
		}
		if len(ties) == before {
			ofNoLot = append(ofNoLot, serial)
		}
	}
	return ties, ofNoLot
}

// findSerialsOfNoLot is for a lot that has no serial, of a product that has. It costs a look at all of those.
func (m *implier) findSerialsOfNoLot(ctx context.Context) error {
	if m.g.Kind != Recall {
		return nil
	}
	hasSerials := map[rdf.Term]bool{}
	for tie := range m.g.implied {
		hasSerials[tie.O] = hasSerials[tie.O] || tie.P == rdf.Lot
	}
	lots := slices.DeleteFunc(slices.Clone(m.reached), func(node rdf.Term) bool {
		return lotOf(node) == "" || hasSerials[node] || m.all.hasType(node, rdf.LotWithSerials)
	})
	members := m.lookAndTell(ctx, "^trace:product", slices.Sorted(maps.Keys(byProduct(lots))))
	ties, ofNoLot := m.lotsOfSerials(ctx, slices.DeleteFunc(slices.Clone(members.Terms), func(node rdf.Term) bool {
		return !gs1.IsSerial(node.Value()) || m.g.examined[node]
	}))
	for _, tie := range ties {
		if hasSerials[tie.O] = true; m.g.examined[tie.O] {
			m.tie(tie)
		}
	}
	unsure := byProduct(slices.DeleteFunc(lots, func(lot rdf.Term) bool { return hasSerials[lot] }))
	for _, serial := range ofNoLot {
		if product, _ := productOf(serial); unsure[product] != nil {
			m.tie(rdf.Triple{S: serial, P: ofUnknownLot, O: product})
		}
	}
	return nil
}

// lookAndTell notes what failed. A refusal is none: grants seldom have these steps.
func (m *implier) lookAndTell(ctx context.Context, path string, from []rdf.Term) *facts {
	found := m.look(ctx, path, from)
	for _, problem := range causesOf(m.g.news(found.problems)) {
		if !isDenial(problem) && problem.Kind != result.ProblemUnsupported {
			m.fallShort("a lot's serials", problem)
		}
	}
	return found
}

// walkedFrom lists the starts, and the ends of the ties that no server's data has.
func (g *gathered) walkedFrom() []rdf.Term {
	if len(g.implied) == 0 {
		return g.starts
	}
	nodes := setOf(g.starts)
	for tie := range g.implied {
		if nodes[tie.S] = true; tie.P == rdf.Product || tie.P == rdf.Lot {
			nodes[tie.O] = true
		}
	}
	return slices.Sorted(maps.Keys(nodes))
}
