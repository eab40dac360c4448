package logs

import (
	"errors"
	"slices"
	"strings"
	"sync"
	"unicode"

	"pets/internal/ingest/table"
)

// side is whose a column is, by the words around its heading.
type side int

const (
	ownSide side = iota
	inputSide
	supplierSide
	customerSide
)

// sense is what a heading may mean. A low rank is a good fit.
type sense struct {
	role role
	side side
	rank int
}

// goodsHeadings may have a side's word before or after them. Each list has the best first, in plain letters.
//
//nolint:misspell // they are in several languages
var goodsHeadings = map[role]string{
	roleProduct: "itemno itemnumber itemcode materialnumber materialno materialcode productcode productnumber productno productid itemid partnumber partno sku internalreference " +
		"artikelnummer artikelnr materialnummer material item product article artikel produkt produit producto artículo part code no number",
	roleProductName: "productname itemname materialname materialdescription productdescription itemdescription description materialkurztext bezeichnung artikelbezeichnung désignation descripción displayname",
	roleGTIN:        "gtin gtin14 gtin13 ean eanupc upc barcode",
	roleLot: "lot lotnumber lotno lotcode lotid lotnr batch batchnumber batchno batchcode batchid traceabilitylotcode lotserialnumber lotserialno lotserial seriallotnumber seriallotnumbers " +
		"lotbatch batchlot lotbatchno batchlotno lotbatchnumber lotbatchcode inventorynumber inventorydetailnumber charge chargennummer chargennr los numérodelot nlot lote númerodelote lotto",
	roleSerial:   "serial serialnumber serialno serialnumbers sn seriennummer",
	roleQuantity: "quantity qty quantitydone donequantity done actualqty actualquantity qtyinunitofentry qtyinunofentry quantityinunitofentry netweight weight cases menge quantité qté cantidad",
	roleUnit: "unit uom units unitofmeasure baseunitofmeasure unitofmeasurecode stockuom baseunit bun unitofentry eun um " +
		"einheit mengeneinheit basismengeneinheit me unité unidad",
}

// sideWords stand before or after such a heading.
//
//nolint:misspell // they are in several languages
var sideWords = [...]string{
	ownSide: "output finished finishedgood finishedgoods finishedproduct fg produced production product item material parent assembly our internal received shipped delivered delivery " +
		"fertig produktions hergestellte",
	inputSide:    "input component components ingredient rawmaterial raw rm consumed used issued komponente komponenten zutat zutaten rohstoff einsatz composant ingrédient componente ingrediente",
	supplierSide: "supplier suppliers vendor vendors manufacturer lieferant lieferanten fournisseur proveedor",
	customerSide: "customer customers kunde kunden client cliente",
}

// wholeHeadings have no side's word, or mean something else with one.
var wholeHeadings = []struct {
	role     role
	side     side
	headings string
}{
	{roleDate, ownSide, "postingdate pstngdate buchungsdatum datefinished finisheddate enddate completiondate productiondate dateproduced manufacturingdate transactiondate movementdate " +
		"effectivedate dateoftransfer date datetime timestamp datum fecha"},
	{roleDate, supplierSide, "receiptdate receiveddate datereceived receivingdate receivedate eingangsdatum wareneingangsdatum datederéception fechaderecepción"},
	{roleDate, customerSide, "actualgoodsissuedate goodsissuedate shipdate shippingdate shipmentdate dateshipped shippeddate dispatchdate versanddatum datedexpédition fechadeenvío"},
	{roleDate, ownSide, "deliverydate lieferdatum datedelivraison documentdate"},
	{roleStarted, ownSide, "datestarted startdate started starttime actualstartdate start"},
	{roleRemoved, ownSide, "removed dateremoved removedon removaldate"},
	{roleType, ownSide, "movementtype mvt bewegungsart bwa entrytype transactiontype vouchertype operationtype type documenttype reason activity vorgang art tipo"},
	{roleOrder, ownSide, "manufacturingorder productionorder processorder workorder prodorderno productionorderno workorderno workordernumber batchrecord mo wo " +
		"fertigungsauftrag prozessauftrag ordredefabrication ordendefabricación orderno ordernumber order auftrag"},
	{roleDocument, customerSide, "deliverynote deliverynoteno deliveryno deliverynumber delivery shipmentno shipment lieferschein lieferscheinnr lieferung bondelivraison albarán"},
	{roleDocument, ownSide, "billoflading bol documentnumber documentno document voucher voucherno"},
	{roleDocument, supplierSide, "purchaseorder ponumber pono po bestellung"},
	{roleDocument, ownSide, "reference referenceno referencenumber invoice invoiceno invoicenumber salesorder materialdocument matdoc materialbeleg belegnummer beleg belegnr"},
	{rolePlace, ownSide, "storagelocation sloc lagerort locationcode location warehouse bin silo tank site lager emplacement almacén"},
	{roleParty, supplierSide, "vendorno vendornumber vendorid vendorcode supplierno suppliernumber supplierid suppliercode vendor supplier receivedfrom lieferant kreditor fournisseur proveedor"},
	{roleParty, customerSide, "customerno customernumber customerid customercode customer soldtoparty soldto shippedto consignee client kunde debitor cliente"},
	{roleParty, ownSide, "party partner contact entity sourceno"},
	{rolePartyName, supplierSide, "vendorname suppliername nameofvendor lieferantenname"},
	{rolePartyName, customerSide, "customername soldtoname kundenname"},
	{rolePartyName, ownSide, "partyname partnername"},
	{rolePartyPlace, customerSide, "shipto shiptoparty shiptoname shiptolocation shiptocode deliveryaddress shippingaddress warenempfänger"},
	{rolePartyPlace, supplierSide, "shipfrom shipfromlocation"},
	{roleContainer, ownSide, "palletid pallet palletno sscc container containerno handlingunit licenseplate palette"},
	{roleInputProduct, inputSide, "component components ingredient rawmaterial input komponente zutat rohstoff composant ingrédient componente ingrediente"},
	{roleInputQuantity, inputSide, "consumed used verbrauch"},
	{roleQuantity, ownSide, "produced yield batchsize"},
	{roleProduct, ownSide, "finishedgood finishedproduct output assembly"},
	{roleFrom, ownSide, "from sourcelocation fromlocation fromtank fromsilo fromvessel source von"},
	{roleTo, ownSide, "to destinationlocation tolocation totank tosilo tovessel destination nach"},
	{roleName, ownSide, "name companyname businessname"},
	{roleGLN, ownSide, "gln"},
	{rolePhone, ownSide, "phone phoneno phonenumber telephone telefon"},
	{roleEmail, ownSide, "email"},
	{roleAddress, ownSide, "address street streetaddress address1 straße"},
	{roleCity, ownSide, "city town ort"},
	{roleState, ownSide, "state region province county"},
	{rolePostalCode, ownSide, "postalcode postcode zip zipcode plz"},
	{roleCountry, ownSide, "country countrycode countryregioncode land"},
	{roleBrand, ownSide, "brand brandname"},
	{roleCommodity, ownSide, "commodity"},
	{roleVariety, ownSide, "variety"},
	{rolePackSize, ownSide, "packsize packagingsize"},
	{rolePackStyle, ownSide, "packstyle packagingstyle"},
}

// plain keeps the letters and digits of a heading, in lower case, up to any bracket.
func plain(heading string) string {
	heading, _, _ = strings.Cut(strings.ReplaceAll(heading, "[", "("), "(")
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, heading)
}

// senses has all the headings that are known. It is made when first needed, since most programs read no table.
var senses = sync.OnceValue(func() map[string]sense {
	all := map[string]sense{}
	add := func(heading string, s sense) {
		if _, isTaken := all[heading]; !isTaken {
			all[heading] = s
		}
	}
	rank := 0
	for _, list := range wholeHeadings {
		for heading := range strings.FieldsSeq(list.headings) {
			rank++
			add(heading, sense{list.role, list.side, rank})
		}
	}
	for _, affixed := range []bool{false, true} {
		for r := roleProduct; r <= roleUnit; r++ {
			for i, heading := range strings.Fields(goodsHeadings[r]) {
				if !affixed && !slices.Contains([]string{"code", "no", "number"}, heading) {
					add(heading, sense{r, ownSide, 2*i + 1})
				}
				for s, words := range sideWords {
					for word := range strings.FieldsSeq(words) {
						if own, has := roleOnSide(r, side(s)); has && affixed {
							add(word+heading, sense{own, side(s), 2 * i})
							add(heading+word, sense{own, side(s), 2 * i})
						}
					}
				}
			}
		}
	}
	for word := range strings.FieldsSeq(sideWords[inputSide]) {
		add(word+"name", sense{roleInputProductName, inputSide, 0})
	}
	return all
})

func roleOnSide(r role, s side) (own role, has bool) {
	switch {
	case s == ownSide:
		return r, true
	case s == inputSide:
		return r - roleProduct + roleInputProduct, true
	case r == roleProduct:
		return rolePartyProduct, true
	default:
		return rolePartyLot, r == roleLot && s == supplierSide
	}
}

// senseOf also knows a heading by its first part, as in "Output batch / traceability lot code".
func senseOf(heading string) (s sense, isKnown bool) {
	if s, isKnown = senses()[plain(heading)]; !isKnown && strings.Contains(heading, " / ") {
		first, _, _ := strings.Cut(heading, " / ")
		s, isKnown = senses()[plain(first)]
	}
	return s, isKnown
}

func countKnown(headings []string) (count int) {
	for _, heading := range headings {
		if _, isKnown := senseOf(heading); isKnown {
			count++
		}
	}
	return count
}

var errLooksLikeLog = errors.New("this table looks like a log of receipts, production, shipments or stock movements, and " + FileName +
	" has no entry for it: pets map FILE... writes one. To read it as a bill of materials or a list all the same, name its columns with --map")

// looksLikeLog refuses a table that has dated quantities of lots, and a party, an order or a type of movement.
// It spares a list of things and a table of links with no orders, which are read as they mean.
func looksLikeLog(raw table.Raw) error {
	rows, _ := raw.Headed(countKnown)
	var has [roleCount]bool
	for _, heading := range rows.Headings() {
		if s, isKnown := senseOf(heading); isKnown {
			has[s.role] = true
		}
	}
	hasAny := func(roles ...role) bool { return slices.ContainsFunc(roles, func(r role) bool { return has[r] }) }
	isList := slices.ContainsFunc(rows.Headings(), func(heading string) bool {
		return slices.Contains([]string{"id", "identifier", "iri", "uri", "lotid", "batchid", "subject", "level"}, plain(heading))
	})
	isBill := hasAny(roleInputProduct, roleInputLot, roleInputSerial) && !has[roleOrder]
	if has[roleDate] && hasAny(roleLot, roleSerial, rolePartyLot) && hasAny(roleQuantity, roleInputQuantity) && hasAny(roleParty, rolePartyName, roleOrder, roleType, roleFrom) && !isList && !isBill {
		return rows.ErrorInHeader(errLooksLikeLog)
	}
	return nil
}
