package logs

import (
	"cmp"
	"errors"
	"strings"

	"pets/internal/ingest/table"
	"pets/internal/rdf"
)

const (
	mda      = "<urn:epcglobal:cbv:mda:"
	gs1Terms = "<https://gs1.org/voc/"

	gs1GTIN rdf.Term = gs1Terms + "gtin>"
	gs1GLN  rdf.Term = gs1Terms + "globalLocationNumber>"
)

// attributes are the predicates that EPCIS master data has for each role, where it has one.
var attributes = map[role]rdf.Term{
	rolePhone: gs1Terms + "telephone>", roleEmail: gs1Terms + "email>", roleAddress: mda + "streetAddressOne>", roleCity: mda + "city>",
	roleState: mda + "state>", rolePostalCode: mda + "postalCode>", roleCountry: mda + "countryCode>",
	roleBrand: gs1Terms + "brandName>", roleCommodity: mda + "functionalName>", roleVariety: mda + "productVariety>",
	rolePackSize: mda + "netContentDescription>", rolePackStyle: gs1Terms + "packagingType>",
}

// listing is a row of master data.
type listing struct {
	source           *source
	key, place, link string
	isProduct        bool
	facts            []rdf.Triple // with no subject yet
}

func (s *source) eachListing(visit func(listing)) error {
	return s.rows.Each(func(line int, cells []string) error {
		for _, r := range rolesOf[s.kind] {
			if err := table.CheckCode(s.cell(cells, r), r.String()); err != nil {
				return s.inColumn(r, err)
			}
		}
		if sumTitle.MatchString(cells[0]) {
			s.warn(line, "", "this row is skipped as a sum")
			return nil
		}
		own, err := s.listingOf(line, cells)
		if err == nil {
			visit(own)
		}
		return err
	})
}

func (s *source) listingOf(line int, cells []string) (listing, error) {
	cell := func(r role) string { return s.cell(cells, r) }
	own := listing{source: s, key: cmp.Or(cell(roleProduct), cell(roleParty)), place: cell(rolePlace), isProduct: s.kind == products}
	name, all, number, identifier, digits := cell(roleName), &s.firm.products, roleGTIN, "01", 14
	if s.kind == parties {
		all, number, identifier, digits = &s.firm.parties, roleGLN, "417", 13
	}
	if own.place != "" {
		identifier = "414"
	} else if own.key = cmp.Or(own.key, name); own.key == "" {
		return own, errors.New("this row has no name and no number: fill one in, or delete the row")
	}
	if text := cell(number); text != "" {
		var isValid bool
		if own.link, isValid = gs1Number(identifier, text, digits); !isValid {
			s.warn(line, text, "%.40q is no valid %s, and is not used", text, strings.ToUpper(number.String()))
		}
	}
	if own.place == "" {
		all.note(own.key, name).noteLink(own.link, true)
	} else if own.key != "" {
		all.note(own.key, name)
	}
	add := func(predicate rdf.Term, text string) {
		if text != "" {
			own.facts = append(own.facts, rdf.Triple{P: predicate, O: rdf.Text(text)})
		}
	}
	for _, r := range rolesFrom(rolePhone, rolePackStyle) {
		add(attributes[r], cell(r))
	}
	for i, column := range s.free {
		if column < len(cells) {
			add(s.predicates[i], cells[column])
		}
	}
	return own, nil
}

// notePlace lets events name a place by its GLN.
func (own listing) notePlace() {
	if f := own.source.firm; own.place != "" && own.link != "" {
		f.places[f.placeOf(f.parties.find(own.key), own.place)] = &site{link: own.link}
	}
}

func (t *teller) tellListing(own listing) {
	t.turnTo(own.source)
	var subject, local, number rdf.Term
	switch {
	case own.isProduct && t.products.find(own.key) == nil: // its cell had a number too
		return
	case own.isProduct:
		local, number = t.product(t.products.find(own.key)), gs1GTIN
		subject = local
	case own.place != "":
		subject, local, number = t.place(t.parties.find(own.key), own.place), t.placeOf(t.parties.find(own.key), own.place), gs1GLN
	default:
		subject, local, number = t.party(t.parties.find(own.key)), t.parties.find(own.key).local, gs1GLN
	}
	if own.link != "" {
		t.emit(local, number, rdf.Text(lastSegment(own.link)))
	}
	for _, fact := range own.facts {
		t.emit(subject, fact.P, fact.O)
		if party := t.parties.find(own.key); !own.isProduct && own.place == "" && party.goesByPartnersBase() {
			t.emit(local, fact.P, fact.O)
		}
	}
}

// product returns a product's name, and describes it once.
func (t *teller) product(r *record) rdf.Term {
	if !r.isTold {
		t.describe(r, rdf.ProductClass, rdf.ProductName)
		if link := r.soleLink(); link != "" {
			t.emit(r.local, rdf.SameAs, rdf.IRI(link))
			t.emit(rdf.IRI(link), rdf.Label, rdf.Text(r.label()))
		}
	}
	return r.local
}

// party takes nil for none.
func (t *teller) party(r *record) rdf.Term {
	if r == nil {
		return ""
	}
	if !r.isTold {
		t.describe(r, rdf.PartyClass, rdf.PartyName)
		if r.isPartner {
			t.emit(r.local, rdf.PartnerBase, rdf.IRI(r.namespace))
		}
		for _, name := range []rdf.Term{r.local, rdf.IRI(cmp.Or(r.namespace, r.local.Value()))} {
			if name != r.shared {
				t.emit(name, rdf.SameAs, r.shared)
			}
		}
	}
	return r.shared
}

func (t *teller) describe(r *record, class, named rdf.Term) {
	r.isTold = true
	t.emit(r.shared, rdf.Type, class)
	for _, text := range r.aliases {
		t.emit(r.local, named, rdf.Text(text))
	}
	// A number alone is no label where an earlier load has told the name.
	if r.key != "" && (r.name != "" || len(r.aliases) == 1) {
		t.emit(r.local, rdf.Label, rdf.Text(r.label()))
		if r == t.self {
			t.emit(r.shared, rdf.Label, rdf.Text(r.label()))
		} else if r.shared != r.local {
			t.emit(r.shared, rdf.Label, rdf.Tagged(r.label(), "und")) // of no language, so that the firm's own name for itself wins
		}
	}
}

func (t *teller) place(party *record, code string) rdf.Term {
	if code == "" {
		return ""
	}
	local := t.placeOf(party, code)
	known := t.places[local]
	if known == nil {
		known = &site{}
		for _, stored := range t.load.stored(local, gs1GLN) {
			known.link, _ = gs1Number("414", stored.O.Value(), 13)
		}
		t.places[local] = known
	}
	name := rdf.IRI(cmp.Or(known.link, local.Value()))
	if !known.isTold {
		known.isTold = true
		t.emit(name, rdf.Label, rdf.Text(code))
		if party != nil && party != t.self {
			t.emit(local, rdf.Type, party.local) // so that a private mark on the party hides this name, which holds its own
		}
	}
	return name
}
