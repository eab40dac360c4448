package logs

import (
	"cmp"
	"strings"

	"pets/internal/rdf"
)

// inWords says what a booking is taken to mean, for someone who checks it against the table.
func (b *booking) inWords() string {
	c := &b.cells
	after := func(word, text string) string {
		if text == "" {
			return ""
		}
		return word + text
	}
	party := cmp.Or(c[rolePartyName], c[roleParty])
	verb, rest := string(b.action), b.goodsInWords(ownGoods)
	switch b.action {
	case produced:
		verb, rest = "made", rest+after(", from ", b.goodsInWords(inputGoods))
	case received, returned:
		if rest += after(", from ", party); c[rolePartyLot] != c[roleLot] {
			rest += after(", whose lot is ", c[rolePartyLot])
		}
		rest += after(", into ", c[rolePlace])
	case shipped, sentBack:
		rest += after(", to ", party) + after(" at ", c[rolePartyPlace])
	case used, made:
		rest += after(", in order ", b.order())
	case moved:
		rest += after(", from ", c[roleFrom]) + after(", to ", c[roleTo])
	case emptied:
		rest = cmp.Or(c[roleLot], c[roleSerial], c[rolePlace], c[roleProduct])
	}
	switch {
	case b.isReversal && b.action != produced:
		verb = "reversal: not " + verb
		rest = strings.TrimPrefix(rest, "-")
	case b.action == returned:
		verb = "got back"
	case b.action == sentBack:
		verb = "sent back"
	}
	return dateInWords(b.time(roleDate)) + ": " + verb + " " + strings.TrimPrefix(rest, ", ")
}

func (b *booking) goodsInWords(roles goodsRoles) string {
	g := b.goodsIn(roles)
	var parts []string
	if name := cmp.Or(b.cells[roles.name], g.product); g.isCounted {
		parts = append(parts, strings.TrimSuffix(strings.TrimSpace(g.quantity.String()+" "+g.unit)+" of "+name, " of "))
	} else if name != "" {
		parts = append(parts, name)
	}
	if g.lot != "" {
		parts = append(parts, "lot "+g.lot)
	}
	if g.serial != "" {
		parts = append(parts, "serial "+g.serial)
	}
	if g.product != "" && g.lot+g.serial == "" {
		parts = append(parts, "with no lot")
	}
	return strings.Join(parts, ", ")
}

func dateInWords(date rdf.Term) string {
	switch moment, _ := spanOf(date); date.Datatype() {
	case rdf.XSDDate:
		return moment.Format("2 January 2006")
	case rdf.XSDDateTime:
		return moment.Format("2 January 2006, 15:04")
	default:
		return "no date"
	}
}
