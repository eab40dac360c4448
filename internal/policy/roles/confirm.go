package roles

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
	"pets/internal/source"
	"pets/internal/walk/result"
	"pets/internal/walk/timing"
)

// claim is a hand-over, as one side has it.
type claim struct {
	// Names are all that the goods have, and Within the containers that they went in.
	Names  []rdf.Term  `json:"names"`
	Within []rdf.Term  `json:"within,omitempty"`
	At     timing.Span `json:"at"`
}

// verdict is the other side's.
type verdict struct {
	IsKnown bool `json:"known"`
	// Near are codes that it has from the same firm, and that may be meant.
	Near []string `json:"near,omitempty"`
}

// line is a hand-over that the partner's list does not bear out.
type line struct {
	claim
	thing rdf.ID
	move  move
}

// check notes a hand-over of the thing in hand, unless the partner lists it. Goods are checked once, under their main name.
func (r *routing) check(m move) {
	key := partnerThing{m.partner, r.thing}
	if r.checked[key] || m.sending != nil || !r.isMainName(r.thing, m) {
		return
	}
	if l, isDoubtful := r.lineOf(r.thing, m); isDoubtful {
		r.checked[key], r.lines = true, append(r.lines, l)
	}
}

// isMainName is true of one of the names that goods have in a delivery: this firm's if it sends them, and else the supplier's.
func (b *books) isMainName(thing rdf.ID, m move) bool {
	return (!b.isA(thing, rdf.LotCode) || b.isA(thing, rdf.SupplierLot)) && (m.isOut || !b.isOwnName(thing))
}

func (b *books) lineOf(thing rdf.ID, m move) (l line, isDoubtful bool) {
	p, name := m.partner, b.term(thing)
	if p.lists(name) || b.container(thing) != nil && len(b.contents(thing, m.at)) > 0 {
		return line{}, false
	}
	kin := slices.Concat(b.otherNames(thing), b.closure(thing, lotOf))
	// A receipt in a log has its supplier's lot under more than one name.
	for _, own := range append(b.namesOnReceipt(thing), thing) {
		kin = append(kin, slices.DeleteFunc(slices.Clone(b.of(own, madeFrom)), func(from rdf.ID) bool { return m.isOut || !b.isSuppliersName(from) })...)
	}
	if b.vessel(thing) != nil || b.container(thing) != nil { // whose receiver may book only the goods
		kin = append(kin, b.of(m.node, namedIn)...)
	}
	l = line{claim{Names: append([]rdf.Term{name}, b.names(slices.DeleteFunc(kin, b.isPrivate))...), Within: b.names(m.containers()), At: m.at}, thing, m}
	// Serials are many, and are not mistyped.
	return l, !slices.ContainsFunc(l.Names, p.lists) && (!gs1.IsSerial(name.Value()) || !slices.ContainsFunc(l.Within, p.lists))
}

// confirm asks the partners about some lines, and notes each that they do not know.
func (t *dealings) confirm(lines []line) {
	for _, doubt := range t.unconfirmed(lines, false) {
		t.problems = append(t.problems, result.Problem{
			Kind: result.ProblemUnsupported, Code: result.Unconfirmed, Server: doubt.move.partner.name, Node: t.term(doubt.thing),
			Subject: codeOf(t.term(doubt.thing)), Detail: strings.Join(doubt.near, ", "),
		})
	}
}

type doubt struct {
	line
	near []string
}

// unconfirmed leaves out the lines of a partner that does not answer. A walk meets that failure too.
func (t *dealings) unconfirmed(lines []line, notesFailures bool) (doubts []doubt) {
	slices.SortFunc(lines, func(a, b line) int { return cmp.Compare(a.Names[0], b.Names[0]) })
	for _, p := range t.partners.all {
		own := slices.DeleteFunc(slices.Clone(lines), func(l line) bool { return l.move.partner != p })
		for chunk := range slices.Chunk(own, mostAsked) {
			var q question
			for _, l := range chunk {
				q.Confirm = append(q.Confirm, l.claim)
			}
			a, problem := t.ask(p, q)
			if notesFailures || a != nil && a.IsCut {
				t.notice(p, a, problem)
			}
			for i := 0; a != nil && !a.IsCut && i < len(chunk); i++ {
				if i < len(a.Verdicts) && !a.Verdicts[i].IsKnown {
					doubts = append(doubts, doubt{chunk[i], a.Verdicts[i].Near[:min(len(a.Verdicts[i].Near), mostNear)]})
				} else if i >= len(a.Verdicts) && !slices.ContainsFunc(chunk[i].Within, p.lists) { // it gives this firm no role, and only its list tells
					doubts = append(doubts, doubt{line: chunk[i]})
				}
			}
		}
	}
	return doubts
}

const mostNear = 3

// codeOf is what is printed on a thing.
func codeOf(name rdf.Term) string {
	code := name.LocalName()
	if plain, err := url.PathUnescape(code); err == nil {
		return strings.ToValidUTF8(plain, "\uFFFD")
	}
	return code
}

// judge is the other side of confirm.
func (t *dealings) judge(claims []claim) (verdicts []verdict) {
	caller := t.scope.caller
	hasPassed := func(thing rdf.ID) bool {
		return !t.isPrivate(thing) && slices.ContainsFunc(t.moves(thing), func(m move) bool { return m.partner == caller && m.isTrade() })
	}
	// The receipt may be missing where the use is not.
	isKnown := func(name rdf.ID) bool {
		return slices.ContainsFunc(t.standsFor(name), hasPassed) || caller.Supplier && !t.isPrivate(name) && !t.isProduct(name) && len(t.of(name, inEvent)) > 0 && !t.hasOrigin(name)
	}
	var traded []tradedThing
	for _, c := range claims {
		t.prepare(t.ids(slices.Concat(c.Names, c.Within)))
		carriers := slices.DeleteFunc(t.ids(c.Within), func(container rdf.ID) bool { return !isKnown(container) })
		switch {
		case slices.ContainsFunc(t.ids(c.Names), isKnown):
			verdicts = append(verdicts, verdict{IsKnown: true})
		case len(carriers) > 0:
			// One that passes containers on does not list all that it has sent, so only the same code counts as a slip.
			near := t.nearCodes(c, t.unpackedFrom(carriers), !caller.lists(passesOn))
			verdicts = append(verdicts, verdict{IsKnown: near == nil, Near: near})
		default:
			if traded == nil {
				traded = t.tradedWithCaller()
			}
			verdicts = append(verdicts, verdict{Near: t.nearCodes(c, traded, true)})
		}
	}
	return verdicts
}

type tradedThing struct {
	name rdf.Term
	at   timing.Span
}

// unpackedFrom lists what came in some containers from the caller.
func (t *dealings) unpackedFrom(containers []rdf.ID) (things []tradedThing) {
	for _, container := range containers {
		for _, m := range t.moves(container) {
			if m.isFrom(t.scope.caller) {
				things = t.appendTraded(things, m.event)
			}
		}
	}
	return things
}

func (t *dealings) tradedWithCaller() []tradedThing {
	things := []tradedThing{}
	t.eachDeliveryOf(t.scope.caller, func(e *event) { things = t.appendTraded(things, e) })
	return things
}

func (t *dealings) appendTraded(things []tradedThing, e *event) []tradedThing {
	for _, thing := range t.thingsOf(e) {
		// One that the caller lists is another of its lots, and no slip.
		if name := t.term(thing); !t.scope.caller.lists(name) && !t.isPrivate(thing) && !t.isOwnName(thing) && !slices.ContainsFunc(t.names(t.otherNames(thing)), t.scope.caller.lists) {
			things = append(things, tradedThing{name, e.at})
		}
	}
	return things
}

func (t *dealings) nearCodes(c claim, traded []tradedThing, isLoose bool) (codes []string) {
	var same, candidates []rdf.Term
	for _, thing := range traded {
		if source.LooseKey(codeOf(thing.name)) == source.LooseKey(codeOf(c.Names[0])) {
			same = append(same, thing.name)
		} else if isLoose && thing.at.Meets(around(c.At)) {
			candidates = append(candidates, thing.name)
		}
	}
	if slices.Sort(same); same == nil {
		same = source.Nearest(c.Names[0], candidates)
	}
	for _, name := range same {
		if code := codeOf(name); !slices.Contains(codes, code) && len(codes) < mostNear {
			codes = append(codes, code)
		}
	}
	return codes
}

// around is the time in which the other side of a delivery is likely to have been booked.
func around(at timing.Span) timing.Span {
	if at != timing.Always {
		at.From.Millis, at.Until.Millis = at.From.Millis-longestJourney*millisADay, at.Until.Millis+longestJourney*millisADay
	}
	return at
}
