package cases

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"pets/internal/query/report"
	"pets/internal/query/report/events"
	"pets/internal/rdf"
)

// What the master data says of a party.
const (
	emailOf rdf.Term = "<https://gs1.org/voc/email>"
	phoneOf rdf.Term = "<https://gs1.org/voc/telephone>"
)

// receivers sorts the deliveries that left this firm by whom they went to.
type receivers struct {
	*ownRecall
	isTaken map[string]bool
	// self has the names that the records give this firm.
	self []events.Name
	lots map[rdf.Term]*Delivery // by serial
}

func (r *receivers) take(ctx context.Context, all []report.Consignment, doubt Doubt) error {
	var outgoing []report.Consignment
	for _, c := range all {
		sender, err := r.PartnerOf(ctx, c.From)
		switch {
		case err != nil:
			return err
		case sender != "": // a partner's own deliveries are for it to tell of, though its records be here
			if c.Received != nil {
				r.learnSelf(c.To)
			}
		case c.Sent != nil:
			r.learnSelf(c.Sent.RecordedBy)
			fallthrough
		default:
			outgoing = append(outgoing, r.byLot(c)...)
		}
	}
	twins := map[string]int{}
	for _, c := range outgoing {
		d := deliveryOf(c)
		if twins[d.ID]++; twins[d.ID] > 1 {
			d.ID += fmt.Sprint("-", twins[d.ID])
		}
		if d.Doubt = doubt; r.isTaken[d.ID] || c.IsOfOtherTrip && doubt != OtherTrip || c.From.Is(c.To) {
			continue
		}
		partner, err := r.PartnerOf(ctx, c.To)
		if err != nil {
			return err
		} else if partner == "" && (r.isSelf(c.To) || c.Sent == nil && !r.isSelf(c.From)) {
			continue // it came here
		}
		// A return that undoes no known delivery most likely undoes one whose notice is yet to come.
		if role := r.desk.Access().RoleOf(partner); c.Sent != nil && c.Sent.IsReturn() && role != nil && role.Supplier {
			d.Doubt = cmp.Or(d.Doubt, NoReceipt)
		}
		l, err := r.lineOf(ctx, c.To, partner)
		if err != nil {
			return err
		}
		r.isTaken[d.ID], l.Due = true, append(l.Due, d)
	}
	return nil
}

// byLot parts serials by the lots that the notices give them. Only its maker's data has a serial's lot.
func (r *receivers) byLot(c report.Consignment) (parts []report.Consignment) {
	if c.Code != "" || len(c.Serials) == 0 || !c.Quantity.Equals(pieces(len(c.Serials))) {
		return []report.Consignment{c}
	}
	if r.lots == nil {
		r.lots = map[rdf.Term]*Delivery{}
		for i, d := range r.arrivals {
			for _, serial := range d.Serials {
				r.lots[serial] = &r.arrivals[i]
			}
		}
	}
	places, returned, isSerial := map[rdf.Term]int{}, c.Returned, setOf(c.Serials)
	for _, serial := range c.Serials {
		lot := c.Lot
		if arrival := r.lots[serial]; arrival != nil && arrival.Node != c.Node && report.HasBarCode(arrival.Node) {
			lot.Node, lot.Code = arrival.Node, arrival.Lot
		}
		if _, isKnown := places[lot.Node]; !isKnown {
			part := c
			part.Lot, part.Serials = lot, nil
			places[lot.Node], parts = len(parts), append(parts, part)
		}
		parts[places[lot.Node]].Serials = append(parts[places[lot.Node]].Serials, serial)
	}
	for i := range parts {
		part, isOwn := &parts[i], setOf(parts[i].Serials)
		part.Packings = slices.DeleteFunc(slices.Clone(c.Packings), func(p report.Packing) bool { return isSerial[p.Child] && !isOwn[p.Child] })
		part.Quantity, part.Returned = pieces(len(part.Serials)), returned
		if order, compares := returned.Compare(part.Quantity); compares && order > 0 {
			part.Returned = part.Quantity
		}
		returned = returned.Minus(part.Returned)
	}
	return parts
}

func pieces(count int) events.Quantity {
	return events.Quantity{Number: decimal.NewFromInt(int64(count)), IsKnown: true}
}

func (r *receivers) learnSelf(name events.Name) {
	if name.Label != "" && !r.isSelf(name) {
		r.self = append(r.self, name)
	}
}

func (r *receivers) isSelf(name events.Name) bool {
	return strings.EqualFold(name.Label, r.desk.Name) || slices.ContainsFunc(r.self, name.Is)
}

func (r *receivers) lineOf(ctx context.Context, party events.Name, partner string) (*line, error) {
	if role := r.desk.Access().RoleOf(partner); role == nil || !role.Customer {
		partner = ""
	}
	l := find(r.lines, func(l *line) bool {
		return l.Partner == partner && (partner != "" || l.Party.Is(party) || l.Party.Key() == party.Key())
	})
	if l != nil {
		return l, nil
	}
	l = &line{Party: party, Partner: partner}
	r.lines = append(r.lines, l)
	for predicate, text := range map[rdf.Term]*string{emailOf: &l.Email, phoneOf: &l.Phone} {
		if !party.Node.IsIRI() {
			break
		}
		found, err := r.Catalog().Match(ctx, rdf.Triple{S: party.Node, P: predicate}, 0)
		if err != nil {
			return nil, err
		}
		for _, t := range found {
			*text = min(cmp.Or(*text, t.O.Value()), t.O.Value())
		}
	}
	return l, nil
}
