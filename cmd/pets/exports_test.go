package main

import (
	"encoding/csv"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// reportOn runs a report on a file of testdata. It gives the cells of some columns: a row's with spaces between, and the rows with commas.
func reportOn(t *testing.T, file, titles string, args ...string) (rows, stderr string) {
	t.Helper()
	_, stdout, stderr := pets(t, append(args, "--base", firm, "--data", filepath.Join("testdata", file), "--format", "csv")...)
	return rowsIn(t, stdout, titles), stderr
}

func rowsIn(t *testing.T, report, titles string) string {
	t.Helper()
	records, err := csv.NewReader(strings.NewReader(report)).ReadAll()
	if err != nil || len(records) == 0 {
		return ""
	}
	var rows []string
	for _, record := range records[1:] {
		var cells []string
		for title := range strings.SplitSeq(titles, ",") {
			if column := slices.Index(records[0], title); column >= 0 {
				cells = append(cells, record[column])
			}
		}
		rows = append(rows, strings.Join(strings.Fields(strings.Join(cells, " ")), " "))
	}
	return strings.Join(rows, ", ")
}

func TestTablesAndWorkbooksGiveTheRightReport(t *testing.T) {
	const totals, receivers = "label,total,unit", "label,receivers"
	for _, c := range []struct{ file, ask, titles, want, warning string }{
		{"tables/gs1-lots", "recall|(01)09521001000017", "code", "(01)09521001000017, (01)09521001000017(10)L7, (01)09521001000017(10)L8, (01)09521001000024(10)P1", ""},
		{"tables/product-and-lot.csv", "recall|Flour", "label", "Flour, F-88, SB-01", ""},
		{"tables/product-and-lot.csv", "recall|Lemon juice", "label", "Lemon juice, Lemon juice, lot 240611, SO-07", ""},
		{"tables/lot-of-two-products.csv", "recall|F-88", "label", "F-88, Bread, lot 0611", "another lot has the code"},
		{"tables/lot-of-two-products.csv", "recall|S-3", "code", "S-3, Icing/0611, C-5", ""},
		{"tables/lot-of-two-products.csv", "recall|Icing/0611", "code", "Icing/0611, C-5", ""},
		{"tables/lot-of-two-products.csv", "recall|Bread, lot 0611", "code", "0611", ""},
		{"tables/lot-of-two-products.csv", "recall|:0611", "code", "0611", ""},
		{"tables/lot-of-two-products.csv", "recall|0611", "", "", `"0611" fits 2 things`},
		{"tables/vendor-name.csv", "recall|Nutco:2611A|--prefix=Nutco=x:n/|--prefix=Millstone=x:m/", "label", "2611A, C1", ""},
		{"tables/vendor-name.csv", "recall|2611A|--prefix=Nutco=x:n/|--prefix=Millstone=x:m/", "", "", "fits 2 things"},
		{"tables/vendor-name.csv", "recall|2611A", "", "", "fits 2 things"},
		{"tables/three-columns", "recall|C1105", receivers, "C1105, IF-1 Corner Deli", ""},
		{"tables/lot-serial-number.csv", "recall|PB1", "label", "PB1, C1105", ""},
		{"tables/item-list.csv", "trace|Oak stool|--show=Price", "code,Price", "A-100 20, ", "nothing is recorded about it"}, // the last row is the gap's,
		{"tables/two-quantities.csv", "trace|Stool", totals, "Stool 1, Leg 3, Seat 1, Screw 6", ""},
		{"tables/batch-size.csv", "trace|Crate", totals, "Crate 1, Blend 5 kg, Pigment 1 kg, Resin 4 kg", "divided"},
		{"tables/batch-size-indented.csv", "trace|Blend", totals, "Blend 1, Pigment 0.2, Resin 0.8", "divided"},
		{"tables/batch-totals.csv", "trace|C1113|--show=Date Finished", totals + ",Date Finished", "C1113 1 2026-11-13, C1110 20 cs 2026-11-10, PB1", ""},
		{"tables/batch-totals.csv", "trace|C1110", totals, "C1110 1, PB1 450 kg", ""},
		{"tables/validity.csv", "trace|Seat", totals, "Seat 1, Rail 4", "not valid today"},
		{"tables/validity.csv", "recall|NULL", "", "", "no server knows"},
		{"tables/validity.csv", "recall|Rail", "label", "Rail, Seat", ""},
		{"tables/not-fitted.csv", "trace|Board", totals, "Board 1, Cap1n 3", "not fitted"},
		{"tables/two-contents.csv", "trace|Cart", totals, "Cart 1, Front 1, Rear 1, Bracket 2, Clip, Plate, Rivet", "listed more than once"},
		{"tables/multiplied.csv", "trace|Bench|--map=total=Qty", totals, "Bench 1, Trestle 2, Bolt 8", ""},
		{"tables/by-product.csv", "recall|Brass bar", "label", "Brass bar, Brass swarf, Bush, Ingot", "by-product"},
		{"tables/by-product.csv", "recall|Brass swarf", "label", "Brass swarf, Ingot", ""},
		{"tables/reversal.csv", "trace|C1110", totals, "C1110 1, PB-4722 450 kg", ""},
		{"tables/customer-column.csv", "recall|B-1", receivers, "B-1, SB-01 Corner Shop, SB-02 Hill Cafe", ""},
		{"tables/blank-parent.csv", "trace|Stool", totals, "Stool 1, Leg 3, Seat 1, Screw 6", "the one above"},
		{"tables/input-without-lot.csv", "trace|SB-01", totals + ",notes", "SB-01 1, B-1 20 kg, Salt 1 kg its inputs are not known", `no lot of "Salt"`},
		{"tables/equals-quote.csv", "trace|Table", totals, "Table 1, 00123 4", ""},

		{"workbooks/merged.xlsx", "trace|Table|--prefix=Acme=x:acme/", "node,total,unit", firm + "Table 1, x:acme/Leg 4 kg, x:acme/Top 2 kg", ""},
		{"workbooks/formula-zero.xlsx", "trace|Table", "", "", "cell C2: its formula was saved without a value"},
		{"workbooks/hidden.xlsx", "trace|Table", totals, "Table 1, Leg 7", "row 3: this row is hidden"},
		{"workbooks/hidden.xlsx", "trace|Table|--sheet=Old", totals, "Table 1, OldLeg 4", `sheet "S1"`},
		{"workbooks/rounded-code.xlsx", "trace|A", "", "", "cell A2: this code is stored as a number"},
		{"workbooks/scaled.xlsx", "trace|Table", totals, "Table 1, Nail 12000", ""},

		{"exports/netsuite-builds.csv", "recall|F-88", "code", "F-88, 0611", ""},
		{"exports/xlsxwriter.xlsx", "trace|Table|--sum=Unit cost", "label,share of Unit cost", "Table, Leg 10, Top 20, Screw 0.8, sum of Unit cost 30.8", "holds totals"},
		{"exports/openpyxl.xlsx", "recall|S-1", "label", "S-1, B1", `sheet "Lists"`},
		{"exports/pandas-grouped.xlsx", "trace|Stool", totals, "Stool 1, Leg 3, Seat 1, 00123 3, Screw 6", ""},
		{"exports/pandas-pivot.xlsx", "trace|Stool", totals, "Stool 1, Leg 3, Seat 1, 00123 3, Screw 6", "holds totals"},
		{"exports/subtotals.xlsx", "trace|Stool", totals, "Stool 1, Leg 3, Seat 1, Screw 6", "holds totals"},
		{"exports/as-built.csv", "recall|1003", "code", "1003, FAN-7/1001, R1", ""},
		{"exports/inventree.csv", "trace|Table", totals, "Table 1, Leg 4, Top 1, Screw 12", ""},
	} {
		if got, stderr := reportOn(t, c.file, c.titles, strings.Split(c.ask, "|")...); got != c.want || !strings.Contains(stderr, c.warning) {
			t.Errorf("%s, %s\n got %s\nwant %s\n%s", c.file, c.ask, got, c.want, stderr)
		}
	}
}

// The files have the headings of those programs' exports, and rows that are made up.
func TestAnExportsHintWorksWhenPasted(t *testing.T) {
	hint := regexp.MustCompile(`--map "([^"]*)"`)
	for _, c := range []struct {
		file, ask, want string
		hint            int
	}{
		{"sap-explosion.csv", "trace|sap-explosion", "sap-explosion 1, 200-100 2, 200-200 1, 300-100 8", 1},
		{"erpnext-bom.csv", "trace|Crate", "Crate 1, Blend 5, Pigment 1, Resin 4", 0},
		{"odoo-bom.csv", "trace|[FURN_1] Stool", "[FURN_1] Stool 1, [LEG] Leg 3, [SEAT] Seat 1, [SCR] Screw 6", 0},
		{"kicad.csv", "trace|kicad", "kicad 1, 100n 3, 10k 2", 0},
		{"solidworks.csv", "trace|solidworks", "solidworks 1, M-42 4, M-50 2, 6383K221 4, M-51 2", 0},
		{"sap-batches.csv", "trace|C-5", "C-5 1, 500020/0611 2, 0000004721", 0},
		{"odoo-orders.csv", "trace|Fan/0001", "Fan/0001 1, 0002 1", 0},
		{"bc-assembly.csv", "trace|1925-W", "1925-W 1, 1968-S 8, 1920-S 1, 70200 16", 0},
		{"bc-production.csv", "trace|1000", "1000 1, 1100 1, 1120 36", 0},
		{"katana.csv", "trace|DT-BE", "DT-BE 1, LEG 4, P-BE 0.5, WOOD 0.8", 0},
		{"day-codes", "recall|F-1", "F-1, Dough/26150, 26150", 0},
	} {
		file, ask := "exports/"+c.file, strings.Split(c.ask, "|")
		_, refusal := reportOn(t, file, "code", ask...)
		hints := hint.FindAllStringSubmatch(refusal, -1)
		if len(hints) <= c.hint {
			t.Fatalf("%s: no hint in %s", c.file, refusal)
		}
		if got, stderr := reportOn(t, file, "code,total", append(ask, "--map", hints[c.hint][1])...); got != c.want {
			t.Errorf("%s\n got %s\nwant %s\n%s", c.file, got, c.want, stderr)
		}
	}
}

func TestAColumnIsAskedForByItsHeading(t *testing.T) {
	table := writeFile(t, "bom.csv", "parent;child;qty;Mass (g);Cost/unit;Price, net;Weight;CO2 %\nKit;A;2;5;$120.50;1;2.5 kg;3\n")
	for heading, want := range map[string]string{"Mass (g)": "10", "Cost/unit": "241", "Price, net": "2", "Weight": "5", "CO2 %": "6"} {
		report := outputOf(t, "trace", "Kit", "--base", firm, "--data", table, "--show", heading, "--sum", heading, "--format", "csv")
		records, err := csv.NewReader(strings.NewReader(report)).ReadAll()
		if err != nil || records[2][slices.Index(records[0], heading)] == "" || records[3][slices.Index(records[0], "share of "+heading)] != want {
			t.Errorf("%s: want %s in %s", heading, want, report)
		}
	}
}
