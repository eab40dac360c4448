package epcis

import (
	"cmp"
	"crypto/sha256"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"pets/internal/rdf"
	"pets/internal/rdf/gs1"
)

// namespaceLot holds the lots of serials that have a firm's own names.
const namespaceLot = "urn:pets:lot:"

var (
	// lotField is the name of a field that holds a lot number, in whatever namespace.
	lotField = regexp.MustCompile(`(?i)^(has|item|product)?_?(lot|batch)([_-]?(or)?[_-]?(lot|batch))?[_-]?(number|num|no|nr|code|id)?$`)
	// lotURN is how GDST and IBM Food Trust name a lot or serial without a GS1 prefix.
	lotURN = regexp.MustCompile(`^(urn:(?:gdst|ibm):[^:]+:product):(lot:class|serial:obj):([^.]+\.[^.]+)\..`)
)

// lotNumbersOf returns the lot that an event gives to the things that it makes or sees.
func lotNumbersOf(event *node) []string {
	if ilmd := event.child("ilmd"); ilmd != nil {
		if numbers := lotNumbersIn(ilmd.children); len(numbers) > 0 {
			return numbers
		}
	}
	return lotNumbersIn(slices.DeleteFunc(slices.Clone(event.children), func(n *node) bool { return fieldOf(n.name, eventFields) != nil }))
}

// lotNumbersIn takes the outermost fields that hold one, and the standard's before any other.
func lotNumbersIn(fields []*node) (numbers []string) {
	var inner []*node
	for _, n := range fields {
		switch {
		case n.text != "" && n.local == "lotNumber" && unifyMDA(n.space) == namespaceMDA:
			return []string{n.text}
		case n.text != "" && strings.ContainsAny(n.local, "LlBb") && !n.is("epcClass") && lotField.MatchString(n.local):
			numbers = append(numbers, n.text)
		case n.child("id") == nil: // or else it describes another thing
			inner = append(inner, n.children...)
		}
	}
	if len(numbers) == 0 && len(inner) > 0 {
		return lotNumbersIn(inner)
	}
	return numbers
}

// tellThing tells a thing's product, lot and near twin, as an event or master data gives them.
// It returns the thing: a product that comes with one lot number is that lot.
func (d *document) tellThing(event rdf.Term, named *node, lotNumbers []string) rdf.Term {
	thing, lots := d.nameTerm(named), lotsOf(named, lotNumbers)
	if gs1.IsProduct(named.text) && len(lots) == 1 {
		d.emit(iri(lots[0]), rdf.Product, thing)
		return iri(lots[0])
	}
	d.tellProduct(thing, named.text)
	if named.gs1 != nil && named.gs1.Mended != "" {
		d.emit(thing, rdf.NearTwin, iri(named.gs1.Mended))
	}
	if gs1.IsProduct(named.text) {
		return thing
	}
	for _, name := range lots {
		lot, from := iri(name), thing
		if event != "" {
			key := sha256.Sum256([]byte(lot))
			from = rdf.Part(event, key[:partKeySize])
			d.emit(thing, rdf.Lot, from)
		}
		if d.lastLot == [2]rdf.Term{from, lot} {
			continue // an event's serials mostly share one
		}
		d.lastLot = [2]rdf.Term{from, lot}
		d.emit(from, rdf.Lot, lot)
		d.emit(lot, rdf.Type, rdf.LotWithSerials)
		d.tellProduct(lot, name)
	}
	return thing
}

func (d *document) tellProduct(thing rdf.Term, name string) {
	if product, found := gs1.Product(name); found {
		d.emit(thing, rdf.Product, iri(product))
	} else if parts := partsOfURN(name); parts != nil {
		d.emit(thing, rdf.Product, iri(parts[1]+":class:"+parts[3]))
	}
}

func partsOfURN(name string) []string {
	if !strings.HasPrefix(name, "urn:") {
		return nil
	}
	return lotURN.FindStringSubmatch(name)
}

// lotsOf names a thing's lots. The one in its own identifier outranks those of its event.
func lotsOf(named *node, numbers []string) (lots []string) {
	if named.gs1 != nil && named.gs1.Lot != "" {
		return []string{named.gs1.Lot}
	}
	for _, number := range numbers {
		if lot := lotOf(named, number); lot != "" {
			lots = append(lots, lot)
		}
	}
	return lots
}

// lotOf returns "" for what is in no lot: a pallet, a crate, or a lot itself.
func lotOf(named *node, number string) string {
	if strings.HasPrefix(named.text, "https://id.gs1.org/") {
		lot, _ := gs1.Lot(named.text, number)
		return lot
	}
	switch parts := partsOfURN(named.text); {
	case parts != nil && parts[2] == "serial:obj":
		return parts[1] + ":lot:class:" + parts[3] + "." + number
	case parts != nil, named.is("epcClass"), named.is("parentID"), strings.HasSuffix(named.text, number):
		return ""
	default:
		// The rest of a serial's name is all that tells its firm and product.
		series := named.text[:strings.LastIndexAny(named.text, "/:#")+1]
		return namespaceLot + cmp.Or(strings.TrimRight(series, "/:#"), "-") + "/" + url.PathEscape(number)
	}
}
