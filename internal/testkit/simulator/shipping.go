package simulator

import (
	"fmt"
	"slices"
	"time"
)

// Delivery is one consignment.
type Delivery struct {
	From, To *Firm
	Document string
	Time     time.Time
	// Scanned is what was put on the lorry, and Contents that with all that is packed in it.
	Scanned, Contents Goods
	Returned          Goods
	// IsVoid is for one that was booked and never left.
	IsVoid bool

	// outermost has the scanned containers that each thing was in.
	outermost map[*Thing][]*Thing
}

func (w *World) ship(firm *Firm) {
	customer := pick(w, firm.Customers)
	goods := w.someOf(those(firm.floor, isLoaded), 2)
	if goods == nil && (w.config.Crates == 0 || w.oneIn(2)) || w.oneIn(6) {
		goods.put(w.someOf(those(firm.floor, isGoods), 2)...)
	}
	contents := goods.opened()
	isEmpty := func(p Portion) bool { return !slices.ContainsFunc(Goods{p}.opened(), isGoods) }
	// As much of a lot loose as packed would give the very record of a firm that scans its containers and states their total.
	looksLikeTotal := func(p Portion) bool { return contents.Of(p.Thing) == 2*p.Amount }
	if customer == nil || goods == nil || slices.ContainsFunc(goods, isEmpty) || slices.ContainsFunc(goods, looksLikeTotal) {
		return
	}
	d := &Delivery{
		From: firm, To: customer, Document: fmt.Sprint("DN-", w.nextNumber()), Scanned: goods, Contents: contents,
		IsVoid: w.oneIn(10), outermost: map[*Thing][]*Thing{},
	}
	for _, holder := range goods {
		for _, p := range holder.load.opened() {
			d.outermost[p.Thing] = append(d.outermost[p.Thing], holder.Thing)
		}
	}
	w.record(Event{Step: Shipped, Firm: firm, Goods: goods, Delivery: d})
	d.Time, w.Deliveries = w.now, append(w.Deliveries, d)
	if d.IsVoid {
		w.record(Event{Step: Voided, Firm: firm, Goods: goods, Delivery: d})
		return
	}
	firm.floor.take(goods...)
	for _, p := range contents {
		w.book(firm, p).Shipped += p.Amount
	}
	w.onRoad = append(w.onRoad, d)
}

// receive takes in the first delivery that is on its way to a firm.
func (w *World) receive(firm *Firm) {
	i := slices.IndexFunc(w.onRoad, func(d *Delivery) bool { return d.To == firm })
	if i < 0 {
		return
	}
	d := w.onRoad[i]
	w.onRoad = slices.Delete(w.onRoad, i, i+1)
	firm.floor.put(d.Scanned...)
	for _, p := range d.Contents {
		w.book(firm, p).Received += p.Amount
	}
	scanned := d.Scanned
	if w.oneIn(4) {
		scanned = those(d.Contents, isGoods)
	} else if w.oneIn(6) && !slices.ContainsFunc(scanned, isGoods) {
		scanned = slices.Concat(scanned, those(d.Contents, isGoods))
	}
	w.record(Event{Step: Received, Firm: firm, Goods: scanned, Delivery: d})
}

// sendBack returns a part of one lot of a delivery.
func (w *World) sendBack(firm *Firm) {
	d := pick(w, those(w.Deliveries, func(d *Delivery) bool {
		return d.To == firm && !d.IsVoid && d.Returned == nil && !slices.Contains(w.onRoad, d)
	}))
	if d == nil {
		return
	}
	p := pick(w, those(d.Contents, func(p Portion) bool { return p.IsGoods() && firm.floor.Of(p.Thing) > 0 }))
	if p.Thing == nil {
		return
	}
	p = w.some(Portion{p.Thing, min(p.Amount, firm.floor.Of(p.Thing))})
	d.Returned = Goods{p}
	firm.floor.take(p)
	w.book(firm, p).Shipped += p.Amount
	w.record(Event{Step: SentBack, Firm: firm, Goods: d.Returned, Delivery: d})
	d.From.floor.put(p)
	w.book(d.From, p).Returned += p.Amount
	w.record(Event{Step: TakenBack, Firm: d.From, Goods: d.Returned, Delivery: d})
}
