package logs

import (
	"regexp"
	"slices"
	"strings"
)

// role is what a column holds.
type role int

const (
	roleDate role = iota
	roleType
	roleOrder
	roleDocument
	roleDocumentType
	roleProduct
	roleProductName
	roleGTIN
	roleLot
	roleSerial
	roleQuantity
	roleUnit
	rolePlace
	roleParty
	rolePartyName
	rolePartyLot
	rolePartyProduct
	rolePartyPlace
	roleContainer
	roleStarted
	roleInputProduct
	roleInputProductName
	roleInputGTIN
	roleInputLot
	roleInputSerial
	roleInputQuantity
	roleInputUnit
	roleRemoved
	roleFrom
	roleTo
	// Only the rows of FDA's spreadsheet say whose they are, and who gave a lot its code.
	roleFirm
	roleLotSource
	roleLotSourcePlace
	// The roles below are those of master data.
	roleName
	roleGLN
	rolePhone
	roleEmail
	roleAddress
	roleCity
	roleState
	rolePostalCode
	roleCountry
	roleBrand
	roleCommodity
	roleVariety
	rolePackSize
	rolePackStyle
	roleCount
)

var roleNames = [roleCount]string{
	"date", "type", "order", "document", "document-type", "product", "product-name", "gtin", "lot", "serial", "quantity", "unit", "place",
	"party", "party-name", "party-lot", "party-product", "party-place", "container",
	"started", "input-product", "input-product-name", "input-gtin", "input-lot", "input-serial", "input-quantity", "input-unit", "removed",
	"from", "to", "firm", "lot-source", "lot-source-place",
	"name", "gln", "phone", "email", "address", "city", "state", "postal-code", "country", "brand", "commodity", "variety", "pack-size", "pack-style",
}

func (r role) String() string { return roleNames[r] }

func rolesFrom(first, last role) (roles []role) {
	for r := first; r <= last; r++ {
		roles = append(roles, r)
	}
	return roles
}

// goodsRoles are those that say which goods a row is about, and how much.
type goodsRoles struct{ product, name, gtin, lot, serial, quantity, unit role }

var (
	ownGoods   = goodsRoles{roleProduct, roleProductName, roleGTIN, roleLot, roleSerial, roleQuantity, roleUnit}
	inputGoods = goodsRoles{roleInputProduct, roleInputProductName, roleInputGTIN, roleInputLot, roleInputSerial, roleInputQuantity, roleInputUnit}
)

// kind is what the rows of a table say.
type kind string

const (
	receipts   kind = "receipts"
	production kind = "production"
	shipments  kind = "shipments"
	transfers  kind = "transfers"
	movements  kind = "movements"
	parties    kind = "parties"
	products   kind = "products"
	links      kind = "links"
	indented   kind = "indented"
	ignore     kind = "ignore"
)

var kinds = []kind{receipts, production, shipments, transfers, movements, parties, products, links, indented, ignore}

func (k kind) isOfEvents() bool { return slices.Index(kinds, k) <= slices.Index(kinds, movements) }
func (k kind) isBill() bool     { return k == links || k == indented }

var commonRoles = append(rolesFrom(roleDocument, rolePlace), roleDate)

// rolesOf lists the roles that each kind may have.
var rolesOf = map[kind][]role{
	receipts:   slices.Concat(commonRoles, rolesFrom(roleParty, roleContainer), []role{roleOrder}),
	production: slices.Concat(commonRoles, rolesFrom(roleStarted, roleRemoved), []role{roleOrder}),
	shipments:  slices.Concat(commonRoles, []role{roleParty, rolePartyName, rolePartyProduct, rolePartyPlace, roleContainer, roleOrder}),
	transfers:  slices.Concat(commonRoles, []role{roleFrom, roleTo, roleStarted}),
	movements:  rolesFrom(roleDate, roleTo),
	parties:    append(rolesFrom(roleName, roleCountry), roleParty, rolePlace),
	products:   append(rolesFrom(roleBrand, rolePackStyle), roleProduct, roleName, roleGTIN),
}

var anyGoods = []role{roleProduct, roleProductName, roleGTIN, roleLot, roleSerial}

// needsOf has lists of roles, of each of which a kind needs one.
var needsOf = map[kind][][]role{
	receipts:   {anyGoods},
	production: {anyGoods},
	shipments:  {anyGoods},
	transfers:  {{roleFrom}, {roleTo}},
	movements:  {{roleType}, append(slices.Clip(anyGoods), rolePlace)},
	parties:    {{roleParty, roleName, rolePlace}},
	products:   {{roleProduct, roleName}},
}

// action is what happened to the goods of a row.
type action string

const (
	received action = "received"
	used     action = "used"
	made     action = "made"
	shipped  action = "shipped"
	returned action = "returned"
	scrapped action = "scrapped"
	counted  action = "counted"
	emptied  action = "emptied"
	moved    action = "moved"
	// sentBack is to a supplier. Unlike a receipt's reversal, it leaves the goods in stock until its date.
	sentBack action = "sent-back"
	// converted is used if it is negative, and else made.
	converted action = "converted"
	ignored   action = "ignore"
	// produced is a row of a production log: an output, which other rows may repeat, and one input.
	produced action = "produced"
	// Only FDA's spreadsheet tells of these.
	harvested action = "harvested"
	cooled    action = "cooled"
)

var (
	actions  = []action{received, used, made, shipped, returned, sentBack, scrapped, counted, emptied, moved, converted, ignored}
	actionOf = map[kind]action{receipts: received, production: produced, shipments: shipped, transfers: moved}
)

// meaning is what a word in the column of types stands for.
type meaning struct {
	action     action
	isReversal bool
}

var reversalWord = regexp.MustCompile(`^(?:(?:reversal[ _-]of|revers(?:al|ed|e)|undo)[ _-]|un-?|-)(\w+)$|^([\w-]+)[ _-]revers(?:al|ed)$`)

func meaningOf(word string) (m meaning, isKnown bool) {
	word = strings.ToLower(word)
	if found := reversalWord.FindStringSubmatch(word); found != nil {
		word, m.isReversal = found[1]+found[2], true
	}
	m.action = action(word)
	return m, slices.Contains(actions, m.action) && (!m.isReversal || !slices.Contains([]action{emptied, converted, ignored}, m.action))
}

func (m meaning) spelt() string {
	if m.isReversal {
		return string(m.action) + "-reversal"
	}
	return string(m.action)
}

func listOf[Item any](items []Item, name func(Item) string) string {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = name(item)
	}
	return strings.Join(names, ", ")
}

func word[Word ~string](w Word) string { return string(w) }

func usedOrMade(isNegative bool) action {
	if isNegative {
		return used
	}
	return made
}
