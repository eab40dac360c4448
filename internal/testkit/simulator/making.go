package simulator

import (
	"math/big"
)

func (w *World) produce(firm *Firm) {
	product := pick(w, firm.Products)
	if product == nil {
		return
	}
	var inputs Goods
	if firm.tier != farms {
		if inputs = w.takeInputs(firm); inputs == nil {
			return
		}
	}
	lot := w.newLot(product)
	if product.Unit == Pieces {
		w.assemble(firm, lot, inputs)
		return
	}
	outputs := Goods{{lot, w.batchSize()}}
	if byProduct := pick(w, firm.Products); inputs != nil && byProduct.Unit != Pieces && w.oneIn(6) {
		outputs.put(Portion{w.newLot(byProduct), w.batchSize()})
	}
	w.transform(firm, inputs, outputs)
}

func (w *World) batchSize() Amount { return One * Amount(20*(1+w.random.IntN(150))) }

func (w *World) takeInputs(firm *Firm) Goods {
	inputs := w.someOf(those(firm.floor, isGoods), 2)
	firm.floor.take(inputs...)
	if vessel := pick(w, firm.Vessels); len(vessel.load) > 0 && !w.oneIn(3) {
		inputs.put(Portion{vessel, One * Amount(1+w.random.IntN(50))})
	}
	return inputs
}

// assemble makes a lot of serials: all from the same inputs, or each from its own.
func (w *World) assemble(firm *Firm, lot *Thing, inputs Goods) {
	if w.oneIn(2) {
		w.transform(firm, inputs, Goods{{w.newSerial(lot), One}, {w.newSerial(lot), One}, {w.newSerial(lot), One}})
		return
	}
	w.transform(firm, inputs, Goods{{w.newSerial(lot), One}})
	if inputs = w.takeInputs(firm); inputs != nil {
		w.transform(firm, inputs, Goods{{w.newSerial(lot), One}})
	}
}

func (w *World) transform(firm *Firm, inputs, outputs Goods) {
	for _, input := range inputs {
		w.book(firm, input).Used += input.Amount
	}
	for _, output := range outputs {
		output.batch = output.Amount
		for _, input := range inputs {
			amount := input.Amount.Rat()
			if len(outputs) > 1 {
				amount = nil
			}
			blend(output.madeOf, input.Thing, amount)
		}
		w.book(firm, output).Made += output.Amount
	}
	firm.floor.put(outputs...)
	w.record(Event{Step: Made, Firm: firm, Inputs: inputs, Goods: outputs})
}

// blend adds an amount of a thing to a mixture, with its share of all that the thing is made of. A nil amount is one that no one can say.
func blend(mixture map[*Thing]*big.Rat, thing *Thing, amount *big.Rat) {
	addTo(mixture, thing, amount)
	for part, whole := range thing.madeOf {
		var share *big.Rat
		if amount != nil && whole != nil {
			share = new(big.Rat).Mul(whole, amount)
			share.Quo(share, thing.batch.Rat())
		}
		addTo(mixture, part, share)
	}
}

func addTo(mixture map[*Thing]*big.Rat, thing *Thing, amount *big.Rat) {
	switch before, has := mixture[thing]; {
	case !has:
		mixture[thing] = amount
	case before == nil || amount == nil:
		mixture[thing] = nil
	default:
		mixture[thing] = new(big.Rat).Add(before, amount)
	}
}

func (w *World) fill(firm *Firm) {
	vessel, bulk := pick(w, firm.Vessels), w.someOf(those(firm.floor, func(p Portion) bool { return p.Unit() == Kilograms }), 1)
	if vessel == nil || bulk == nil {
		return
	}
	firm.floor.take(bulk...)
	w.book(firm, bulk[0]).Used += bulk[0].Amount
	vessel.pourIn(bulk[0].Thing)
	w.record(Event{Step: Filled, Firm: firm, Holder: vessel, Inputs: bulk})
}

func (w *World) transfer(firm *Firm) {
	from, to := pick(w, firm.Vessels), pick(w, firm.Vessels)
	if from == to || len(from.load) == 0 {
		return
	}
	to.pourIn(from)
	w.record(Event{Step: Filled, Firm: firm, Holder: to, Inputs: Goods{{from, One * Amount(1+w.random.IntN(50))}}})
}

// pourIn mixes a lot, or the load of another vessel, into all that is drawn until the next clean-out.
func (t *Thing) pourIn(thing *Thing) {
	for _, p := range append(Goods{{thing, One}}, thing.load...) {
		if t.load.Of(p.Thing) == 0 {
			t.load.put(p)
		}
	}
	blend(t.madeOf, thing, nil)
}

func (w *World) clean(firm *Firm) {
	if vessel := pick(w, firm.Vessels); vessel != nil && len(vessel.load) > 0 {
		vessel.load, vessel.madeOf = nil, map[*Thing]*big.Rat{}
		w.record(Event{Step: Cleaned, Firm: firm, Holder: vessel})
	}
}
