package logs

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"pets/internal/ingest/epcis"
	"pets/internal/rdf"
	contract "pets/internal/source"
)

// Renaming leaves stored logs as they would be if they had been read with their partners' namespaces.
// It takes each party back to the names that it has with none, and from there to those that it should have.
type Renaming struct {
	gone  map[rdf.Triple]bool
	added map[stated]bool
	feeds []contract.Feed
}

// stated is a triple of one feed.
type stated struct {
	rdf.Triple
	feed string
}

const (
	sourceOrDestination rdf.Term = "<" + rdf.NamespaceEPCIS + "sourceOrDestination>"
	receiving           rdf.Term = "<https://ref.gs1.org/cbv/BizStep-receiving>"
	returning           rdf.Term = "<https://ref.gs1.org/cbv/Disp-returned>"
	disposition         rdf.Term = "<" + rdf.NamespaceEPCIS + "disposition>"
)

// toParty lead from an event to a party.
var toParty = []rdf.Term{rdf.Sender, rdf.Receiver, rdf.LotCodeSource, rdf.RecordedBy}

// Renaming is for data that takes writes.
func (p *Parties) Renaming() (*Renaming, error) {
	var left []string // a party that stays in one of these shares triples with one that leaves
	for _, party := range p.all {
		if party.isDue {
			left = append(left, party.bases...)
		}
	}
	old, r := map[stated]bool{}, &Renaming{gone: map[rdf.Triple]bool{}, added: map[stated]bool{}}
	for _, party := range p.all {
		if party.isDue || slices.ContainsFunc(party.bases, func(base string) bool { return slices.Contains(left, base) }) {
			(&renamer{storedLogs: p.data, storedParty: party, old: old, added: r.added, plain: map[stated]bool{}, spelt: map[rdf.Term]string{}}).rename()
		}
	}
	for s := range old {
		if !r.added[s] {
			r.gone[s.Triple] = true
		}
	}
	for t := range r.gone { // a removal is from every feed
		for _, feed := range p.data.feedsOf(t) {
			if s := (stated{t, feed}); !old[s] {
				r.added[s] = true
			}
		}
	}
	isTouched := map[string]bool{}
	for s := range r.added {
		isTouched[s.feed] = true
	}
	r.feeds = slices.DeleteFunc(slices.Clone(p.data.fed.Feeds()), func(feed contract.Feed) bool { return !isTouched[feed.Name] })
	return r, *p.data.err
}

// Write makes the renaming in one write, which leaves each feed as old as it was. Current works it out for the state that the write replaces.
func (r *Renaming) Write(current func(before contract.Snapshot) (*Renaming, error), overtaken error) contract.Write {
	return contract.Write{
		AddFeeds: func(begin func(contract.Feed) error, emit func(rdf.Triple) error) (_ rdf.Prefixes, err error) {
			for _, feed := range r.feeds {
				err = cmp.Or(err, begin(feed))
				for s := range r.added {
					if err == nil && s.feed == feed.Name {
						err = emit(s.Triple)
					}
				}
			}
			return nil, err
		},
		Plan: func(before contract.Snapshot) (*contract.Removal, error) {
			now, err := current(before)
			if err == nil && !now.equals(r) {
				err = overtaken
			}
			if err != nil || len(r.gone) == 0 {
				return nil, err
			}
			return &contract.Removal{Only: r.gone}, nil
		},
	}
}

func (r *Renaming) equals(other *Renaming) bool {
	return maps.Equal(r.gone, other.gone) && maps.Equal(r.added, other.added) &&
		slices.EqualFunc(r.feeds, other.feeds, func(a, b contract.Feed) bool {
			return a.Name == b.Name && a.Loaded.Equal(b.Loaded) && a.Origin == b.Origin
		})
}

// renamer works on one party.
type renamer struct {
	storedLogs
	*storedParty
	old, added map[stated]bool
	plain      map[stated]bool     // what names it or its lots, as with no namespace
	spelt      map[rdf.Term]string // the codes of those lots, which their names have in capitals
	senders    []rdf.Triple        // of its events
}

func (r *renamer) stated(pattern rdf.Triple) (all []stated) {
	for _, t := range r.all(pattern) {
		for _, feed := range r.feedsOf(t) {
			if r.isIn(feed) {
				all = append(all, stated{t, feed})
			}
		}
	}
	return all
}

func (r *renamer) rename() {
	if r.gln != "" {
		r.senders = r.all(rdf.Triple{P: rdf.Sender, O: r.gln})
	}
	r.takeEvents()
	byCode := r.receiptsByGTIN()
	isDerived := map[rdf.Triple]bool{}
	for _, base := range r.bases {
		for _, s := range slices.Concat(r.description(base), codeLinks(byCode, base)) {
			r.old[s], isDerived[s.Triple] = true, true
		}
	}
	r.takeLots(isDerived)
	if r.wanted == "" {
		maps.Copy(r.added, r.plain)
		for _, s := range r.stated(rdf.Triple{S: r.local, P: rdf.PartyName}) {
			r.added[stated{rdf.Triple{S: cmp.Or(r.gln, r.local), P: rdf.Type, O: rdf.PartyClass}, s.feed}] = true
		}
		return
	}
	for _, s := range r.stated(rdf.Triple{S: r.local, P: rdf.Type, O: rdf.PartyClass}) {
		r.old[s] = true
	}
	for _, s := range slices.Concat(r.description(r.wanted), codeLinks(byCode, r.wanted)) {
		r.added[s] = true
	}
	for s := range r.plain {
		if _, code := lotIn(r.local.Value()+"/", s.O); s.P == rdf.MadeFrom && r.spelt[s.O] == "" && strings.EqualFold(code, lastSegment(s.S.Value())) {
			r.spelt[s.O] = lastSegment(s.S.Value())
		}
	}
	for s := range r.plain {
		for _, t := range r.underBase(s.Triple) {
			r.added[stated{t, s.feed}] = true
		}
	}
}

// description is what is said of a namespace because it is the party's.
func (r *renamer) description(base string) (all []stated) {
	name := rdf.IRI(base)
	for _, s := range r.stated(rdf.Triple{S: r.local}) {
		add := func(subject, predicate, object rdf.Term) {
			all = append(all, stated{rdf.Triple{S: subject, P: predicate, O: object}, s.feed})
		}
		switch hasGLN := r.gln != "" && slices.Contains(r.feedsOf(rdf.Triple{S: r.local, P: rdf.SameAs, O: r.gln}), s.feed); {
		case s.P == rdf.PartyName && hasGLN:
			add(r.local, rdf.PartnerBase, name)
			add(name, rdf.SameAs, r.gln)
		case s.P == rdf.PartyName:
			add(r.local, rdf.PartnerBase, name)
			add(r.local, rdf.SameAs, name)
			add(name, rdf.Type, rdf.PartyClass)
		case hasGLN, !s.O.IsLiteral(), s.P == gs1GLN, s.P == rdf.Private:
		case s.P == rdf.Label:
			add(name, s.P, rdf.Tagged(s.O.Value(), "und"))
		default:
			add(name, s.P, s.O)
		}
	}
	return all
}

func (r *renamer) take(s stated, plain rdf.Triple) {
	if r.old[s], r.plain[stated{plain, s.feed}] = true, true; s.P == rdf.Sender {
		r.senders = append(r.senders, s.Triple)
	}
}

func (r *renamer) takeEvents() {
	for _, predicate := range toParty {
		for _, s := range r.stated(rdf.Triple{P: predicate, O: r.local}) {
			r.take(s, s.Triple)
		}
	}
	for _, s := range r.stated(rdf.Triple{P: sourceOrDestination, O: r.local}) {
		r.moveEntry(s)
	}
	for _, mark := range r.stated(rdf.Triple{S: r.local, P: rdf.PartyOf}) {
		r.old[mark] = true
		for _, t := range r.all(rdf.Triple{S: mark.O}) {
			if slices.Contains(toParty, t.P) && slices.Contains(r.bases, t.O.Value()) {
				r.take(stated{t, mark.feed}, rdf.Triple{S: t.S, P: t.P, O: r.local})
			}
			for _, base := range r.bases {
				if entry := (rdf.Triple{S: t.O, P: sourceOrDestination, O: rdf.IRI(base)}); t.O != t.S && t.O.Owner() == t.S && r.has(entry) {
					r.moveEntry(stated{entry, mark.feed})
				}
			}
		}
	}
}

// moveEntry gives the party its new name in an event's sources or destinations.
func (r *renamer) moveEntry(named stated) {
	var facts []rdf.Triple
	for _, t := range r.all(rdf.Triple{S: named.S}) {
		r.old[stated{t, named.feed}] = true
		facts = append(facts, withName(t, named.O, rdf.IRI(cmp.Or(r.wanted, r.local.Value()))))
	}
	for _, listed := range r.all(rdf.Triple{O: named.S}) {
		r.old[stated{listed, named.feed}] = true
		for _, t := range epcis.Entry(listed.S, listed.P, facts) {
			r.added[stated{t, named.feed}] = true
		}
	}
}

// lotIn returns no word for a name that is not that of a code in a namespace.
func lotIn(namespace string, name rdf.Term) (word, code string) {
	rest, isIn := strings.CutPrefix(string(name), "<"+namespace)
	if word, _, _ = strings.Cut(strings.TrimPrefix(rest, "gtin-"), "/"); !isIn || word != wordLot && word != wordSerial || strings.Count(rest, "/") != 1 {
		return "", ""
	}
	return word, lastSegment(name.Value())
}

func (r *renamer) takeLots(isDerived map[rdf.Triple]bool) {
	own := r.local.Value() + "/"
	for _, kind := range r.all(rdf.Triple{P: rdf.Type, O: r.local}) {
		for _, namespace := range append([]string{own}, r.bases...) {
			word, code := lotIn(namespace, kind.S)
			if word == "" {
				continue
			}
			name, plain := kind.S, codeName(own, word, code, false)
			for _, s := range slices.Concat(r.stated(rdf.Triple{S: name}), r.stated(rdf.Triple{O: name})) {
				switch t := s.Triple; {
				case isDerived[t], namespace != own && r.isOfAnotherParty(t):
				case namespace != own && t.S == name && t.P == rdf.SameAs:
					r.old[s], r.spelt[plain] = true, lastSegment(t.O.Value())
				default:
					r.take(s, withName(t, name, plain))
					if twin, has := twinOf(t, name, codeName(namespace, word, code, true)); has && namespace != own {
						r.old[stated{twin, s.feed}] = true
					}
				}
			}
		}
	}
}

// isOfAnotherParty tells apart what two parties in one namespace have sent under the same code.
func (r *renamer) isOfAnotherParty(t rdf.Triple) bool {
	isOthers := func(event rdf.Term) bool {
		return r.has(rdf.Triple{P: rdf.PartyOf, O: event}) && !r.has(rdf.Triple{S: r.local, P: rdf.PartyOf, O: event})
	}
	switch t.P {
	case rdf.InEvent:
		return isOthers(t.O)
	case rdf.Type:
		return t.O != r.local && r.has(rdf.Triple{S: t.O, P: rdf.PartyName})
	case rdf.Product:
		return !strings.HasPrefix(t.O.Value(), r.local.Value()+"/")
	case rdf.MadeFrom:
		receipts := slices.DeleteFunc(r.all(rdf.Triple{S: t.O, P: rdf.InEvent}), func(in rdf.Triple) bool { return !r.has(rdf.Triple{S: t.S, P: rdf.InEvent, O: in.O}) })
		return len(receipts) > 0 && !slices.ContainsFunc(receipts, func(in rdf.Triple) bool { return !isOthers(in.O) })
	default:
		return false
	}
}

func withName(t rdf.Triple, from, to rdf.Term) rdf.Triple {
	if t.S == from {
		t.S = to
	}
	if t.O == from {
		t.O = to
	}
	return t
}

// twinOf says of the code of a supplier's lots with a GTIN what a triple says of the code of those with none.
func twinOf(t rdf.Triple, name, twin rdf.Term) (_ rdf.Triple, has bool) {
	if t.P == rdf.Type && t.O == rdf.SupplierLot {
		return rdf.Triple{S: twin, P: rdf.Type, O: rdf.LotCode}, true
	}
	return withName(t, name, twin), t.P == rdf.MadeFrom && t.O == name || t.P == rdf.InEvent
}

func (r *renamer) underBase(t rdf.Triple) []rdf.Triple {
	for _, plain := range []rdf.Term{t.S, t.O} {
		if word, code := lotIn(r.local.Value()+"/", plain); word != "" {
			name := codeName(r.wanted, word, code, false)
			all := []rdf.Triple{withName(t, plain, name)}
			if twin, has := twinOf(all[0], name, codeName(r.wanted, word, code, true)); has {
				all = append(all, twin)
			}
			if t.P == rdf.Type && t.O == rdf.SupplierLot {
				all = append(all, rdf.Triple{S: name, P: rdf.SameAs, O: rdf.NameIn(r.wanted, cmp.Or(r.spelt[plain], code))})
			}
			return all
		}
	}
	return []rdf.Triple{{S: t.S, P: t.P, O: rdf.IRI(r.wanted)}, {S: r.local, P: rdf.PartyOf, O: t.S}}
}

// codedReceipt is that of a lot which the supplier may have under its code alone.
type codedReceipt struct {
	event, own rdf.Term
	word, code string
	hasGTIN    bool
	feed       string
}

// receiptsByGTIN lists those that name no lot of the party while it has no namespace. So does a row of FDA's sheet.
func (r *renamer) receiptsByGTIN() (receipts []codedReceipt) {
	for _, sender := range r.senders {
		event := sender.S
		if !strings.HasPrefix(event.Value(), eventNames) || !r.has(rdf.Triple{S: event, P: rdf.BizStep, O: receiving}) || r.has(rdf.Triple{S: event, P: disposition, O: returning}) {
			continue
		}
		named := r.all(rdf.Triple{P: rdf.InEvent, O: event})
		if slices.ContainsFunc(named, func(t rdf.Triple) bool { return r.isA(t.S, r.local) }) {
			continue
		}
		isOfSheet := r.has(rdf.Triple{S: event, P: rdf.LotCodeSource}) || r.has(rdf.Triple{S: event, P: rdf.LotCodeSourceReference})
		for _, own := range named {
			if r.isA(own.S, rdf.SupplierLot) && !r.has(rdf.Triple{P: rdf.EPCClass, O: own.S}) || r.isA(own.S, rdf.LotCode) || r.isA(own.S, rdf.Vessel) {
				continue
			}
			var lots []rdf.Term
			for _, other := range named {
				if isGS1Goods(other.S) && r.has(rdf.Triple{S: own.S, P: rdf.MadeFrom, O: other.S}) {
					lots = append(lots, other.S)
				}
			}
			if lots == nil && (isGS1Goods(own.S) || isOfSheet && strings.Contains(own.S.Value(), "/"+wordLot+"/")) {
				lots = []rdf.Term{own.S}
			}
			for _, lot := range lots {
				for _, feed := range slices.DeleteFunc(slices.Clone(r.feedsOf(sender)), func(feed string) bool { return !r.isIn(feed) }) {
					receipts = append(receipts, codedReceipt{event, own.S, cmp.Or(gs1Word(lot), wordLot), lastSegment(lot.Value()), isGS1Goods(lot), feed})
				}
			}
		}
	}
	return receipts
}

func codeLinks(receipts []codedReceipt, base string) (all []stated) {
	for _, r := range receipts {
		names := []rdf.Term{codeName(base, r.word, r.code, false)}
		if !r.hasGTIN {
			names = append(names, codeName(base, r.word, r.code, true))
		}
		for _, name := range names {
			for _, t := range []rdf.Triple{{S: r.own, P: rdf.MadeFrom, O: name}, {S: name, P: rdf.Type, O: rdf.LotCode}, {S: name, P: rdf.InEvent, O: r.event}} {
				all = append(all, stated{t, r.feed})
			}
		}
	}
	return all
}
