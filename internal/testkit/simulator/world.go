// Package simulator plays a supply chain: firms in tiers make, pack, ship and
// use goods. It knows what each thing holds because it moves the goods itself,
// and it never follows a record. It imports nothing of PETS, so that PETS's
// answers on the firms' records can be held to it.
package simulator

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"time"
)

// Config is the size and kind of a world. One Config always gives the same world.
type Config struct {
	Seed uint64
	// Steps is how often some firm tries to do something.
	Steps int
	// Width is the number of firms in each of the four tiers, and Crates that of the crates which they share.
	Width, Crates int
	// Apart is the least time between two events. Days apart, a date says as much as a time.
	Apart time.Duration
	// UniqueCodes keeps two firms from giving their lots the same code.
	UniqueCodes bool
	// Rings has each plant sell to a mill too, and each mill to a farm.
	Rings bool
}

// The tiers, in the order in which goods pass them.
const (
	farms = iota
	mills
	plants
	shops
)

var zones = []*time.Location{
	time.FixedZone("Pacific/Pitcairn", -8*3600), time.FixedZone("America/Panama", -5*3600), time.FixedZone("UTC", 0),
	time.FixedZone("Africa/Lagos", 3600), time.FixedZone("Asia/Tokyo", 9*3600),
}

// Firm is a party with one site.
type Firm struct {
	Name                 string
	Zone                 *time.Location
	Suppliers, Customers []*Firm
	Products             []*Product
	Vessels              []*Thing

	tier int
	// floor is what is here and in no container, the outermost containers included.
	floor Goods
}

// IRI names the firm, and is the namespace of its own names.
func (f *Firm) IRI() string { return "https://" + f.Name + ".example/" }

func (f *Firm) String() string { return f.Name }

// World is all that happened.
type World struct {
	Firms      []*Firm
	Things     []*Thing
	Events     []*Event
	Deliveries []*Delivery

	config  Config
	random  *rand.Rand
	now     time.Time
	onRoad  []*Delivery
	numbers int
	books   map[account]*Balance
}

// Run plays a world to its end, when all that was sent has arrived.
func Run(config Config) *World {
	config.Apart = cmp.Or(config.Apart, time.Minute)
	w := &World{
		config: config, random: rand.New(rand.NewPCG(config.Seed, 1)), books: map[account]*Balance{},
		now: time.Date(2026, time.January, 5, 6, 0, 0, 0, time.UTC),
	}
	w.found()
	var actions []func(*Firm)
	for _, action := range []struct {
		do     func(*Firm)
		weight int
	}{
		{w.produce, 6}, {w.fill, 5}, {w.transfer, 3}, {w.clean, 4}, {w.pack, 5}, {w.nest, 5}, {w.inspect, 1}, {w.unpack, 14},
		{w.ship, 7}, {w.receive, 7}, {w.sendBack, 2}, {w.scrap, 1}, {w.count, 1},
	} {
		for range action.weight {
			actions = append(actions, action.do)
		}
	}
	for range config.Steps {
		pick(w, actions)(pick(w, w.Firms))
	}
	for len(w.onRoad) > 0 {
		w.receive(w.onRoad[0].To)
	}
	return w
}

// Again returns an equal world, which shares nothing with this one.
func (w *World) Again() *World { return Run(w.config) }

func (w *World) found() {
	var above []*Firm
	for tier, trade := range []string{"farm", "mill", "plant", "shop"} {
		for i := range w.config.Width {
			firm := &Firm{Name: fmt.Sprint(trade, i+1), tier: tier, Zone: pick(w, zones)}
			w.equip(firm)
			for k, other := range above {
				isNextTier := other.tier == tier-1
				if isNextTier && (k%w.config.Width == i || w.oneIn(2)) || !isNextTier && w.oneIn(2*w.config.Width) {
					firm.Suppliers, other.Customers = append(firm.Suppliers, other), append(other.Customers, firm)
				}
			}
			w.Firms = append(w.Firms, firm)
		}
		above = w.Firms
	}
	for _, firm := range those(w.Firms, func(f *Firm) bool { return w.config.Rings && (f.tier == mills || f.tier == plants) }) {
		buyer := pick(w, those(w.Firms, func(f *Firm) bool { return f.tier == firm.tier-1 }))
		buyer.Suppliers, firm.Customers = append(buyer.Suppliers, firm), append(firm.Customers, buyer)
	}
	for range w.config.Crates {
		pick(w, w.Firms).floor.put(Portion{w.newContainer(Crate), One})
	}
}

func (w *World) equip(firm *Firm) {
	switch firm.tier {
	case farms:
		firm.Products = []*Product{w.newProduct(firm, "grain", Kilograms), w.newProduct(firm, "nuts", Kilograms)}
	case mills:
		firm.Products = []*Product{w.newProduct(firm, "flour", Kilograms), w.newProduct(firm, "paste", Cases)}
	case plants:
		firm.Products = []*Product{w.newProduct(firm, "dough", Kilograms), w.newProduct(firm, "bread", Cases), w.newProduct(firm, "hamper", Pieces)}
	}
	if firm.tier == mills || firm.tier == plants {
		firm.Vessels = []*Thing{w.newVessel(firm, Silo), w.newVessel(firm, Tank)}
	}
}

// Step is what a firm did.
type Step int

// The steps, and the fields of an Event that each uses.
const (
	Made       Step = iota // Goods, from Inputs if it has any. A vessel among the Inputs is drawn from
	Filled                 // the Holder with Inputs: a lot, or what came out of another vessel
	Cleaned                // the Holder
	Packed                 // Goods into the Holder
	Inspected              // Goods are all that is in the Holder
	Unpacked               // Goods from the Holder: all of one with no amount, and everything if there are none
	Shipped                // Goods, as scanned, of the Delivery
	Received               // likewise
	Voided                 // the Delivery never left
	SentBack               // Goods of the Delivery, by its receiver
	TakenBack              // and by its sender
	MovedEmpty             // the empty Holder, to the firm To
	Scrapped               // Goods
	Counted                // Goods are all that the firm has of a lot
)

// Event is one step of one firm. No two have the same time.
type Event struct {
	Number        int
	Step          Step
	Time          time.Time
	Firm, To      *Firm
	Holder        *Thing
	Goods, Inputs Goods
	Delivery      *Delivery
}

// tick moves the clock on to the time of the next event.
func (w *World) tick() time.Time {
	w.now = w.now.Add(w.config.Apart + time.Duration(w.random.IntN(180))*time.Minute)
	return w.now
}

// record is called when the goods have been moved.
func (w *World) record(e Event) {
	e.Number, e.Time = len(w.Events)+1, w.tick()
	w.Events = append(w.Events, &e)
	for _, thing := range w.Things {
		thing.takeStock(e.Time)
	}
}

func (w *World) oneIn(n int) bool { return w.random.IntN(n) == 0 }

func (w *World) nextNumber() int {
	w.numbers++
	return w.numbers
}

// pick returns the zero value if there is nothing to choose from.
func pick[T any](w *World, among []T) (chosen T) {
	if len(among) > 0 {
		chosen = among[w.random.IntN(len(among))]
	}
	return chosen
}

func those[S ~[]T, T any](among S, fits func(T) bool) (found S) {
	for _, one := range among {
		if fits(one) {
			found = append(found, one)
		}
	}
	return found
}
