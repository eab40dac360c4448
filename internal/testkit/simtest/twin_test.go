package simtest_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"pets/internal/testkit/simulator"
)

func suppliersOf(firm *simulator.Firm) []*simulator.Firm { return firm.Suppliers }
func customersOf(firm *simulator.Firm) []*simulator.Firm { return firm.Customers }

// reachable has the firm itself too.
func reachable(from *simulator.Firm, next func(*simulator.Firm) []*simulator.Firm) map[*simulator.Firm]bool {
	firms := map[*simulator.Firm]bool{from: true}
	for _, firm := range next(from) {
		maps.Copy(firms, reachable(firm, next))
	}
	return firms
}

// sight is the most that the roles of a world may show one firm, worked out from where the goods went.
type sight struct {
	world    *simulator.World
	firm     *simulator.Firm
	isChain  bool
	up, down map[*simulator.Firm]bool
	// bought and sold have its deliveries, and all that those were made of or went into.
	bought, sold map[*simulator.Thing]bool
	// had are the goods that it has had itself.
	had map[*simulator.Thing]bool
}

func sightOf(world *simulator.World, firm *simulator.Firm, shows string) *sight {
	s := &sight{
		world: world, firm: firm, isChain: shows == "chain", up: reachable(firm, suppliersOf), down: reachable(firm, customersOf),
		bought: map[*simulator.Thing]bool{}, sold: map[*simulator.Thing]bool{}, had: map[*simulator.Thing]bool{},
	}
	for _, e := range world.Events {
		for _, p := range slices.Concat(e.Goods, e.Inputs) {
			if e.Firm == firm && p.IsGoods() {
				s.had[p.Thing], s.had[p.Lot] = true, true
			}
		}
	}
	for _, d := range world.Deliveries {
		for _, p := range d.Contents {
			if !p.IsGoods() || d.To != firm && d.From != firm {
				continue
			}
			if s.had[p.Thing], s.had[p.Lot] = true, true; d.To == firm {
				s.bought[p.Thing] = true
				for part := range world.Trace(p.Thing).Parts {
					s.bought[part] = true
				}
				continue
			}
			for _, goods := range world.Recall(p.Thing).Goods {
				s.sold[goods] = true
			}
		}
	}
	return s
}

func (s *sight) isOnAWay(firm *simulator.Firm) bool { return s.up[firm] || s.down[firm] }

func (s *sight) isPartner(firm *simulator.Firm) bool {
	return slices.Contains(s.firm.Suppliers, firm) || slices.Contains(s.firm.Customers, firm)
}

// bearsOn reports whether goods are behind or beyond the firm's. A lot of serials does if one of those does.
func (s *sight) bearsOn(goods *simulator.Thing) bool {
	return s.had[goods] || s.bought[goods] || s.sold[goods] || goods.Kind == simulator.Lot &&
		slices.ContainsFunc(s.world.Things, func(serial *simulator.Thing) bool { return serial.Lot == goods && (s.bought[serial] || s.sold[serial]) })
}

func (s *sight) mayName(goods *simulator.Thing) bool {
	return s.had[goods] || s.isChain && s.bearsOn(goods)
}

// alter turns the world into a twin that differs wherever the firm may not look, and returns its records.
// What moves a container stays, since it tells which load that has.
func (s *sight) alter(hasCrates bool) (records []simulator.Record) {
	for _, record := range s.world.Records(simulator.Flaws{}) {
		if record.Firm == s.firm || hasCrates && s.isOnAWay(record.Firm) || !hasCrates && s.strip(record.Event) {
			records = append(records, record)
		}
	}
	for _, d := range s.world.Deliveries {
		if d.From != s.firm && d.To != s.firm && (!s.isChain || !s.up[d.To] && !s.down[d.From]) {
			d.Document = "X" + d.Document
		}
	}
	for _, thing := range s.world.Things {
		if thing.IsGoods() && !s.mayName(thing) {
			thing.IRI, thing.Code = strings.TrimSuffix(thing.IRI, thing.Code)+"X"+thing.Code, "X"+thing.Code
		}
	}
	for i, firm := range s.world.Firms {
		if !s.isOnAWay(firm) || !s.isChain && firm != s.firm && !s.isPartner(firm) {
			firm.Name = fmt.Sprint("stranger", i)
			for _, vessel := range firm.Vessels {
				if vessel.Kind == simulator.Silo {
					vessel.IRI = firm.IRI() + vessel.Code
				}
			}
		}
	}
	return records
}

// strip takes other goods out of another firm's event, and reports whether any of it may be shown.
func (s *sight) strip(e *simulator.Event) bool {
	only := func(goods simulator.Goods) simulator.Goods {
		return slices.DeleteFunc(slices.Clone(goods), func(p simulator.Portion) bool { return p.IsGoods() && !s.bearsOn(p.Thing) })
	}
	switch d := e.Delivery; {
	case !s.isOnAWay(e.Firm), d != nil && !s.up[d.To] && !s.down[d.From]:
		return false
	case e.Step == simulator.Filled, e.Step == simulator.Cleaned:
		return true
	case e.Step == simulator.Made:
		if len(only(e.Goods)) == 0 {
			return slices.ContainsFunc(e.Inputs, func(p simulator.Portion) bool { return p.IsVessel() })
		}
		e.Inputs = only(e.Inputs)
		return true
	case d == nil && !s.down[e.Firm]: // what a supplier has scrapped or counted did not come here
		return false
	default:
		e.Goods = only(e.Goods)
		return len(e.Goods) > 0
	}
}

// sales are those among the firms on the two ways.
func (s *sight) sales() (sales [][2]string) {
	for _, firm := range s.world.Firms {
		for _, customer := range firm.Customers {
			if s.isOnAWay(firm) && s.isOnAWay(customer) {
				sales = append(sales, [2]string{firm.Name, customer.Name})
			}
		}
	}
	return sales
}
