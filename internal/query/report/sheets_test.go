package report_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestAWorkbookCutsNoCell(t *testing.T) {
	var turtle strings.Builder
	long := strings.Repeat("é😀", 20_000)
	fmt.Fprintf(&turtle, ":Lot :note %q .\n", long)
	for i := range 1000 {
		fmt.Fprintf(&turtle, ":Lot trace:receiver :R%d . :R%[1]d rdfs:label \"The corner shop of a long street in town %[1]d\" .\n", i)
	}
	for i := range 30 {
		fmt.Fprintf(&turtle, ":Case%d trace:madeFrom :Lot . :Pallet trace:contains :Case%[1]d .\n", i)
	}
	_, workbook := get(t, start(t, turtle.String()), "recall", "Lot", "show=note", "format=xlsx")
	rows, _ := rowsOf(t, workbook, "Things")
	cells := func(label, title string) (found []string) {
		for _, row := range rows {
			if cell := row[slices.Index(rows[0], title)]; row[0] == label && cell != "" {
				found = append(found, cell)
			}
		}
		return found
	}
	receivers := strings.Split(strings.Join(cells("Lot", "receivers"), "; "), "; ")
	equal(t, "receivers", len(slices.Compact(slices.Sorted(slices.Values(receivers)))), "1000")
	equal(t, "the note is whole", strings.Join(cells("Lot", "note"), "") == long, "true")
	equal(t, "levels", cells("Lot", "level"), "[0]")
	equal(t, "via", strings.Count(cells("Pallet", "via")[0], "Case"), "30")
}

func TestSumsOfMeasures(t *testing.T) {
	for values, want := range map[[2]string]string{
		{`"2.5 kg"`, `"1 KG"`}: "6 []", {`"$120.50"`, `"$1,000"`}: "1241 []", {`"1.200,50 €"`, `"€0,5"`}: "2401.5 []",
		{`"USD 3"`, `"-1 USD"`}: "5 []", {":5kg", `"2,5 kg"`}: "12.5 []",
		{`"2 kg"`, `"500 g"`}: "4 [B]", {`"$2"`, `"£2"`}: "4 [B]", {`2`, `"2 kg"`}: "4 [B]", {`"2 kg"`, `"1,200 kg"`}: "4 [B]", {`"2 kg"`, `"2 or 3 kg"`}: "4 [B]",
	} {
		got := ask(t, start(t, bill("Kit A 2", "Kit B 1")+fmt.Sprintf(":A :v %s . :B :v %s .", values[0], values[1])), "trace", "Kit", "sum=v")
		var unknown []string
		for _, node := range got.Sum.Unknown {
			unknown = append(unknown, node.LocalName())
		}
		equal(t, fmt.Sprint(values), fmt.Sprint(spell(got.Sum.Value), " ", unknown), want)
	}
}

func TestThreeThirdsMakeOne(t *testing.T) {
	got := ask(t, start(t, bill("Box Cake 3", "Cake Egg 0."+strings.Repeat("3", 30))+":Egg :cost 2 ."), "trace", "Box", "sum=cost")
	equal(t, "total and sum", spell(got.row(t, "Egg").Total)+" "+spell(got.Sum.Value), "1 2")
}
