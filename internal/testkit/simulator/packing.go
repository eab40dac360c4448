package simulator

import "slices"

// containersAt returns those at a firm, however deep they are packed.
func containersAt(firm *Firm) Goods { return those(firm.floor.opened(), isContainer) }

func isLoaded(p Portion) bool { return p.IsContainer() && len(p.load) > 0 }

// fetchCrate takes an empty crate from wherever it stands, if there is one.
func (w *World) fetchCrate(firm *Firm) *Thing {
	emptyAt := func(f *Firm) Goods {
		return those(f.floor, func(p Portion) bool { return p.Kind == Crate && !isLoaded(p) })
	}
	from := pick(w, those(w.Firms, func(f *Firm) bool { return emptyAt(f) != nil }))
	if from == nil {
		return nil
	}
	crate := pick(w, emptyAt(from))
	if from != firm {
		from.floor.take(crate)
		firm.floor.put(crate)
		w.record(Event{Step: MovedEmpty, Firm: from, To: firm, Holder: crate.Thing})
	}
	return crate.Thing
}

func (w *World) newPallet(firm *Firm) *Thing {
	pallet := w.newContainer(Pallet)
	firm.floor.put(Portion{pallet, One})
	return pallet
}

func (w *World) pack(firm *Firm) {
	goods := w.someOf(those(firm.floor, isGoods), 2)
	if goods == nil || firm.tier == shops || w.config.Crates == 0 {
		return
	}
	holder := pick(w, containersAt(firm)).Thing
	if holder == nil || w.oneIn(2) {
		if holder = w.fetchCrate(firm); holder == nil {
			holder = w.newPallet(firm)
		}
	}
	w.putInto(firm, holder, goods)
}

// nest puts crates onto a pallet, or into another crate.
func (w *World) nest(firm *Firm) {
	crates := w.someOf(those(firm.floor, func(p Portion) bool { return p.Kind == Crate && (isLoaded(p) || w.oneIn(4)) }), 2)
	if crates == nil || firm.tier == shops {
		return
	}
	inside := crates.opened()
	holder := pick(w, those(containersAt(firm), func(p Portion) bool { return inside.Of(p.Thing) == 0 })).Thing
	if holder == nil || w.oneIn(2) {
		holder = w.newPallet(firm)
	}
	w.putInto(firm, holder, crates)
}

func (w *World) putInto(firm *Firm, holder *Thing, goods Goods) {
	firm.floor.take(goods...)
	holder.load.put(goods...)
	w.record(Event{Step: Packed, Firm: firm, Holder: holder, Goods: goods})
}

func (w *World) inspect(firm *Firm) {
	if holder := pick(w, those(containersAt(firm), isLoaded)).Thing; holder != nil {
		w.record(Event{Step: Inspected, Firm: firm, Holder: holder, Goods: slices.Clone(holder.load)})
	}
}

func (w *World) unpack(firm *Firm) {
	holder := pick(w, those(containersAt(firm), isLoaded)).Thing
	if holder == nil || firm.tier == farms && !w.oneIn(4) {
		return
	}
	var taken, told Goods
	switch w.random.IntN(4) {
	case 0:
		taken = w.someOf(holder.load, 2)
		told = taken
	case 1:
		taken = Goods{pick(w, holder.load)}
		told = Goods{{Thing: taken[0].Thing}}
	default:
		taken = slices.Clone(holder.load)
	}
	holder.load.take(taken...)
	firm.floor.put(taken...)
	w.record(Event{Step: Unpacked, Firm: firm, Holder: holder, Goods: told})
}
