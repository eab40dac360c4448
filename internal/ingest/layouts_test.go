package ingest_test

import (
	"slices"
	"strings"
	"testing"

	"pets/internal/ingest"
	"pets/internal/rdf"
)

const tableBill = ":Leg>:Screw 4, :Table>:Leg 4, :Table>:Screw 8"

func TestOneBillInEveryLayout(t *testing.T) {
	const rows = "Table,Leg,4\nLeg,Screw,4\nTable,Screw,8\n"
	levels := func(a, b, c, d string) string {
		return "Level,Part No.,Qty\n" + a + ",Table,\n" + b + ",Leg,4\n" + c + ",Screw,4\n" + d + ",Screw,8\n"
	}
	for how, c := range map[string][]string{
		"links":           {"parent,child,quantity\n" + rows},
		"assembly":        {"ASSEMBLY,Component,QTY\n" + rows},
		"recipe":          {"Product,Ingredient,Amount\n" + rows},
		"lots":            {"Output lot,input_lot,Input quantity\n" + rows},
		"numbers":         {"Parent Part No.,Child Part No.,Qty per\n" + rows},
		"title":           {"Bill of materials\nID,4711\n\nparent,child,qty\n" + rows},
		"header again":    {"parent,child,qty\nTable,Leg,4\nparent,child,qty\nLeg,Screw,4\nTable,Screw,8\n"},
		"semicolons":      {"qty;child;parent\n4,0;Leg;Table\n04;Screw;Leg\n8;Screw;Table\n"},
		"rows add up":     {"parent,child,qty\nTable,Screw,0.1\nTable,Leg,4\nLeg,Screw,4\nTable,Screw,0.2\nTable,Screw,7.7\n"},
		"with levels":     {"level,parent,child,qty\n0,,Table,1\n1,Table,Leg,4\n1,Table,Screw,8\n2,Leg,Screw,4\n"},
		"mapped":          {"Artikel,Komponente,\"Menge, netto\"\n" + rows, "parent=artikel,child=Komponente,quantity=Menge, netto"},
		"partly mapped":   {"parent,child,Menge\n" + rows, "quantity=Menge"},
		"mapped, swapped": {"child,parent,qty\n" + rows, "parent=child", "child=parent"},
		"numbered":        {rows, "parent=1,child=2,quantity=3"},
		"numbered header": {"parent,b,c\n" + rows, "parent=1,child=2,quantity=3"},
		"0 1 2":           {levels("0", "1", "2", "1")},
		"1 2 3":           {levels("1", "2", "3", "2")},
		"0.0 1.0":         {levels("0.0", "1.0", "2.0", "1.0")},
		"1 1.1":           {levels("1", "1.1", "1.1.1", "1.10")},
		"0 1 1.1":         {levels("0", "1", "1.1", "2")},
		".1 ..2":          {levels("0", ".1", "..2", ".1")},
		"0.1 ..2":         {levels("0", "0.1", "..2", "0.1")},
	} {
		if got := loadCSV(t, c[0], c[1:]...); got.bill() != tableBill || !got.warns("") {
			t.Errorf("%s: %s\n%s", how, got.bill(), got.warnings)
		}
	}
}

func TestQuantities(t *testing.T) {
	const links, list = "parent,child,qty,unit\n", "level,part,qty\n0,Car\n"
	for _, c := range []struct{ content, want, warning string }{
		{links + "A,B,0.25,kg\nA,B,1e3,kg", ":A>:B 1000.25 kg", ""},
		{links + "A,B,1,kg\nA,B,500,g", ":A>:B 1 kg + 500 g", ""},
		{links + "A,B,2.5 kg\nA,C,5%", ":A>:B 2.5 kg, :A>:C 0.05", ""},
		{"parent,child,Qty (kg)\nA,B,2", ":A>:B 2 kg", ""},
		{"parent,child\nA,B", ":A>:B", ""},
		{links + "A,B,\nA,C,AR", ":A>:B, :A>:C", "a.csv:2: this row has no quantity"},
		{links + "A,B,2\nA,B,", ":A>:B", "a.csv:3: this row has no quantity"},
		{"id,trace:madeFrom\nA,00123\nA,4711\nA,Oak plank", ":A>:00123, :A>:4711, :A>:Oak_plank", ""},
		{links + "A,B,1.200\nA,C,\"1,234.5\"", ":A>:B 1.2, :A>:C 1234.5", ""},
		{links + "A,B,-1", ":B>:A", "B is taken for a by-product"},
		{links + "A,B,5\nA,B,-2\nA,C,1\nA,C,-3", ":A>:B 3, :A>:C -2", "-2 is negative"},
		{links + "A,B,5,kg\nA,B,-5,kg\nA,B,1,l", ":A>:B 0 kg + 1 l", ""},
		{links + "A,B,5\nA,B,-5\nA,B,", ":A>:B", "this row has no quantity"},
		{links + "A,B,0", ":A>:B 0", ""},
		{links + "A,B,-5\nA,C,-2", ":A>:B 5, :A>:C 2", "all the quantities are negative"},
		{links + "A,B,1\nA,C,2\nA,Dust,-1", ":A>:B 1, :A>:C 2, :Dust>:B, :Dust>:C", "by-product"},
		{links + "A,B,1\nA,C,DNP", ":A>:B 1", "not fitted"},
		{"parent,child,qty,Fitted\nA,B,1,Fitted\nA,C,1,Not Fitted", ":A>:B 1", "not fitted"},
		{"parent,child,qty,DNP\nA,B,1,FALSE\nA,C,1,maybe", ":A>:B 1, :A>:C 1", "neither yes nor no"},
		{"parent,child,qty,Valid from,Valid to\nA,B,1,20200101,31.12.9999\nA,C,1,2999-01-01,", ":A>:B 1, :A>:C 0", "not valid today"},
		{"Product,Qty,UoM,Component,Qty,UoM\nA,4,l,B,2,kg", ":A>:B 0.5 kg", "are divided by that"},
		{"Product,Quantity,Component,Qty per\nA,4,B,2", ":A>:B 2", ""},
		{"parent,child,qty,Batch size\nA,B,2,0", ":A>:B", "are divided by that"},
		{"parent,child,Consumed qty\nA,B,2", ":A>:B", `pass --map "parent=parent,child=child,quantity=Consumed qty"`},
		{"level,part,Total qty\n0,A,\n1,B,2\n2,C,8\n3,D,8", ":A>:B 2, :B>:C 4, :C>:D 1", ""},
		{"level,part,Qty,Total qty\n0,A\n1,B,2,2\n2,C,4,8", ":A>:B 2, :B>:C 4", ""},
		{"level,parent,child,qty\n1,A,B,1\n2,B,Nut,5\n1,A,C,1\n2,C,B,1\n3,B,Nut,5", ":A>:B 1, :A>:C 1, :B>:Nut 5, :C>:B 1", ""},
		{"level,parent,child,qty\n1,A,B,1\n1,A,B,1\n2,B,Nut,5\n2,B,Nut,5", ":A>:B 2, :B>:Nut 5", ""},
		{"BOM No,parent,child,qty\n1,A,B,2\n1,A,C,1\n2,A,B,2\n2,A,D,1", ":A>:B 2, :A>:C, :A>:D", "not each time with this part"},
		{links + ",A\nA,B,1\n,C\nC,B,2", ":A>:B 1, :C>:B 2", "the first row has no parent"},
		{links + "A,B,1\nA Total,,1\nC,B,2\n,,3", ":A>:B 1, :C>:B 2", "a.csv:5: this row is skipped"},
		{links + "Total,Diesel,1\nTotal,Oil,2", ":Total>:Diesel 1, :Total>:Oil 2", ""},
		{list + "1,Axle,2\n,Total,2", ":Car>:Axle 2", "holds totals"},
		{links + `A,="1,5",1` + "\n" + `A,"=""007""",="2"`, ":A>:007 2, :A><" + base + "1,5> 1", ""},
		{list + "1,Axle,1\n2,Nut,2\n2,Nut,3\n1,Axle,1\n2,Nut,5", ":Axle>:Nut 5, :Car>:Axle 2", ""},
		{list + "1,Axle,1\n1,Axle,1\n2,Nut,5", ":Axle>:Nut 5, :Car>:Axle 2", ""},
		{list + "1,Axle,1\n2,Nut,5\n1,Axle,1\n2,Nut,6", ":Axle>:Nut 5 6, :Car>:Axle 2", "a.csv:6: the quantity is 6 here, but 5"},
		{list + "1,Axle,1\n2,Nut,5\n1,Axle,1\n2,Pin,6", ":Axle>:Nut, :Axle>:Pin, :Car>:Axle 2", "a.csv:6: Axle has this part here, but not where it is listed on line 3"},
		{"level,part,qty\n1,Top,1\n1,Leg,4\n2,Screw,4", ":Leg>:Screw 4", "a.csv:2: Top is at the top level and has no parts"},
	} {
		if got := loadCSV(t, c.content); got.bill() != c.want || !got.warns(c.warning) {
			t.Errorf("%q\n got %s\nwant %s\n%s", c.content, got.bill(), c.want, got.warnings)
		}
	}
}

func TestTheSameBillTwiceChangesNothing(t *testing.T) {
	const bill = "parent,child,qty\nTable,Leg,4\nLeg,Screw,4\nTable,Screw,8\n"
	once := loadCSV(t, bill)
	twice := loadFolder(t, ingest.Options{}, map[string]string{"b.csv": bill, "c.csv": "level,part,qty\n0,Table\n1,Screw,8.0\n1,Leg,4\n2,Screw,4"})
	if !slices.Equal(once.triples, twice.triples) || len(once.triples) != 15 || !twice.warns("") {
		t.Errorf("got %v\nand %v\n%s", once.triples, twice.triples, twice.warnings)
	}
}

func TestACellInARoleIsAlwaysAName(t *testing.T) {
	const lot = "https://id.gs1.org/01/04012345111118/10/L7"
	for cell, want := range map[string]string{
		"00123": base + "00123", "4711": base + "4711", "4.10": base + "4.10", "HUB/32": base + "HUB/32", "TRUE": base + "TRUE",
		"Oil 5%": base + "Oil_5%25", "[R1] Base": base + "%5BR1%5D_Base", "01/02/2026": base + "01/02/2026", "<5 mm": base + "%3C5_mm",
		"Cre\u0300me": base + "Crème", "_:b": base + "_:b", "AB:12": base + "AB:12", "Acme:Bolt": acme + "Bolt", "a\u0080b": base + "a%C2%80b",
		"pkg:NPM/%40a/b@1.0?z=1&a=2": "pkg:npm/%40a/b@1.0?a=2&z=1", "http://[::1]/a[1]#b#c": "http://[::1]/a%5B1%5D#b%23c",
		"(01)04012345111118(10)L7": lot, "urn:epc:class:lgtin:4012345.011111.L7": lot, "https://farm.example/01/4012345111118/10/L7": lot,
		"urn:epc:id:sgtin:1": "urn:epc:id:sgtin:1",
	} {
		name, label := rdf.IRI(want), []rdf.Term{rdf.Text(strings.ReplaceAll(cell, "e\u0300", "è"))}
		for _, content := range []string{"parent,child\nA," + cell, "parent,child\n" + cell + ",B", "level,part\n0,A\n1," + cell, "id,kg\n" + cell + ",1"} {
			if got := loadCSV(t, content); !slices.Equal(got.objects(name, rdf.Label), label) {
				t.Errorf("%q: want %s in %s", content, name, got.facts())
			}
		}
	}
	if got := loadCSV(t, "parent,child\nA,urn:epc:id:sgtin:1"); !got.warns("a.csv:2: \"urn:epc:id:sgtin:1\" is kept as it is") {
		t.Error(got.warnings)
	}
}

func TestOtherColumns(t *testing.T) {
	for content, want := range map[string]string{
		"parent,child,name,Unit cost\nA,B,Bolt,2.5\nB,C,,":                     `:A rdfs:label "A" | :B :Unit_cost "2.5"^^xsd:decimal | :B rdfs:label "Bolt" | :C rdfs:label "C"`,
		"parent,parent name,child,child name,parent colour\n1,Table,2,Leg,Red": `:1 :parent_colour :Red | :1 rdfs:label "Table" | :2 rdfs:label "Leg"`,
		"ID,origin,lot,made,a,qty\n1,Sweden,00417,2026-03-09,Raw material,1": `:1 :lot "00417" | :1 :made "2026-03-09"^^xsd:date | :1 :origin :Sweden | ` +
			`:1 :qty "1"^^xsd:integer | :1 rdf:type :Raw_material | :1 rdfs:label "1"`,
		"id,nodeOntology:private,kg\nA,true,":  `:A nodeOntology:private "true"^^xsd:boolean | :A rdfs:label "A"`,
		"id,label,in\nHUB/32,Hub,\nB,b,HUB/32": `:B :in <` + base + `HUB/32> | :B rdfs:label "b" | <` + base + `HUB/32> rdfs:label "Hub"`,
	} {
		if got := loadCSV(t, content); got.facts() != want || !got.warns("") {
			t.Errorf("%q\n got %s\nwant %s\n%s", content, got.facts(), want, got.warnings)
		}
	}
}

func TestMakers(t *testing.T) {
	for _, c := range []struct{ content, want, warning string }{
		{"parent,child,maker\nBike,Bolt,Acme\nBike,Nut,ACME\nBike,Frame,", "Acme:Bolt Acme:Nut :Frame", ""},
		{"parent,child,maker\nWheel,Spoke,\nBike,Wheel,Acme", "Acme:Wheel>:Spoke", ""},
		{"parent,child,maker\n100,100,Acme", ":100>Acme:100", ""},
		{"parent,child,maker\nBike,Bolt," + acme, ":Bike>Acme:Bolt", ""},
		{"level,part,maker\n0,Bike\n1,Wheel,Acme\n2,Spoke,Acme", "Acme:Wheel>Acme:Spoke :Bike>Acme:Wheel", ""},
		{"parent,child,manufacturer\nBike,Tape,3M", ":Bike>:Tape", "pass --prefix x3M=IRI"},
		{"parent,child,supplier\nBike,Bell,Owl", ":Bike>:Bell", "pass --prefix Owl=IRI"},
	} {
		got := loadCSV(t, c.content)
		for want := range strings.FieldsSeq(c.want) {
			if !strings.Contains(got.bill(), want) || !got.warns(c.warning) {
				t.Errorf("%q: want %s in %s\n%s", c.content, want, got.bill(), got.warnings)
			}
		}
	}
}

func TestMistakesInLayouts(t *testing.T) {
	for _, c := range [][]string{
		{"Artikel;Komponente;Menge\nA;B;1", `a.csv:1: no row names the columns subject, predicate and object; parent and child; level and part; or id. ` +
			`The columns are ["Artikel" "Komponente" "Menge"]:`},
		{"Artikel,Teil\nA,B", "a.csv:1: no row names the columns", "parent=Artikel,child=Komponente"},
		{"parent,child,Menge\nA,B,1", "--map quantity=Mnege fits no table", "quantity=Mnege"},
		{"parent,child,child\nA,B,C", "a.csv:1: more than one column is the child"},
		{"parent,child\nA,B\nC,", "a.csv:3: the child is missing"},
		{"parent,child\nA,#REF!", "a.csv:2: the child is the spreadsheet error #REF!"},
		{"parent,child\nA,7.35005E+12", "a.csv:2: 7.35005E+12 looks like a long code"},
		{"parent,child,qty\nA,B,lots", `a.csv:2: the quantity "lots" is not a number`},
		{"parent,child,qty\nA,B,1,5", "a.csv:2: this row has 4 cells"},
		{"parent;child;qty\nA;B;1.500", "a.csv:2: 1.500 may have decimals or thousands"},
		{"parent\tchild\tqty\nA\tB\t1.500\nA\tC\t2,5", "a.csv:2: 1.500 may have decimals or thousands"},
		{"parent,child,qty,unit\nA,B,2 g,kg", `a.csv:2: the quantity 2 g is not in the row's unit, "kg"`},
		{"parent,child,maker\nA,B,Bolt & Co", `a.csv:2: the maker "Bolt & Co" has no namespace: pass --prefix Bolt_Co=IRI`},
		{"parent,child,maker\nB,C\nA,B,Acme\nA,B,x:y/", `a.csv:2: as a child, "B" has several makers`},
		{"level,part\n0,A\n2,B", "a.csv:3: level 2 is right below level 0"},
		{"level,part\n1,A\n2.1,B", "a.csv:3: level 2.1 is not below a row with level 2"},
		{"level,part\ntop,A", `a.csv:2: "top" is not a level`},
	} {
		if got := loadCSV(t, c[0], c[2:]...); !strings.HasPrefix(got.refusal, c[1]) {
			t.Errorf("%q\n got %s\nwant %s", c[0], got.bill(), c[1])
		}
	}
	for _, wrong := range []string{"", "parent", "father=A", "parent=", "id=A,id=B"} {
		if err := new(ingest.Options).Columns.Set(wrong); err == nil {
			t.Errorf("--map %q is taken", wrong)
		}
	}
}

func TestHeaderlessTriplesAreNotTakenForAHeader(t *testing.T) {
	for content, want := range map[string]string{
		"Product,component,Screw\nProduct,component,Nut": ":Product :component :Nut | :Product :component :Screw",
		"id,a,Thing":                    ":id rdf:type :Thing",
		"A,:p,B\nProduct,component,Nut": ":A :p :B | :Product :component :Nut",
	} {
		if got := loadCSV(t, content).facts(); got != want {
			t.Errorf("%q: %s", content, got)
		}
	}
}
