package simulator

// Balance is where all of a lot went at one firm. What it sent back to a supplier is among the Shipped.
type Balance struct {
	Lot                                               *Thing
	Firm                                              *Firm
	Made, Received, Used, Shipped, Returned, Scrapped Amount
	// Count is the last, if there was one.
	Count *Count
}

// Count is what was found, and what would have been there had nothing gone astray.
type Count struct{ Found, Expected Amount }

// Left is what should be there in the end.
func (b *Balance) Left() Amount {
	return b.Made + b.Received + b.Returned - b.Used - b.Shipped - b.Scrapped
}

type account struct {
	thing *Thing
	firm  *Firm
}

// book returns the balance of a portion's thing alone.
func (w *World) book(firm *Firm, p Portion) *Balance {
	key := account{p.Thing, firm}
	if w.books[key] == nil {
		w.books[key] = &Balance{}
	}
	return w.books[key]
}

// Balances returns one for each lot of some goods, at each firm that had any. Serials count towards their lot.
func (w *World) Balances(goods []*Thing) (balances []*Balance) {
	for _, firm := range w.Firms {
		byLot := map[*Thing]*Balance{}
		for _, thing := range goods {
			own := w.books[account{thing, firm}]
			if own == nil {
				continue
			}
			if byLot[thing.Lot] == nil {
				byLot[thing.Lot] = &Balance{Lot: thing.Lot, Firm: firm, Count: own.Count}
				balances = append(balances, byLot[thing.Lot])
			}
			byLot[thing.Lot].add(own)
		}
	}
	return balances
}

func (b *Balance) add(other *Balance) {
	b.Made, b.Received, b.Used, b.Shipped = b.Made+other.Made, b.Received+other.Received, b.Used+other.Used, b.Shipped+other.Shipped
	b.Returned, b.Scrapped = b.Returned+other.Returned, b.Scrapped+other.Scrapped
}

func (w *World) scrap(firm *Firm) {
	if goods := w.someOf(those(firm.floor, isGoods), 1); goods != nil {
		firm.floor.take(goods...)
		w.book(firm, goods[0]).Scrapped += goods[0].Amount
		w.record(Event{Step: Scrapped, Firm: firm, Goods: goods})
	}
}

// count finds all of a lot at a firm, now and then after some has gone astray.
func (w *World) count(firm *Firm) {
	p := pick(w, those(firm.floor, func(p Portion) bool { return p.Kind == Lot && p.Amount > One }))
	if p.Thing == nil {
		return
	}
	if w.oneIn(2) {
		firm.floor.take(Portion{p.Thing, One})
	}
	found, balance := firm.floor.opened().Of(p.Thing), w.book(firm, p)
	balance.Count = &Count{Found: found, Expected: balance.Left()}
	w.record(Event{Step: Counted, Firm: firm, Goods: Goods{{p.Thing, found}}})
}
