package logs

import (
	"slices"
	"strings"
)

// knownTypes are the words that systems have for each meaning, in plain letters. The numbers are SAP's.
var knownTypes = map[string]string{
	"received":           "101 105 received receipt receipts receive receiving goodsreceipt purchase purchasereceipt itemreceipt wareneingang",
	"received-reversal":  "102 106",
	"sent-back":          "122 161 purchasereturn returntovendor",
	"sent-back-reversal": "123 162",
	"used":               "201 261 543 used consumed consumption assemblyconsumption workorderissue verbrauch",
	"used-reversal":      "202 262 544",
	"made":               "131 531 made produced output assemblyoutput",
	"made-reversal":      "132 532",
	"converted":          "309 converted assemblybuild workordercompletion stockentry repack",
	"shipped":            "601 641 643 shipped shipment shipping sale salesshipment delivery deliveryorders deliverynote itemfulfillment itemfulfilment warenausgang versand",
	"shipped-reversal":   "602 642 644",
	"returned":           "651 653 655 657 returned return returns customerreturn salesreturn salesreturnreceipt retoure",
	"returned-reversal":  "652 654 656 658",
	"scrapped":           "551 553 555 scrapped scrap waste destroyed disposal writeoff ausschuss verschrottung",
	"scrapped-reversal":  "552 554 556",
	"counted":            "counted count cyclecount stockcount physicalcount stocktake inventur zählung",
	"emptied":            "emptied cleanout cleaned cleaning cip reinigung",
	"moved":              "301 311 moved transfer internaltransfers inventorytransfer bintransfer umlagerung",
	"ignore":             "321 322 343 344 701 702",
}

func knownMeaning(cell string) (m meaning, isKnown bool) {
	for name, words := range knownTypes {
		if slices.Contains(strings.Fields(words), plain(cell)) {
			return meaningOf(name)
		}
	}
	return m, false
}

// outerLocations are Odoo's names for what lies outside the stock, with what it means to come from there and to go there.
var outerLocations = map[string][2]string{
	"vendors": {"received", "sent-back"}, "suppliers": {"received", "sent-back"}, "customers": {"returned", "shipped"},
	"production": {"made", "used"}, "scrap": {"scrapped-reversal", "scrapped"}, "scrapped": {"scrapped-reversal", "scrapped"}, "inventoryadjustment": {"ignore", "ignore"},
}

// outerLocation knows "Partners/Vendors" and "Virtual Locations/Acme: Production", but not "WH/Production".
func outerLocation(name string) (meanings [2]string, isOuter bool) {
	top, _, hasPath := strings.Cut(name, "/")
	meanings, isOuter = outerLocations[plain(name[strings.LastIndexAny(name, "/:")+1:])]
	return meanings, isOuter && (!hasPath || slices.Contains([]string{"partners", "partnerlocations", "virtuallocations"}, plain(top)))
}
