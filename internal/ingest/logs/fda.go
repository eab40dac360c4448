package logs

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/width"

	"pets/internal/ingest/table"
)

// FDA's sortable spreadsheet (FSMA 204) is logs whose headings are known, and whose rows each say which firm they are of.

// fdaTab has a pattern for each role's heading, as fdaKey spells that.
type fdaTab struct {
	kind kind
	// action is set if it is not that of the kind.
	action   action
	headings map[role]string
}

const (
	fdaBusiness  = "businessname"
	fdaLot       = "traceabilitylotcode"
	fdaSource    = "locationdescriptionforthetraceabilitylotcodesource" + fdaBusiness
	fdaRecipient = "*subsequentrecipient" + fdaBusiness
	fdaFarm      = "*farmwherethefoodwasharvested" + fdaBusiness
	fdaCooler    = "*foodwascooled" + fdaBusiness
)

// fdaTabs are told by their date, and the business whose records they are.
var fdaTabs = []fdaTab{
	{shipments, "", map[role]string{
		roleDate: "shippingdate", roleLot: fdaLot, roleProduct: "productdescriptionproductname", roleQuantity: "quantity", roleUnit: "unitofmeasure",
		roleParty: fdaRecipient, roleFirm: "*youshippedthefood" + fdaBusiness, roleLotSource: fdaSource,
	}},
	{receipts, "", map[role]string{
		roleDate: "dateyoureceivedthefood", roleLot: fdaLot, roleProduct: "productdescriptionproductname", roleQuantity: "quantity", roleUnit: "unitofmeasure",
		roleParty: "*previoussource" + fdaBusiness, roleFirm: "*foodwasreceived" + fdaBusiness, roleLotSource: fdaSource,
	}},
	{production, "", map[role]string{
		roleDate: "transformationcompletiondate", roleLot: "new" + fdaLot + "*", roleProduct: "*producedthroughtransformationproductname",
		roleQuantity: "quantityofthefoodproduced*", roleUnit: "unitofmeasureforthefoodproduced*", roleFirm: "*youtransformedthefood" + fdaBusiness,
		roleInputLot: fdaLot + "for*", roleInputProduct: "*usedintransformationproductname",
		roleInputQuantity: "quantityofthefoodfrom*", roleInputUnit: "unitofmeasureforthefoodfrom*",
	}},
	{production, "", map[role]string{
		roleDate: "initialpackingdate", roleLot: fdaLot, roleProduct: "*packedfoodproductname",
		roleQuantity: "quantityof*packedfood", roleUnit: "unitofmeasureof*packedfood", roleFirm: "*initiallypackedthefood" + fdaBusiness,
		roleInputProduct: "commodityofthefoodreceived", roleInputQuantity: "quantityofthefoodreceived", roleInputUnit: "unitofmeasureofthefoodreceived",
	}},
	{production, "", map[role]string{
		roleDate: "landingdate", roleLot: fdaLot, roleProduct: "*packagedproductname", roleProductName: "speciesandor*",
		roleQuantity: "quantity", roleUnit: "unitofmeasure", roleFirm: "*landbasedreceiver" + fdaBusiness,
	}},
	{receipts, "", map[role]string{ // from a firm that is exempt
		roleDate: "receivedate", roleLot: fdaLot, roleProduct: "productdescriptionproductname", roleQuantity: "quantity", roleUnit: "unitofmeasure",
		roleParty: "*previoussource" + fdaBusiness, roleFirm: "*foodwasreceived" + fdaBusiness,
	}},
	{shipments, harvested, map[role]string{
		roleDate: "harvestdate", roleProduct: "commodity", roleQuantity: "quantity", roleUnit: "unitofmeasure", roleParty: fdaRecipient, roleFirm: fdaFarm,
	}},
	{shipments, cooled, map[role]string{
		roleDate: "coolingdate", roleProduct: "commodity", roleQuantity: "quantity", roleUnit: "unitofmeasure", roleParty: fdaRecipient, roleFirm: fdaCooler,
	}},
}

var bracketed = regexp.MustCompile(`\((?:[^()]|\([^()]*\))*\)`)

// fdaKey leaves the letters of a heading, without its explanations.
func fdaKey(heading string) string {
	return plain(bracketed.ReplaceAllString(width.Fold.String(heading), ""))
}

func (tab fdaTab) columnOf(r role, keys []string) int {
	return slices.IndexFunc(keys, func(key string) bool { return fitsPattern(tab.headings[r], key) })
}

func keysOf(headings []string) []string {
	keys := make([]string, len(headings))
	for i, heading := range headings {
		keys[i] = fdaKey(heading)
	}
	return keys
}

func fdaTabOf(headings []string) (tab fdaTab, isTab bool) {
	if !slices.ContainsFunc(headings, func(heading string) bool { return strings.Contains(strings.ToLower(heading), "location description") }) {
		return tab, false
	}
	keys := keysOf(headings)
	at := slices.IndexFunc(fdaTabs, func(tab fdaTab) bool {
		return tab.columnOf(roleDate, keys) >= 0 && tab.columnOf(roleFirm, keys) >= 0
	})
	return fdaTabs[max(at, 0)], at >= 0
}

// fdaMatch returns the entry for a table that is a tab of FDA's workbook.
func fdaMatch(raw table.Raw, settings *Settings) (m match, isTab bool, err error) {
	rows, score := raw.Headed(func(headings []string) int {
		if _, isTab := fdaTabOf(headings); isTab {
			return 1
		}
		return 0
	})
	if score == 0 {
		return m, false, nil
	}
	e := &entry{style: style{zone: time.UTC}, columns: map[role]column{}, isFDA: true}
	if settings != nil {
		e.style, e.topBase = settings.top, settings.top.base
	}
	tab, _ := fdaTabOf(rows.Headings())
	e.kind, e.dates, e.decimal, e.signed = tab.kind, monthFirst, '.', new(false)
	keys := keysOf(rows.Headings())
	for r := range roleCount {
		if column := tab.columnOf(r, keys); tab.headings[r] != "" && column >= 0 {
			e.columns[r] = columnAt(column)
		} else if tab.headings[r] != "" && r != roleLotSource {
			return m, true, rows.ErrorInHeader(fmt.Errorf("this tab of FDA's spreadsheet lacks its column for the %s: keep the template's headings", r))
		}
	}
	for r, key := range map[role]string{roleDocument: "referencedocumentnumber", roleDocumentType: "referencedocumenttype"} {
		if column := slices.Index(keys, key); column >= 0 {
			e.columns[r] = columnAt(column)
		}
	}
	return match{e, rows}, true, nil
}

func columnAt(index int) column { return column{headings: []string{strconv.Itoa(index + 1)}} }

// isFDANotes reports whether a sheet only explains the tabs beside it.
func isFDANotes(raw table.Raw) bool {
	return slices.Contains([]string{"Introduction", "Definitions", "About", "Gaps", "Notes"}, raw.Sheet()) && slices.ContainsFunc(raw.Sheets(), func(name string) bool {
		return slices.Contains([]string{"Shipping", "Receiving", "Transformation", "Harvesting", "Cooling", "Initial Packing", "First Land-Based Receiving"}, name)
	})
}

// warnIfIncomplete passes on what a workbook of PETS says of itself in its first row.
func warnIfIncomplete(raw table.Raw) {
	rows, score := raw.Headed(func(headings []string) int {
		if len(headings) > 1 && headings[0] == "complete" && headings[1] != "yes" {
			return 1
		}
		return 0
	})
	if score > 0 {
		rows.Warn(1, "", "this workbook was made of an incomplete report, so a recall in it may miss lots and customers: see its sheet Gaps")
	}
}
