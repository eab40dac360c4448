package logs

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"pets/internal/base/spool"
	"pets/internal/rdf"
)

// mention is what an event says of a lot or serial that its other events may not.
type mention struct {
	hasOrigin bool     // it was made or received
	otherCode string   // its supplier's
	usedIn    rdf.Term // a lot of the same code, which it therefore is not
}

// looseKey is the same for codes that differ in case, punctuation and the leading zeros that a spreadsheet drops.
func looseKey(code string) string {
	return cmp.Or(strings.TrimLeft(strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToUpper(r)
		}
		return -1
	}, code), "0"), code)
}

// mention names goods, and puts them aside to be described once.
func (t *teller) mention(g goods, m mention) thing {
	own := t.thingOf(g)
	if t.product(own.product); own.code == "" {
		return own
	}
	for _, code := range slices.Compact([]string{own.code, cmp.Or(m.otherCode, own.code)}) {
		t.fail(t.load.putMention(t.source, g, code, m))
	}
	if g.serial != "" && g.lot != "" {
		g.serial = ""
		lot := t.mention(g, m).node
		t.emit(own.node, rdf.Lot, lot)
		t.emit(lot, rdf.Type, rdf.LotWithSerials)
	}
	return own
}

func (l *Load) putMention(s *source, g goods, code string, m mention) error {
	key := looseKey(code)
	return l.mentions.put(key, s.number, []string{key, g.product, g.gtin, g.lot, g.serial, strconv.FormatBool(m.hasOrigin), string(m.usedIn)})
}

// namesake is one of the lots of a code.
type namesake struct {
	hasOrigin, isNew bool
	usedIn           []rdf.Term
}

// family is the lots of a firm that have one loose key.
type family struct {
	source *source
	key    string
	codes  []string
	lots   map[rdf.Term]*namesake // by the name in the firm's namespace, unless no log has named it
	shared map[rdf.Term]rdf.Term  // the names that events use for them
}

func (t *teller) tellLots(part *spool.Spool) {
	defer part.Close()
	if t.failure != nil {
		return
	}
	var families []*family
	byKey, isTold := map[[2]string]*family{}, map[[2]rdf.Term]bool{}
	t.fail(part.Each(func(number int, record []string) error {
		t.turnTo(t.load.sources[number])
		key, own := record[0], t.thingOf(goods{product: record[1], gtin: record[2], lot: record[3], serial: record[4]})
		if t.source.rows == nil { // a lot of EPCIS
			own.node, own.local = rdf.IRI(record[2]), rdf.IRI(record[2])
		}
		f := byKey[[2]string{t.base, key}]
		if f == nil {
			f = &family{source: t.source, key: key, lots: map[rdf.Term]*namesake{}, shared: map[rdf.Term]rdf.Term{}}
			byKey[[2]string{t.base, key}], families = f, append(families, f)
		}
		if names := [2]rdf.Term{own.local, own.node}; !isTold[names] {
			isTold[names] = true
			t.tellThing(own)
		}
		f.add(own, mention{hasOrigin: record[5] == "true", usedIn: rdf.Term(record[6])})
		return t.failure
	}))
	for _, f := range families {
		t.turnTo(f.source)
		t.tellFamily(f)
	}
}

func (f *family) add(own thing, m mention) {
	lot := f.lots[own.local]
	if lot == nil {
		lot = &namesake{isNew: true}
		f.lots[own.local], f.shared[own.local] = lot, own.node
	}
	if lot.hasOrigin = lot.hasOrigin || m.hasOrigin; m.usedIn != "" && !slices.Contains(lot.usedIn, m.usedIn) {
		lot.usedIn = append(lot.usedIn, m.usedIn)
	}
	if !slices.Contains(f.codes, own.code) {
		f.codes = append(f.codes, own.code)
	}
}

func (t *teller) tellThing(own thing) {
	if own.product != noProduct {
		t.emit(own.node, rdf.Product, own.product.local)
		t.emit(own.local, rdf.Type, own.product.local) // so that a private mark on the product hides this name, which holds its own
	}
	if own.node != own.local {
		t.emit(own.local, rdf.SameAs, own.node)
	}
	code := codeName(t.base, own.word, own.code, own.node != own.local || isGS1Goods(own.node))
	t.emit(code, rdf.Type, rdf.LotCode)
	t.emit(code, rdf.MadeFrom, own.node)
	t.emit(code, rdf.Type, own.node) // and one on the lot its code
}

// tellFamily links each lot that is never made or received to those of its code that are, in this load or in the stored data.
func (t *teller) tellFamily(f *family) {
	index := rdf.Part(rdf.IRI(t.base+"codes"), []byte(f.key))
	for _, predicate := range []rdf.Term{rdf.LotWithoutOrigin, rdf.LotWithOrigin} {
		for _, stored := range t.load.stored(index, predicate) {
			lot := cmp.Or(f.lots[stored.O], &namesake{})
			f.lots[stored.O], lot.hasOrigin = lot, lot.hasOrigin || predicate == rdf.LotWithOrigin
		}
	}
	for _, code := range f.codes {
		bare := rdf.NameIn(t.base, code)
		if isLot, isMade := t.load.tables.Lot(bare); isLot {
			f.lots[bare] = &namesake{hasOrigin: isMade}
		}
	}
	var origins, orphans []rdf.Term
	for _, name := range slices.Sorted(maps.Keys(f.lots)) {
		lot, predicate := f.lots[name], rdf.LotWithoutOrigin
		if lot.hasOrigin {
			origins, predicate = append(origins, cmp.Or(f.shared[name], name)), rdf.LotWithOrigin
		} else {
			orphans = append(orphans, name)
		}
		if lot.isNew {
			t.emit(index, predicate, name)
		}
	}
	for _, code := range f.codes {
		if origins == nil && t.places[t.placeOf(nil, code)] != nil {
			f.source.warn(1, code, "the lot %.60q is never made or received, and a place has that name: if it is a silo or tank, add it to vessels in %s, or a recall stops there", code, FileName)
		}
	}
	isTold := map[rdf.Term]bool{}
	ofEPCIS := slices.DeleteFunc(slices.Clone(orphans), func(name rdf.Term) bool { return !isGS1Goods(name) })
	for _, name := range orphans {
		var others []rdf.Term
		orphan, lot, step := cmp.Or(f.shared[name], name), f.lots[name], rdf.IRI(index.Value()+"/same-code")
		// EPCIS tells its lots apart by their GTINs, and need not say where one is from.
		if isGS1Goods(name) {
			step, others = rdf.IRI(step.Value()+"-in-logs"), slices.DeleteFunc(slices.Clone(origins), isGS1Goods)
		} else {
			others = slices.Concat(origins, ofEPCIS)
		}
		if lot.usedIn != nil {
			step = rdf.IRI(name.Value() + "/same-code")
			others = slices.DeleteFunc(others, func(origin rdf.Term) bool { return slices.Contains(lot.usedIn, origin) })
		}
		if len(others) == 0 || slices.Contains(origins, orphan) || slices.Contains(others, orphan) {
			continue
		}
		t.emit(orphan, rdf.MadeFrom, step)
		if !isTold[step] {
			isTold[step] = true
			t.emit(step, rdf.Type, rdf.SameCode)
			for _, other := range others {
				t.emit(step, rdf.MadeFrom, other)
			}
		}
	}
}
