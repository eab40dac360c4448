package logs_test

import (
	"cmp"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"pets/internal/rdf"
)

// The headings are a part of those of FDA's template of September 2024, with some of their explanations.
var fdaHeadings = map[string][]string{
	"Shipping": {
		"Traceability Lot Code\n\n(The Traceability Lot Code assigned to the food)", "Quantity\n\n(e.g., 6, 25)", "Unit of Measure", "Product Description - \nProduct Name",
		"Location Description for the Immediate Subsequent Recipient (other than a transporter) - \nBusiness Name",
		"Location Description for the Location from which you Shipped the Food - \nBusiness Name", "Shipping Date\n(mm/dd/yyyy)",
		"Location Description for the Location from which you Shipped the Food  - \nPhone Number",
		"Traceability Lot Code Source Reference (may be provided instead)\n\n(Shareable reference (e.g., URL, FDA FFRN) to pass along)",
	},
	"Receiving": {
		"Traceability Lot Code", "Quantity", "Unit of Measure", "Product Description - \nProduct Name",
		"Location Description for the Immediate Previous Source (other than a transporter) - \nBusiness Name",
		"Location Description for where the Food was Received - \nBusiness Name", "Date you Received the Food\n(mm/dd/yyyy)",
	},
	"Transformation": {
		"Traceability Lot Code for the FTL Food used in Transformation (if applicable)",
		"Product Description for the Incoming FTL Food used in Transformation (if applicable) - \nProduct Name",
		"Quantity of the food from this traceability lot that was used in the transformation (if applicable)",
		"Unit of measure for the food from this traceability lot that was used in the transformation (if applicable)",
		"New Traceability Lot Code you assigned to the Food Produced Through Transformation",
		"Location Description for where you Transformed the Food (i.e., the Traceability Lot Code Source) - \nBusiness Name", "Transformation Completion Date\n(mm/dd/yyyy)",
		"Product Description for the Food Produced through Transformation - \nProduct Name", "Quantity of the Food Produced through Transformation",
		"Unit of Measure for the Food Produced through Transformation", "Reference Document Number\n\n(e.g., WO-719-2043)",
	},
	"Initial Packing": {
		"Commodity of the food received", "Receive Date", "Quantity of the food received", "Unit of Measure of the food received", "Traceability Lot Code",
		"Product Description of the Packed Food - \nProduct Name", "Quantity of Packed Food", "Unit of Measure of Packed Food",
		"Location Description for where you Initially Packed the Food (i.e., the Traceability Lot Code Source) - \nBusiness Name", "Initial Packing Date",
		"Location Description for the Farm where the Food was Harvested - \nBusiness Name", "For Produce, the Name of the Field or Other Growing Area from which the Food was Harvested",
		"Harvesting Date\n(mm/dd/yyyy)", "Location Description for where the Food was Cooled (if applicable) - \nBusiness Name", "Cooling Date (if applicable)\n(mm/dd/yyyy)",
	},
	"First Land-Based Receiving": {
		"Traceability Lot Code \n(you assigned)", "Species and/or Acceptable Market Name, If the Food is Unpackaged", "Product Description, If the Food is Packaged - \nProduct Name",
		"Quantity", "Unit of Measure", "Location Description for the First Land-Based Receiver (i.e., the Traceability Lot Code Source) - \nBusiness Name", "Landing Date",
	},
	"Harvesting": {
		"Location Description for the Immediate Subsequent Recipient (other than a transporter) - \nBusiness Name ", "Commodity\n\n(e.g., Melon)", "Quantity ", "Unit of Measure",
		"Location Description for the Farm where the Food was Harvested - \nBusiness Name",
		"For produce, the name of the field or other growing area from which the food was harvested (which must correspond to the name used by the grower)", "Harvest Date\n(mm/dd/yyyy)",
	},
	"Gaps": {"id", "missing"},
}

// fdaWorkbook takes rows that start with their tab, with | between the cells.
func fdaWorkbook(t *testing.T, rows ...string) string {
	t.Helper()
	book, lines := excelize.NewFile(), map[string]int{}
	var err error
	for _, row := range rows {
		cells := strings.Split(row, "|")
		tab, headings := cells[0], fdaHeadings[cells[0]]
		_, _ = book.NewSheet(tab)
		lines[tab]++
		at, _ := excelize.CoordinatesToCellName(1, lines[tab]+1)
		err = cmp.Or(err, book.SetSheetRow(tab, "A1", &headings), book.SetSheetRow(tab, at, new(cells[1:])))
	}
	content, written := book.WriteToBuffer()
	if err != nil || written != nil {
		t.Fatal(err, written)
	}
	return content.String()
}

func TestALotCodeIsFreeText(t *testing.T) {
	const lot = "09521001000017/10/B7"
	for code, want := range map[string]string{
		"GTIN: 09521001000017 + Lot: B7": lot, "(01)09521001000017(10)B7": lot, "EAN - 09521001000017 Lot - B7": lot, "EAN:09521001000017, LOT:B7": lot,
		"GTIN-09521001000017 BATCH-B7": lot, "9521001000017 + B7": lot, "ITEM+LOT: 9521001000017+B7": lot, "GTIN and Lot: 9521001000017 B7": lot, "CASE UPC: 09521001000017 LOT#: B7": lot,
		"Herbs Item# 20398 + Lot# B7": "Bun:B7", "PLU: 4062 Lot: B7": "Bun:B7", "GTIN: 09521001000018 + Lot: B7": "Bun:B7",
		"PILOT-7": "Bun:PILOT-7", "LOT-7": "Bun:LOT-7", "Plot 2, 12/01": "Bun:Plot%202%2C%2012%2F01", "0007": "Bun:0007",
	} {
		g := load(t, files{"logs.yaml": "base: " + base, "a.xlsx": fdaWorkbook(t, "Shipping|"+code+"|4|cases|Bun|Deli|n/a|11/05/2026")})
		same(t, code, g.events(), "shipping 05Z "+want+" 4 cases Deli")
	}
}

func TestFDAsWorkbookIsReadWithNoEntry(t *testing.T) {
	g := load(t, files{"logs.yaml": "base: " + base, "a.xlsx": fdaWorkbook(t,
		"Gaps|B1|phone",
		"Initial Packing|Peanuts|11/01/2026|9|bins|P7|Shelled nuts|80|bags|Farm|11/01/2026",
		"First Land-Based Receiving|T1|Tuna|n/a (Unpackaged)|5|kg|Dock|11/01/2026",
		"Transformation|P7|Shelled nuts|80|bags|M7|Nutco|11/02/2026|N-1|900|kg|W1",
		"Shipping|M7|900|kg|N-1|Bakery|Nutco|11/03/2026|+1 555 0100",
		"Receiving|M7|900|kg|Nut butter|Nutco|Bakery|11/04/2026",
		"Receiving|M7|50|kg|Flour|Mill|Bakery|11/04/2026",
		"Transformation|M7|Nut butter|400|kg|B1|Bakery - Line 2|11/05/2026|Bun|50|cases|W1",
		"Transformation|M7|Nut butter|400|kg|B2|Bakery - Line 2|11/05/2026|Small bun|20|cases|W1",
		"Transformation|n/a (not on the list)|n/a (not on the list)|n/a|n/a|B3|Bakery|11/05/2026|Bun|50|cases|n/a",
	)})
	same(t, "events", g.events(), "01Z Shelled_nuts:P7 80 bags < Peanuts 9 bins; 01Z Tuna:T1 5 kg <; 02Z N-1:M7 900 kg < Shelled_nuts:P7 80 bags; "+
		"05Z Bun:B1 50 cases, Small_bun:B2 20 cases < Nut_butter:M7 400 kg; 05Z Bun:B3 50 cases <; "+
		"receiving 04Z Flour:M7 50 kg Bakery+Mill; receiving 04Z Nut_butter:M7 900 kg Bakery+Nutco; shipping 03Z N-1:M7 900 kg Bakery+Nutco")
	same(t, "a bun", g.below("Bun:B1"), "N-1:M7+Nut_butter:M7+Peanuts+Shelled_nuts:P7")
	same(t, "the flour", g.below("Flour:M7"), "")
	same(t, "the phone", short(g.objects(rdf.IRI(base+"party/Nutco"), rdf.IRI("https://gs1.org/voc/telephone"))), "+1 555 0100")
	same(t, "warnings", strings.Join(g.warnings, "\n"), "")
}

func TestASuppliersWorkbookMeetsTheFirmsReceipts(t *testing.T) {
	sheet := files{"logs.yaml": settings, "nutco.xlsx": fdaWorkbook(t, "Transformation|P7|Nuts|80|bags|GTIN: 09521001000017 + Lot: M7|NUTCO|11/02/2026|N-1|900|kg|W1")}
	own := tables("in", "03,Nut butter,N1,900,Nutco,M7,")
	for _, loads := range [][]files{{sheet, own}, {own, sheet}} {
		same(t, "below", load(t, loads...).below("Nut_butter:N1"), "09521001000017/10/M7+Nuts:P7")
	}
	if g := load(t, tables("in", "03,Nut butter,N1,900,Nutco Inc,M7,"), sheet); len(g.warnings) != 1 {
		t.Errorf("another name for the supplier gave %q", g.warnings)
	}
}

func TestProduceWithNoCodeGoesByItsFarmFieldAndDay(t *testing.T) {
	g := load(t, files{"logs.yaml": "base: " + base, "a.xlsx": fdaWorkbook(t,
		"Harvesting|Chill Co|Melons|9|bins|Farm|A|11/01/2026",
		"Harvesting|Chill Co|Melons|7|bins|Farm|B|11/01/2026",
		"Initial Packing|Melons|11/03/2026|9|bins|PLU: 4050 Lot: M1|Melon box|80|cases|Packer|11/04/2026|Farm|A|11/01/2026|Chill Co|11/02/2026",
		"Initial Packing|Melons|11/03/2026|2|bins|PLU: 4050 Lot: M1|Melon box|80|cases|Packer|11/04/2026|Plot|n/a|11/02/2026|n/a|11/02/2026",
	)})
	const fieldA, fieldB, plot = "Melons:Farm%20A%2001", "Melons:Farm%20B%2001", "Melons:Plot%2002"
	same(t, "the box", g.below("Melon_box:M1"), fieldA+"+"+plot)
	same(t, "events", g.events(), "04Z Melon_box:M1 80 cases < "+fieldA+" 9 bins, "+plot+" 2 bins; cooling 02Z "+fieldA+"; "+
		"creating_class_instance 01Z "+fieldA+" 9 bins Chill_Co+Farm; creating_class_instance 01Z "+fieldB+" 7 bins Chill_Co+Farm; creating_class_instance 02Z "+plot+"; "+
		"receiving 03Z "+fieldA+" 9 bins Chill_Co+Packer; receiving 03Z "+plot+" 2 bins Packer+Plot")
	same(t, "warnings", strings.Join(g.warnings, "\n"), "")
}

func TestAReceiptMeetsItsShipmentWhoeverHasAGTIN(t *testing.T) {
	const bare, coded, other = "M7", "(01)09521001000017(10)M7", "(01)09521001000024(10)M7"
	for codes, meet := range map[[2]string]bool{{bare, bare}: true, {bare, coded}: true, {coded, bare}: true, {coded, coded}: true, {coded, other}: false} {
		g := load(t, files{"logs.yaml": "base: " + base, "a.xlsx": fdaWorkbook(t,
			"Transformation|P7|Nuts|80|bags|"+codes[0]+"|Nutco|11/02/2026|N-1|900|kg|W1",
			"Receiving|"+codes[1]+"|900|kg|Nut butter|Nutco|Bakery|11/04/2026",
			"Transformation|"+codes[1]+"|Nut butter|400|kg|B1|Bakery|11/05/2026|Bun|50|cases|W2")})
		if below := g.below("Bun:B1"); strings.Contains(below, "Nuts:P7") != meet {
			t.Errorf("with %q, a bun has %s", codes, below)
		}
	}
}
