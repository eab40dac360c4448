package simulator

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
	"time"
)

// Unit is what a product is measured in.
type Unit string

// The units. Each piece has a serial.
const (
	Kilograms Unit = "kg"
	Cases     Unit = "cs"
	Pieces    Unit = ""
)

// Product is one firm's article.
type Product struct {
	Name, GTIN string
	Unit       Unit
	Maker      *Firm

	lots int
}

// IRI is the product's Digital Link.
func (p *Product) IRI() string { return gs1 + "01/" + p.GTIN }

// Kind is the sort of a thing.
type Kind int

// The kinds. A silo has to be declared a vessel; a tank has a GIAI, which says so.
const (
	Lot Kind = iota
	Serial
	Crate
	Pallet
	Silo
	Tank
)

// Thing is goods, or what holds them.
type Thing struct {
	Kind      Kind
	Code, IRI string
	Product   *Product
	// Lot is a serial's lot, and a lot itself. A lot of serials is never handled by quantity.
	Lot *Thing

	// batch is how much was made, and madeOf how much of every other thing went into that; nil where no one can say.
	batch  Amount
	madeOf map[*Thing]*big.Rat
	// load is what is in a container now, or has gone into a vessel since it was cleaned.
	load Goods
	// stays has the times in which each thing was in it, at any depth.
	stays map[*Thing][]Span
}

// IsContainer reports whether things are packed into it.
func (t *Thing) IsContainer() bool { return t.Kind == Crate || t.Kind == Pallet }

// IsVessel reports whether things are mixed in it.
func (t *Thing) IsVessel() bool { return t.Kind == Silo || t.Kind == Tank }

// IsGoods reports whether it is a lot or a serial.
func (t *Thing) IsGoods() bool { return t.Product != nil }

// Unit is that of its amounts.
func (t *Thing) Unit() Unit {
	switch {
	case t.IsGoods():
		return t.Product.Unit
	case t.IsVessel():
		return Kilograms
	default:
		return Pieces
	}
}

func (t *Thing) String() string {
	if t.IsGoods() {
		return t.Product.Name + " " + t.Code
	}
	return t.Code
}

const gs1 = "https://id.gs1.org/"

func withCheckDigit(digits string) string {
	sum := 0
	for i := range digits {
		sum += int(digits[len(digits)-1-i]-'0') * (3 - i%2*2)
	}
	return fmt.Sprint(digits, (10-sum%10)%10)
}

func gtinOf(number int) string { return withCheckDigit(fmt.Sprintf("09521000%05d", number)) }

// ProductIRI is the Digital Link of the product of a number.
func ProductIRI(number int) string { return (&Product{GTIN: gtinOf(number)}).IRI() }

func (w *World) newProduct(maker *Firm, name string, unit Unit) *Product {
	return &Product{Name: maker.Name + " " + name, GTIN: gtinOf(w.nextNumber()), Unit: unit, Maker: maker}
}

func (w *World) add(thing *Thing) *Thing {
	thing.madeOf, thing.stays = map[*Thing]*big.Rat{}, map[*Thing][]Span{}
	w.Things = append(w.Things, thing)
	return thing
}

func (w *World) newLot(product *Product) *Thing {
	product.lots++
	code := fmt.Sprintf("%04d", 1000*slices.Index(product.Maker.Products, product)+product.lots)
	if w.config.UniqueCodes {
		code = fmt.Sprintf("%04d", w.nextNumber())
	}
	lot := w.add(&Thing{Kind: Lot, Code: code, IRI: product.IRI() + "/10/" + code, Product: product})
	lot.Lot = lot
	return lot
}

func (w *World) newSerial(lot *Thing) *Thing {
	code := fmt.Sprint("S", w.nextNumber())
	return w.add(&Thing{Kind: Serial, Code: code, IRI: lot.Product.IRI() + "/21/" + code, Product: lot.Product, Lot: lot})
}

func (w *World) newContainer(kind Kind) *Thing {
	number := w.nextNumber()
	if kind == Crate {
		return w.add(&Thing{Kind: kind, Code: fmt.Sprint("crate", number), IRI: fmt.Sprint(gs1, "8003/", withCheckDigit("0952100099999"), number)})
	}
	return w.add(&Thing{Kind: kind, Code: fmt.Sprint("pallet", number), IRI: gs1 + "00/" + withCheckDigit(fmt.Sprintf("09521000%09d", number))})
}

func (w *World) newVessel(firm *Firm, kind Kind) *Thing {
	if kind == Silo {
		return w.add(&Thing{Kind: kind, Code: "SILO1", IRI: firm.IRI() + "SILO1"})
	}
	code := fmt.Sprint("TANK", w.nextNumber())
	return w.add(&Thing{Kind: kind, Code: code, IRI: gs1 + "8004/9521000" + code})
}

// Amount is a quantity in thousandths.
type Amount int64

// One is a whole unit.
const One Amount = 1000

// Rat returns the amount in whole units.
func (a Amount) Rat() *big.Rat { return big.NewRat(int64(a), int64(One)) }

func (a Amount) String() string {
	return strings.TrimSuffix(strings.TrimRight(a.Rat().FloatString(3), "0"), ".")
}

// Portion is so much of a thing.
type Portion struct {
	*Thing
	Amount Amount
}

// Goods has at most one portion of each thing.
type Goods []Portion

// Of returns how much of a thing there is.
func (g Goods) Of(thing *Thing) Amount {
	if i := g.index(thing); i >= 0 {
		return g[i].Amount
	}
	return 0
}

func (g Goods) index(thing *Thing) int {
	return slices.IndexFunc(g, func(p Portion) bool { return p.Thing == thing })
}

func (g *Goods) put(portions ...Portion) {
	for _, p := range portions {
		i := g.index(p.Thing)
		if i < 0 {
			i, *g = len(*g), append(*g, Portion{Thing: p.Thing})
		}
		if (*g)[i].Amount += p.Amount; (*g)[i].Amount < 0 {
			panic(fmt.Sprint("more of ", p.Thing, " was taken than is there"))
		} else if (*g)[i].Amount == 0 {
			*g = slices.Delete(*g, i, i+1)
		}
	}
}

func (g *Goods) take(portions ...Portion) {
	for _, p := range portions {
		g.put(Portion{p.Thing, -p.Amount})
	}
}

// opened returns the goods and all that is packed in them.
func (g Goods) opened() (all Goods) {
	for _, p := range g {
		if all.put(p); p.IsContainer() {
			all.put(p.load.opened()...)
		}
	}
	return all
}

func isGoods(p Portion) bool     { return p.IsGoods() }
func isContainer(p Portion) bool { return p.IsContainer() }

// Span is a time with both its ends. One that has not ended has no Until.
type Span struct{ From, Until time.Time }

// Has reports whether a moment lies in it.
func (s Span) Has(moment time.Time) bool {
	return !moment.Before(s.From) && (s.Until.IsZero() || !moment.After(s.Until))
}

// takeStock looks into a holder, and notes what has come and gone.
func (t *Thing) takeStock(now time.Time) {
	inside := t.load.opened()
	for thing, spans := range t.stays {
		if last := &spans[len(spans)-1]; last.Until.IsZero() && inside.Of(thing) == 0 {
			last.Until = now
		}
	}
	for _, p := range inside {
		if spans := t.stays[p.Thing]; len(spans) == 0 || !spans[len(spans)-1].Until.IsZero() {
			t.stays[p.Thing] = append(spans, Span{From: now})
		}
	}
}

// some returns a part of a portion, and now and then all of it.
func (w *World) some(p Portion) Portion {
	least := One
	if p.Unit() == Kilograms {
		least = One / 8
	}
	if p.Amount > least && !w.oneIn(4) {
		p.Amount = least * Amount(1+w.random.Int64N(int64(p.Amount/least)*2/3))
	}
	return p
}

// someOf returns parts of at least one and at most so many of some goods, if there are any.
func (w *World) someOf(goods Goods, most int) (chosen Goods) {
	for _, i := range w.random.Perm(len(goods))[:min(len(goods), 1+w.random.IntN(most))] {
		chosen.put(w.some(goods[i]))
	}
	return chosen
}
