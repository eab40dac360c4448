package fsma

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"pets/internal/query/report/deliveries"
	"pets/internal/query/report/events"
	"pets/internal/rdf"
)

// address is what one server says of a party or a place. Those of two servers are not mixed.
type address struct{ phone, street, city, state, postalCode, country string }

func (a address) isSomewhere() bool { return a.street+a.city+a.postalCode != "" }

func (a address) filled() (count int) {
	for _, text := range []string{a.street, a.city, a.state, a.postalCode, a.country} {
		count += min(len(text), 1)
	}
	return count
}

func (b *builder) addressOf(name events.Name) address {
	best, isKnown := b.addresses[name.Node]
	if isKnown || name.Node == "" {
		return best
	}
	nodes := b.withParts(name.Node, addressParts...)
	for _, server := range slices.Sorted(slices.Values(b.Facts.Servers[1:])) {
		text := func(of attribute) string { return b.text(nodes, of, server) }
		own := address{text(phone), strings.Trim(text(street)+", "+text(street2), ", "), text(city), text(state), text(postalCode), text(country)}
		if own.street == "" && text(latitude) != "" && text(longitude) != "" {
			own.street = text(latitude) + ", " + text(longitude)
		}
		if own.filled() > best.filled() {
			own, best = best, own
		}
		best.phone = cmp.Or(best.phone, own.phone)
	}
	b.addresses[name.Node] = best
	return best
}

// site is where one side of an event was. Any of its names may be missing.
type site struct {
	party, place events.Name
	// isWithin is set for a place of the firm's own log, such as a store room, which needs no address of its own.
	isWithin bool
	// other is how the other firm of a delivery has the same site.
	other *site
}

func (s site) name() events.Name { return cmp.Or(s.party, s.place) }

// firmsByPlace leaves out a place at which several firms ship or receive.
func firmsByPlace(moves []*deliveries.Delivery) map[rdf.Term]events.Name {
	firms := map[rdf.Term]events.Name{"": {}}
	for _, d := range moves {
		for _, r := range d.Records {
			firm := r.From
			if r.IsReceipt() {
				firm = r.To
			}
			if known, isKnown := firms[r.Place.Node]; firm.Node == "" || firm.Node == r.Place.Node {
				continue
			} else if isKnown && !known.Is(firm) {
				firm = events.Name{}
			}
			firms[r.Place.Node] = firm
		}
	}
	return firms
}

// siteOf is where an event took place.
func (b *builder) siteOf(e *events.Event) site {
	return b.siteAt(e, cmp.Or(e.RecordedBy, b.firms[e.Place.Node]), e.Place, b.readPoint(e))
}

func (b *builder) readPoint(e *events.Event) events.Name { return b.nameAlong(e.Node, rdf.ReadPoint) }

// siteAt takes the first of some places that has an address, else the first.
func (b *builder) siteAt(e *events.Event, party events.Name, places ...events.Name) site {
	s := site{party: party, place: cmp.Or(places...)}
	if at := slices.IndexFunc(places, func(place events.Name) bool { return b.addressOf(place).isSomewhere() }); at >= 0 {
		s.place = places[at]
	}
	s.isWithin = e.RecordedBy.Is(party) && !isGS1(s.place.Node)
	return s
}

func (b *builder) nameAlong(node, predicate rdf.Term) events.Name {
	for _, to := range b.objects(node, predicate) {
		return b.nameOf(to)
	}
	return events.Name{}
}

func (b *builder) nameOf(node rdf.Term) events.Name {
	label, _, _ := strings.Cut(b.text([]rdf.Term{node}, attribute{rdf.Label}, ""), "; ")
	return events.Name{Node: node, Label: cmp.Or(label, b.Code(node))}
}

// origin is the location in an event's list of sources.
func (b *builder) origin(e *events.Event) events.Name {
	for _, entry := range b.objects(e.Node, sourceList[0]) {
		if strings.HasSuffix(b.text([]rdf.Term{entry}, attribute{rdf.SourceOrDestinationType}, ""), "location") {
			return b.nameAlong(entry, rdf.SourceOrDestination)
		}
	}
	return events.Name{}
}

// addressAt lends a party's address to none of its other places: a head office is not where the goods went.
func (b *builder) addressAt(s site) (found address) {
	sides := []site{s}
	if s.other != nil {
		sides = append(sides, *s.other)
	}
	var places, parties []address
	for _, side := range sides {
		places, parties = append(places, b.addressOf(side.place)), append(parties, b.addressOf(side.party))
	}
	all := slices.Concat(places, parties)
	fitting := all
	if s.place.Node != "" && !s.isWithin && !s.place.Is(s.party) {
		fitting = places
	}
	if at := slices.IndexFunc(fitting, address.isSomewhere); at >= 0 {
		found = fitting[at]
	}
	for _, a := range all {
		found.phone = cmp.Or(found.phone, a.phone)
	}
	return found
}

// location is the seven columns of a location description.
type location struct {
	heading string
	// hasSlashes is how the template spells two of them in some groups.
	hasSlashes bool
}

var bareGLN = regexp.MustCompile(`^\(41[47]\)\d{13}`)

const locationOf = "Location Description for "

// location takes no lack for one that may be left out.
func (r row) location(columns location, s site, l *lack) {
	a, name, lead := r.addressAt(s), s.name(), locationOf+columns.heading+" - "
	if l != nil && name.Node != "" {
		l = &lack{name.Label, l.who, l.why}
		if s.place.Node != "" && !s.isWithin && !s.place.Is(name) {
			l.of += ", at " + s.place.Label
		}
		if bareGLN.MatchString(name.Label) {
			r.lacks(lead+"Business Name", lack{l.of, l.who, "only its GLN is known"})
		}
	}
	region, code := "State or Region", "ZIP or Postal Code"
	if columns.hasSlashes {
		region, code = "State/Region", "ZIP/Postal Code"
	}
	for _, column := range [][2]string{
		{"Business Name", name.Label}, {"Phone Number", a.phone}, {"Street Address or Geographic Coordinates", a.street}, {"City", a.city}, {region, a.state}, {code, a.postalCode},
	} {
		r.require(lead+column[0], Cell{Text: column[1]}, l)
	}
	r.optional(lead+"Country", a.country) // it is asked only of places abroad
}
