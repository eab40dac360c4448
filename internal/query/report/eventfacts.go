package report

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"pets/internal/query/report/events"
	"pets/internal/rdf"
	"pets/internal/walk/result"
	"pets/internal/walk/timing"
)

const (
	bytesPerEvent   = 768
	bytesPerMention = 128
)

// eventReader turns the edges that the walks brought into typed events.
type eventReader struct {
	*gathered
	known   map[rdf.Term]*events.Event
	entries map[[2]rdf.Term][]events.Mention // by event and thing, without their Event
	// showsEntries has the servers that are seen to grant those.
	showsEntries map[string]bool
	told         []telling // a buffer
}

// telling is a server's word that an event names a thing.
type telling struct {
	event  rdf.Term
	server string
}

func newEventReader(g *gathered) *eventReader {
	r := &eventReader{gathered: g, known: map[rdf.Term]*events.Event{}, entries: map[[2]rdf.Term][]events.Mention{}, showsEntries: map[string]bool{}}
	for _, f := range slices.Compact([]*facts{g.about[g.amounts], g.about[cmp.Or(g.lists, g.amounts)]}) {
		r.readEntries(f)
	}
	return r
}

var roleOfList = map[rdf.Term]events.Role{
	rdf.InputQuantityList: events.Input, rdf.InputEPCList: events.Input, rdf.OutputQuantityList: events.Output, rdf.OutputEPCList: events.Output,
}

// readEntries takes what lists say of each thing. A recall fetches no list whole, so an entry's name tells its event.
func (r *eventReader) readEntries(f *facts) {
	roles, isRead := map[id]events.Role{}, map[[2]id]bool{}
	for _, a := range f.Out.Arcs {
		if list := f.Terms[a.Predicate]; list == rdf.InputQuantityList || list == rdf.OutputQuantityList {
			roles[a.To] = roleOfList[list]
		}
	}
	for _, a := range f.Out.Arcs {
		key, m := [2]rdf.Term{f.Terms[a.From], f.Terms[a.To]}, events.Mention{}
		switch predicate := f.Terms[a.Predicate]; {
		case predicate == rdf.EPCClass && !isRead[[2]id{a.From}]:
			isRead[[2]id{a.From}], r.showsEntries[f.Servers[a.Server]] = true, true
			key[0], m = key[0].Owner(), events.Mention{Role: roles[a.From], Quantity: r.quantityOf(f, a.From, f.Servers[a.Server])}
			m.Removed = latestTime(f, f.Property(rdf.Removed).Of(a.From))
		case predicate == rdf.ChildEPCs || predicate == rdf.InputEPCList || predicate == rdf.OutputEPCList:
			m = events.Mention{Role: roleOfList[predicate], Quantity: events.Piece, IsPiece: true}
			if slices.Contains(r.entries[key], m) {
				continue
			}
		default:
			continue
		}
		r.links.meter.Keep(bytesPerMention)
		r.entries[key] = append(r.entries[key], m)
	}
}

// quantityOf lets no bare number pass for pieces where a grant keeps back the unit.
func (r *eventReader) quantityOf(f *facts, entry id, server string) events.Quantity {
	for _, words := range [][2]rdf.Term{{rdf.EPCQuantity, rdf.UOM}, {rdf.Quantity, rdf.Unit}} {
		numbers := f.Property(words[0]).Of(entry)
		if len(numbers) == 0 {
			continue
		}
		q := events.Quantity{}
		q.Number, q.IsKnown = numberOf(f.Terms[numbers[0].To])
		for _, a := range f.Property(words[1]).Of(entry) {
			q.Unit = f.Terms[a.To].Value()
		}
		if q.IsKnown && (q.Unit != "" || !r.mayRefuse(server, words[1])) {
			return q
		}
	}
	return events.Quantity{}
}

// mayRefuse reports whether a grant keeps back some steps on a server. One binds its server and all behind it.
func (g *gathered) mayRefuse(server string, predicates ...rdf.Term) bool {
	return len(g.refused) > 0 && (server != g.asked || g.refused[g.asked] != nil) && g.refused.refuser(predicates...) != ""
}

func latestTime(f *facts, arcs []arc) (latest string) {
	for _, a := range arcs {
		latest = max(latest, asRecorded(f.Terms[a.To].Value()))
	}
	return latest
}

// asRecorded leaves the zone off a day.
func asRecorded(text string) string {
	if strings.Contains(text, "T") {
		return text
	}
	return text[:min(len(text), len(time.DateOnly))]
}

func (f *facts) namesOf(node, predicate rdf.Term) (names []events.Name) {
	for _, a := range f.Property(predicate).OfTerm(node) {
		names = append(names, events.Name{Node: f.Terms[a.To], Label: nameOf(f.Property(rdf.Label), a.To)})
	}
	return inOrder(names)
}

func inOrder(names []events.Name) []events.Name {
	slices.SortFunc(names, func(a, b events.Name) int { return cmp.Or(cmp.Compare(a.Label, b.Label), cmp.Compare(a.Node, b.Node)) })
	return slices.Compact(names)
}

func firstOf(names []events.Name) events.Name {
	if len(names) == 0 {
		return events.Name{}
	}
	return names[0]
}

// wordOf is the end of a term of CBV, such as shipping.
func (f *facts) wordOf(node, predicate rdf.Term, lead string) (word string) {
	for _, a := range f.Property(predicate).OfTerm(node) {
		if own := strings.TrimPrefix(f.Terms[a.To].LocalName(), lead); f.Terms[a.To] != rdf.Event {
			word = max(word, own)
		}
	}
	return word
}

func (r *eventReader) event(node rdf.Term, server string) *events.Event {
	if e := r.known[node]; e != nil {
		e.Server = min(cmp.Or(e.Server, server), cmp.Or(server, e.Server))
		return e
	}
	times, papers := r.about[r.times], r.about[r.papers]
	e := &events.Event{
		Node: node, Server: server, At: timing.Always, Step: times.wordOf(node, rdf.BizStep, "BizStep-"),
		Type: papers.wordOf(node, rdf.Type, ""), Action: papers.wordOf(node, rdf.Action, ""), Disposition: papers.wordOf(node, rdf.Disposition, "Disp-"),
		Places: times.namesOf(node, rdf.BizLocation), RecordedBy: firstOf(papers.namesOf(node, rdf.RecordedBy)), ShippedIn: firstOf(papers.namesOf(node, rdf.ShippedIn)),
		IsWithheld: r.mayRefuse(server, rdf.EPCQuantity, rdf.UOM) || r.mayRefuse(server, rdf.EPCClass, rdf.QuantityList) && !r.showsEntries[server],
		IsVague:    r.mayRefuse(server, rdf.BizStep, rdf.Disposition, rdf.Action) || r.Kind == Recall && r.mayRefuse(server, rdf.InputQuantityList, rdf.OutputQuantityList),
	}
	r.links.meter.Keep(bytesPerEvent)
	if r.known[node] = e; len(e.Places) == 0 {
		e.Places = times.namesOf(node, rdf.ReadPoint)
	}
	for _, a := range times.Property(rdf.EventTime).OfTerm(node) {
		if at, isTime := timing.SpanOfTerm(times.Terms[a.To]); isTime {
			e.AddTime(at, asRecorded(times.Terms[a.To].Value()))
		}
	}
	for _, a := range papers.Property(rdf.BizTransactionList).OfTerm(node) {
		e.Documents = append(e.Documents, papers.namesOf(papers.Terms[a.To], rdf.BizTransaction)...)
	}
	e.Place, e.Documents = firstOf(e.Places), inOrder(e.Documents)
	r.readParties(e, node)
	return e
}

// readParties takes the new owner for the receiver, unless the goods change hands and not owners.
func (r *eventReader) readParties(e *events.Event, node rdf.Term) {
	papers := r.about[r.papers]
	e.Senders, e.Receivers = r.about[r.senders].namesOf(node, rdf.Sender), r.about[r.receivers].namesOf(node, rdf.Receiver)
	var owners, places []events.Name
	for _, a := range papers.Property(rdf.DestinationList).OfTerm(node) {
		switch names := papers.namesOf(papers.Terms[a.To], rdf.SourceOrDestination); papers.wordOf(papers.Terms[a.To], rdf.SourceOrDestinationType, "SDT-") {
		case "owning_party":
			owners = append(owners, names...)
		case "location":
			places = append(places, names...)
		}
	}
	for _, name := range slices.Concat(inOrder(owners), e.Receivers) {
		if slices.ContainsFunc(e.Receivers, name.Is) && !slices.ContainsFunc(e.Senders, name.Is) {
			e.To = cmp.Or(e.To, name)
		}
	}
	for _, name := range e.Senders {
		if !slices.ContainsFunc(e.Receivers, name.Is) {
			e.From = cmp.Or(e.From, name)
		}
	}
	e.From, e.To, e.ToPlace = cmp.Or(e.From, firstOf(e.Senders)), cmp.Or(e.To, firstOf(e.Receivers)), firstOf(inOrder(places))
}

// mentionsOf lists what events say of a thing, and what a table says of its receivers with no event between.
func (r *eventReader) mentionsOf(v *vertex) (mentions []events.Mention) {
	told := r.told[:0]
	for _, f := range slices.Compact([]*facts{r.about[r.times], r.about[r.senders], r.about[r.receivers]}) {
		for _, a := range f.Property(rdf.InEvent).OfTerm(v.node) {
			told = append(told, telling{f.Terms[a.To], f.Servers[a.Server]})
		}
	}
	slices.SortFunc(told, func(a, b telling) int { return cmp.Or(cmp.Compare(a.event, b.event), cmp.Compare(a.server, b.server)) })
	r.told = slices.CompactFunc(told, func(a, b telling) bool { return a.event == b.event })
	senders, receivers := r.about[r.senders].namesOf(v.node, rdf.Sender), r.about[r.receivers].namesOf(v.node, rdf.Receiver)
	mentions = slices.Grow(mentions, len(r.told))
	for _, t := range r.told {
		if v.isTooEarly == nil || !v.isTooEarly(t.event) {
			mentions = r.appendMentions(mentions, r.event(t.event, t.server), v)
		}
	}
	tell := func(e *events.Event) {
		e.Server, e.At, e.Senders, e.From = v.server, timing.Always, senders, firstOf(senders)
		mentions = append(mentions, events.Mention{Event: e})
	}
	for i, receiver := range receivers {
		tell(&events.Event{Receivers: receivers[i : i+1], To: receiver})
	}
	if len(receivers) == 0 && len(senders) > 0 {
		tell(&events.Event{})
	}
	r.links.meter.Keep(len(mentions) * bytesPerMention)
	return mentions
}

func (r *eventReader) mentionsIn(e *events.Event, v *vertex) []events.Mention {
	return r.appendMentions(nil, e, v)
}

// appendMentions takes a thing that is in no list of classes for a piece, if all such entries are known.
func (r *eventReader) appendMentions(mentions []events.Mention, e *events.Event, v *vertex) []events.Mention {
	first := len(mentions)
	if mentions = append(mentions, r.entries[[2]rdf.Term{e.Node, v.node}]...); len(mentions) == first {
		m := events.Mention{IsPiece: isSerial(v.node) || r.seesAllEntries(e) && lotOf(v.node) == ""}
		if m.IsPiece {
			m.Quantity = events.Piece
		}
		if r.edgeOf(r.links.ID(e.Node), v.id) == rdf.MadeFrom {
			m.Role = events.Input
		} else if e.Type == events.Transformation {
			m.Role = events.Output
		}
		mentions = append(mentions, m)
	}
	for i := first; i < len(mentions); i++ {
		mentions[i].Event = e
	}
	return mentions
}

func (r *eventReader) seesAllEntries(e *events.Event) bool {
	hidesSome := slices.Contains(r.about[r.amounts].warnings, result.Warning{Code: result.PrivateNodes, Server: e.Server})
	return !e.IsWithheld && !hidesSome && (r.Kind == Recall || e.Type == events.Object)
}
