package logs

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/cespare/xxhash/v2"
	"github.com/shopspring/decimal"

	"pets/internal/base/spool"
	"pets/internal/rdf"
)

// booking is a row whose cells have been checked. Its dates are terms, and its quantities plain numbers.
type booking struct {
	source *source
	line   int
	meaning
	cells       [roleName]string
	texts       []string // of the columns that have no role
	isConverted bool     // its sign has told whether it was used or made
	// listed is how many bookings its row gives, if that lists lots or serials.
	listed int
	id     rdf.Term // of its event, once it is known how many equal rows came before it
}

// goods are a quantity of a lot or serial, or else of a product.
type goods struct {
	product, gtin, lot, serial string
	quantity                   decimal.Decimal
	isCounted                  bool
	unit                       string
}

func (b *booking) goodsIn(roles goodsRoles) goods {
	g := goods{product: b.cells[roles.product], gtin: b.cells[roles.gtin], lot: b.cells[roles.lot], serial: b.cells[roles.serial], unit: b.cells[roles.unit]}
	if text := b.cells[roles.quantity]; text != "" {
		g.quantity, g.isCounted = decimal.RequireFromString(text), true
	}
	return g
}

func (b *booking) time(r role) rdf.Term { return rdf.Term(b.cells[r]) }

func (g goods) isNamed() bool { return g.product != "" || g.lot != "" || g.serial != "" }

func (g goods) amount() rdf.Amount {
	if !g.isCounted {
		return ""
	}
	return rdf.Amount(g.quantity.String())
}

// group is the same for bookings that may add up or cancel.
func (b *booking) group() string {
	if b.isOfOrder() && b.order() != "" {
		return b.order()
	}
	if code := b.cells[roleLot] + b.cells[roleSerial]; code != "" {
		return code
	}
	return folded(b.cells[roleProduct])
}

func (b *booking) isOfOrder() bool {
	return b.action == produced || b.action == used || b.action == made || b.action == converted
}

// order falls back on the document, where a log has no column of orders.
func (b *booking) order() string {
	if b.source.kind == movements && (!b.source.has(roleOrder) || b.isConverted || b.action == converted) {
		return cmp.Or(b.cells[roleOrder], b.cells[roleDocument])
	}
	return b.cells[roleOrder]
}

func (b *booking) record() []string {
	return slices.Concat([]string{strconv.Itoa(b.source.number), b.spelt()}, b.cells[:], b.texts)
}

func bookingOf(line int, record []string, sources []*source) *booking {
	number, _ := strconv.Atoi(record[0])
	b := &booking{source: sources[number], line: line}
	name, isReversal := strings.CutSuffix(record[1], "-reversal")
	b.meaning = meaning{action(name), isReversal}
	b.texts = record[2+copy(b.cells[:], record[2:]):]
	return b
}

// pile keeps records on disk, in parts that each fit in memory. Those of one key are in one part.
type pile [64]spool.Spool

func (p *pile) put(key string, line int, record []string) error {
	return p[xxhash.Sum64String(key)%uint64(len(p))].Put(line, record...)
}

func (p *pile) close() {
	for i := range p {
		p[i].Close()
	}
}

// groupsOf keeps the order of the items, and of each key's first.
func groupsOf[Item any, Key comparable](items []Item, keyOf func(Item) Key) (groups [][]Item) {
	if len(items) == 1 {
		return [][]Item{items}
	}
	places := map[Key]int{}
	for _, item := range items {
		key := keyOf(item)
		if _, isMet := places[key]; !isMet {
			places[key], groups = len(groups), append(groups, nil)
		}
		groups[places[key]] = append(groups[places[key]], item)
	}
	return groups
}
