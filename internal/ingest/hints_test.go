package ingest_test

import (
	"regexp"
	"slices"
	"testing"

	"pets/internal/ingest"
	"pets/internal/rdf"
)

var hint = regexp.MustCompile(`--map (?:"([^"]*)"|'([^']*)')`)

func hintsIn(message string) (maps []string) {
	for _, found := range hint.FindAllStringSubmatch(message, -1) {
		maps = append(maps, found[1]+found[2])
	}
	return maps
}

func TestEachHintGivesItsReading(t *testing.T) {
	for content, want := range map[string][]string{
		"Pos;Menge;Artikel;Komponente;Einheit\n10;2,5;A;B;kg":           {":A>:B 2.5 kg"},
		"Stufe,Material,Menge\n0,A,1\n1,B,2":                            {":A>:B 2"},
		"Erzeugnis,Charge,Zutat,Zutat Charge\nBrot,B1,Mehl,M1":          {":B1>:M1"},
		"Drawing,Part number,Discount,Qty\nD1,B,5,2":                    {":a>:B 2", ""},
		"Component,Where Used,Qty\nB,A,3":                               {":A>:B 3"},
		"Item,Product\nA1,Stool\nA2,Shelf":                              {"", ":Shelf>:A2, :Stool>:A1"},
		"Part Number,Assembly\nA1,Yes\nA2,No":                           {""},
		"Foo,Bar\nA,B\nA,C":                                             {":A>:B, :A>:C", ":B>:A, :C>:A"},
		"A,B,4\nB,C,2":                                                  {":A>:B 4, :B>:C 2"},
		"parent,child,child\nA,B,C":                                     {":A>:B", ":A>:C"},
		"parent,parent,child,child\nA,B,C,D":                            {":A>:C", ":B>:C"},
		"Parent,Child,Qty,Qty used\nA,B,1,2":                            {":A>:B 1", ":A>:B 2"},
		"Product,Ingredient,Lot\nBread,Flour,L1":                        {":Bread>:L1", ":L1>:Flour"},
		"Component Lot,Component,Lot,Product\nP1,Butter,C1,Cookie":      {":Cookie>:P1", ":C1>:P1"},
		"Item Number,Product Name,Qty\nA1,Stool,2\nA2,Shelf,3":          {"", ":Shelf>:A2 3, :Stool>:A1 2"},
		"\"Kit\n$ code\",Member item,Member quantity\nA,B,2":            {":A>:B 2"},
		"Shipment,trace:madeFrom,Day\nIF1,:Lot A,2026-11-06":            {":IF1>:Lot_A"},
		"No.,Part,Note,Item no.\n9,B,x,1\n9,C,x,1.1":                    {":B>:C, :a>:B", ":B>:C"},
		"Colour,Size,Shape\nRed,Big,Round\nBlue,Small,Flat\nRed,Big,Oh": nil,
	} {
		refusal := loadCSV(t, content).refusal
		var got []string
		for _, columns := range hintsIn(refusal) {
			got = append(got, loadCSV(t, content, columns).bill())
		}
		if refusal == "" || !slices.Equal(got, want) {
			t.Errorf("%q\n got %q\nwant %q\n%s", content, got, want, refusal)
		}
	}
}

func TestAMapLeavesOtherTablesAlone(t *testing.T) {
	options := ingest.Options{Columns: map[string]string{"parent": "Product", "child": "Line/Part", "product": "Component"}}
	got := loadFolder(t, options, map[string]string{
		"a.csv": "Product,Line/Part,Component\nA,B,P", "b.csv": batches + "Bread,B1,Flour,F1", "c.csv": "Assembly,Component\nC,D",
	})
	if got.links(rdf.MadeFrom) != "A<B B1<F1 C<D" {
		t.Error(got.links(rdf.MadeFrom))
	}
	options.Columns = map[string]string{"parent": "value:Stool"}
	if got := loadFolder(t, options, map[string]string{"a.csv": "Part,Qty\nLeg,3", "b.csv": "Parent,Part,Qty\nLeg,Screw,2"}); got.bill() != ":Leg>:Screw 2, :Stool>:Leg 3" {
		t.Error(got.bill())
	}
	if got := loadFolder(t, options, map[string]string{"a.csv": "Part,Qty\nLeg,3", "b.csv": "Part,Qty\nShade,1"}); got.refusal == "" {
		t.Errorf("two lists became one: %s", got.bill())
	}
}

func TestAListOfItemsIsNoBill(t *testing.T) {
	for content, want := range map[string]string{
		"Product Code,Item Name\nA1,Stool\nA2,Shelf\nTotal":  "",
		"id,name,assembly,component\n7,Stool,1,0\n8,Leg,0,1": "",
		"Product Name,Part Number\nStool,A1\nStool,A2":       ":Stool>:A1, :Stool>:A2",
		"Product,Part,Qty\nStool,Leg,3\nLamp,Shade,1":        ":Lamp>:Shade 1, :Stool>:Leg 3",
		"Product,Part Number\nStool,Leg\nLeg,Screw":          ":Leg>:Screw, :Stool>:Leg",
		"id,trace:madeFrom,day\nA,:Oak plank,2026-01-01":     ":A>:Oak_plank",
	} {
		if got := loadCSV(t, content).bill(); got != want {
			t.Errorf("%q: %s", content, got)
		}
	}
}
