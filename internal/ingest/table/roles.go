package table

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// role is what a column holds.
type role int

const (
	roleSubject role = iota
	rolePredicate
	roleObject
	roleDatatype
	roleLanguage
	roleParent
	roleChild
	roleLevel
	rolePart
	roleID
	roleQuantity
	roleUnit
	roleMaker
	roleLabel
	roleParentLabel
	// The columns of the roles below, and the maker's, are properties too.
	roleMakerName
	roleProduct
	roleParentProduct
	roleParentQuantity
	roleTotal
	roleReceiver
	roleValidFrom
	roleValidTo
	roleNotFitted
	roleFitted
	roleVersion
	roleCount
)

// headings has each role's name, and then its synonyms, the best first.
var headings = [roleCount][]string{
	roleSubject:     {"subject", "subj", "s"},
	rolePredicate:   {"predicate", "pred", "p"},
	roleObject:      {"object", "obj", "o"},
	roleDatatype:    {"datatype"},
	roleLanguage:    {"language", "lang"},
	roleParent:      {"parent", "output", "assembly", "parentassembly", "product", "finishedgood", "finishedproduct"},
	roleChild:       {"child", "input", "component", "ingredient", "rawmaterial", "part", "item"},
	roleLevel:       {"level", "bomlevel", "lvl", "indent", "indentlevel", "explosionlevel", "depth"},
	rolePart:        {"part", "component", "pn", "item", "material", "ingredient", "child", "sku", "article"},
	roleID:          {"id", "identifier", "iri", "uri", "sku", "partid", "itemid", "productid", "lotid", "batchid"},
	roleQuantity:    {"quantity", "qty", "quantityper", "qtyper", "quantityperassembly", "qtyperassembly", "quantityused", "qtyused", "amount", "count", "compqty"},
	roleUnit:        {"unit", "uom", "unitofmeasure", "um", "units", "unitofmeasurecode"},
	roleMaker:       {"maker", "manufacturer", "mfr", "supplier", "vendor"},
	roleLabel:       {"label", "rdfslabel", "name", "title", "description", "desc"},
	roleParentLabel: {"parent's label"},

	roleMakerName:      {"maker's name", "makername", "manufacturername", "mfrname", "suppliername", "vendorname"},
	roleProduct:        {"product"},
	roleParentProduct:  {"parent-product"},
	roleParentQuantity: {"parent-quantity", "batchsize", "batchqty", "batchquantity", "basequantity", "baseqty", "quantityproduced", "qtyproduced", "producedqty", "producedquantity"},
	roleTotal:          {"total", "totalqty", "totalquantity", "qtytotal", "quantitytotal", "extendedqty", "extendedquantity", "extqty", "cumulativeqty", "cumulativequantity", "rolledupqty", "explodedqty"},
	roleReceiver:       {"receiver", "tracereceiver", "customer", "customername", "consignee", "shippedto", "shipto", "shiptoparty", "soldto", "soldtoparty", "deliveredto", "client", "customerid", "customerno", "customernumber", "customercode"},
	roleValidFrom:      {"valid-from", "validfrom", "effectivefrom", "effectivedate", "effectivestartdate", "effectivitydate", "validfromdate", "startingdate"},
	roleValidTo:        {"valid-to", "validto", "validuntil", "validthrough", "effectiveto", "effectiveuntil", "effectiveenddate", "obsoletedate", "disabledate", "validtodate", "endingdate"},
	roleNotFitted:      {"not-fitted", "dnp", "dni", "dnf", "notfitted", "nofit", "donotpopulate", "donotplace", "donotfit", "donotinstall"},
	roleFitted:         {"fitted", "populate", "populated", "mounted"},
	roleVersion:        {"version", "bomversion", "bomrevision", "versioncode", "alternativebom", "altbom", "bom", "bomno", "bomid", "bomnumber", "variant"},
}

// lotWords head a column of lots or serials, and batchWords are those that are not for single pieces.
var (
	batchWords = []string{"lot", "lotnumber", "lotno", "lotid", "lotcode", "batch", "batchnumber", "batchno", "batchid", "batchcode", "lotnr",
		"lotserial", "lotserialnumber", "lotserialno", "seriallot", "seriallotnumber", "lotbatch", "batchlot", "lotbatchno", "batchlotno", "lotbatchnumber", "batchlotnumber"}
	lotWords = append(slices.Clip(batchWords), "serial", "serialnumber", "serialno", "sn")
)

// endings may follow the word for a thing, as in "Parent part no.". A lot is
// finer than a number, and a number is surer than a name.
var endings = append(slices.Clip(lotWords),
	"id", "number", "no", "nr", "num", "code", "sku", "pn", "partnumber", "partno", "partid", "itemnumber", "itemno", "itemid", "itemcode",
	"part", "item", "material", "", "name", "product", "productcode", "productid", "productname", "itemname", "partname")

// otherTripleHeaders count only as a whole, since each word has other uses.
var otherTripleHeaders = [][3]string{
	{"entity", "relation", "property"}, {"entity", "relation", "value"}, {"entity", "property", "value"}, {"entity", "attribute", "value"},
	{"subject", "relation", "object"}, {"subject", "property", "value"}, {"source", "relation", "target"}, {"head", "relation", "tail"},
}

func (r role) String() string { return headings[r][0] }

// triplePartCalled is for the header of triples, and for the names in XML.
func triplePartCalled(name string) (role, bool) {
	name = strings.TrimPrefix(name, "?")
	for r := range roleParent {
		if slices.ContainsFunc(headings[r], func(own string) bool { return strings.EqualFold(own, name) }) {
			return r, true
		}
	}
	return 0, false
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

func sameHeading(a, b string) bool {
	tidy := func(heading string) string { return norm.NFC.String(strings.Join(strings.Fields(heading), " ")) }
	return strings.EqualFold(tidy(a), tidy(b))
}

const unfit = math.MaxInt

// rank is low for a plain heading that fits the role well.
func (r role) rank(heading string) int {
	isThing := r == roleParent || r == roleChild || r == rolePart
	for i, word := range headings[r] {
		if rest, starts := strings.CutPrefix(heading, word); starts && isThing && slices.Contains(endings, rest) {
			return i*len(endings) + slices.Index(endings, rest)
		}
		if heading == word && (i > 0 || r != roleTotal && r != roleVersion) { // a bare "Total" is often money, and "Version" the child's
			return i
		}
	}
	return unfit
}

// rankBeside also takes a thing's word before the heading, as in "Component qty" and "Parent part name".
func (r role) rankBeside(thing role, heading string) int {
	best := r.rank(heading)
	for _, word := range headings[thing] {
		if rest, starts := strings.CutPrefix(heading, word); starts {
			best = min(best, r.rank(rest))
			for _, noun := range []string{"part", "item", "variant"} {
				best = min(best, r.rank(strings.TrimPrefix(rest, noun)))
			}
		}
	}
	return best
}

// isAbout reports whether a plain heading starts with a word for a thing.
func (r role) isAbout(heading string) bool {
	return slices.ContainsFunc(headings[r], func(word string) bool {
		return strings.HasPrefix(heading, word) && !strings.HasPrefix(heading, "production")
	})
}

// endsInOneOf reports whether a plain heading is one of some words, alone or after others.
func endsInOneOf(words []string, heading string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return strings.HasSuffix(heading, word) })
}

func isLotHeading(heading string) bool {
	return endsInOneOf(lotWords, heading) && !endsInOneOf([]string{"slot", "pilot", "nsn", "asn"}, heading)
}

func containsOneOf(words []string, heading string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(heading, word) })
}

// isHeadedBy leaves out the synonyms that a thing may well be called, such as "Assembly".
func (r role) isHeadedBy(heading string) bool {
	return heading == r.String() || (r == roleQuantity || r == roleLevel) && r.rank(heading) != unfit || productOf[r] != 0 && slices.Contains(lotWords, heading)
}
