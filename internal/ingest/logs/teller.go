package logs

import (
	"crypto/sha256"
	"encoding/base64"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"

	"pets/internal/base/spool"
	"pets/internal/ingest/epcis"
	"pets/internal/rdf"
)

// eventNames begins the name of each event of a log.
const eventNames = "urn:pets:event:"

// teller turns bookings into triples. It emits nothing after its first failure.
type teller struct {
	load *Load
	// source is that of the bookings in hand, and firm is its.
	source *source
	*firm
	events  epcis.Teller
	isTold  map[rdf.Term]bool
	failure error
}

func newTeller(l *Load) *teller {
	t := &teller{load: l, isTold: map[rdf.Term]bool{}}
	t.events = epcis.NewTeller(func(triple rdf.Triple) error {
		t.emit(triple.S, triple.P, triple.O)
		return t.failure
	})
	return t
}

func (t *teller) turnTo(s *source) { t.source, t.firm = s, s.firm }

func (t *teller) fail(err error) {
	if t.failure == nil {
		t.failure = err
	}
}

func (t *teller) emit(subject, predicate, object rdf.Term) {
	if t.failure == nil {
		t.failure = t.source.emit(rdf.Triple{S: subject, P: predicate, O: object})
	}
}

func (t *teller) tellBookings(part *spool.Spool) {
	defer part.Close()
	if t.failure != nil {
		return
	}
	type groupKey struct {
		firm      *firm
		isOfOrder bool
		group     string
	}
	for _, group := range groupsOf(t.readBookings(part), func(b *booking) groupKey { return groupKey{b.source.firm, b.isOfOrder(), b.group()} }) {
		if t.turnTo(group[0].source); group[0].isOfOrder() {
			t.tellOrders(group)
		} else {
			t.tellMoves(group)
		}
	}
}

// readBookings names each by what it says and by how many equal ones its table has above it. So two equal
// rows are two bookings, and exports that overlap, or are loaded again, give the same events.
func (t *teller) readBookings(part *spool.Spool) (bookings []*booking) {
	type digest [12]byte
	type tally struct {
		source    *source
		own, most int
	}
	tallies := map[digest]tally{}
	t.fail(part.Each(func(line int, record []string) error {
		b := bookingOf(line, record, t.load.sources)
		b.settleSigns()
		sum := sha256.Sum256([]byte(b.source.firm.base + "\x00" + b.spelt() + "\x00" + strings.Join(b.cells[:], "\x00")))
		key := digest(sum[:])
		met := tallies[key]
		if met.source != b.source {
			met.source, met.own = b.source, 0
		}
		if met.own++; met.own > met.most {
			b.id, met.most = rdf.IRI(eventNames+base64.RawURLEncoding.EncodeToString(key[:])+"-"+strconv.Itoa(met.own)), met.own
			bookings = append(bookings, b)
		} else {
			b.source.warn(line, "", "this row is in another table of the load too, and counts once")
		}
		tallies[key] = met
		return nil
	}))
	return bookings
}

// settleSigns leaves a quantity negative only in a reversal.
func (b *booking) settleSigns() {
	r := roleQuantity
	if b.action == produced {
		r = roleInputQuantity
	}
	for _, roles := range []goodsRoles{ownGoods, inputGoods} {
		if b.cells[roles.serial] != "" && b.cells[roles.quantity] == "" {
			if b.cells[roles.quantity] = "1"; roles.quantity == r && b.source.isSigned(b.action) {
				b.cells[r] = "-1"
			}
		}
	}
	size, isNegative := strings.CutPrefix(b.cells[r], "-")
	if b.isConverted = b.action == converted; b.isConverted {
		b.action, b.cells[r] = usedOrMade(isNegative), size
		return
	}
	if size == "" || size == "0" {
		return
	}
	switch isOpposite := isNegative != b.source.isSigned(b.action); {
	case b.isReversal, b.action == returned, b.action == sentBack:
	case isOpposite && b.action == shipped:
		b.action = returned
	case b.action == counted, b.action == moved:
		return
	default:
		b.isReversal = isOpposite
	}
	if b.cells[r] = size; b.isReversal {
		b.cells[r] = "-" + size
	}
}

// entry is goods in the list of an event.
func (t *teller) entry(g goods, m mention) epcis.Goods {
	entry := epcis.Goods{Thing: t.vesselIn(g), Quantity: g.amount(), Unit: g.unit}
	if entry.Thing == "" {
		entry.Thing = t.mention(g, m).node
		entry.IsInstance = g.serial != "" && (!g.isCounted || g.quantity.Equal(one))
	}
	return entry
}

var one = decimal.NewFromInt(1)

func (t *teller) vesselIn(g goods) rdf.Term {
	if vessel := t.vessel(g.lot); vessel != "" {
		return vessel
	}
	return t.vessel(g.serial)
}

// vessel returns no term for what is none.
func (t *teller) vessel(text string) rdf.Term {
	code := t.vesselCode(text)
	if code == "" {
		return ""
	}
	name := rdf.NameIn(t.base, code)
	if !t.isTold[name] {
		t.isTold[name] = true
		t.emit(name, rdf.Type, rdf.Vessel)
		t.emit(name, rdf.Label, rdf.Text(code))
	}
	return name
}

// tell emits an event with what its bookings say besides.
func (t *teller) tell(event epcis.Event, from ...*booking) {
	var when period
	documents := map[string]bool{"": true}
	for _, b := range from {
		when.add(b.time(roleStarted), b.time(roleDate))
		texts, types := b.documents()
		for i, text := range texts {
			if types = append(types, ""); !documents[text] {
				documents[text], event.Documents = true, append(event.Documents, epcis.Document{Name: rdf.Coded(t.base, "document", text), Type: types[i]})
			}
		}
		if event.Place == "" {
			event.Place = t.place(nil, b.cells[rolePlace])
		}
	}
	event.Times = when.times()
	t.fail(t.events.Tell(event))
	t.tellPartners(event, from[0])
	if firm := t.recorder(from[0]); firm != "" {
		t.emit(event.ID, rdf.RecordedBy, firm)
	}
	if origin := t.party(t.parties.find(from[0].cells[roleLotSource])); origin != "" {
		t.emit(event.ID, rdf.LotCodeSource, origin)
		if place := t.place(t.parties.find(from[0].cells[roleLotSource]), from[0].cells[roleLotSourcePlace]); place != "" {
			t.emit(event.ID, rdf.LotCodePlace, place)
		}
	}
}

// documents lists the numbers of a booking's, and the types of the first of those.
func (b *booking) documents() (numbers, types []string) {
	number, kind := b.cells[roleDocument], b.cells[roleDocumentType]
	switch {
	case b.source.isFDA:
		return strings.Split(number, documentMark), strings.Split(withoutReturn(kind), documentMark)
	case number == "":
		return []string{b.cells[roleOrder]}, []string{kind}
	case b.isOfOrder():
		return []string{number, b.cells[roleOrder]}, []string{kind}
	default:
		return []string{number}, []string{kind}
	}
}

// recorder is the firm whose booking it is.
func (t *teller) recorder(b *booking) rdf.Term {
	if b.source.isFDA {
		return t.party(t.parties.find(b.cells[roleFirm]))
	}
	return t.party(t.self)
}

// tellTexts keeps the columns that have no role.
func (t *teller) tellTexts(event rdf.Term, from ...*booking) {
	for i, b := range from {
		for column, text := range b.texts {
			if isRepeat := i > 0 && from[i-1].source == b.source && column < len(from[i-1].texts) && from[i-1].texts[column] == text; text != "" && !isRepeat {
				t.emit(event, b.source.predicates[column], rdf.Text(text))
			}
		}
	}
}

// tellPouring is a transformation with one input and one output, of which at least one is a vessel.
func (t *teller) tellPouring(b *booking, step string, input, output epcis.Goods) rdf.Term {
	id := rdf.IRI(b.id.Value() + "-" + step)
	if input.Thing != output.Thing {
		t.tell(epcis.Event{ID: id, Step: "storing", Inputs: []epcis.Goods{input}, Outputs: []epcis.Goods{output}}, b)
	}
	return id
}

func in(vessel rdf.Term, entry epcis.Goods) epcis.Goods {
	return epcis.Goods{Thing: vessel, Quantity: entry.Quantity, Unit: entry.Unit}
}
