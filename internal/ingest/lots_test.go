package ingest_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pets/internal/ingest"
	"pets/internal/rdf"
	"pets/internal/source/memory"
)

const batches = "Product,Product Lot,Ingredient,Ingredient Lot\n"

// links spells the links as "parent<child", without the namespace.
func (o outcome) links(predicate rdf.Term) string {
	var links []string
	for _, triple := range o.triples {
		if triple.P == predicate {
			links = append(links, strings.NewReplacer(base, "", acme, "Acme:").Replace(triple.S.Value()+"<"+triple.O.Value()))
		}
	}
	slices.Sort(links)
	return o.refusal + strings.Join(links, " ")
}

func TestLotsTakeThePlaceOfTheirProducts(t *testing.T) {
	for header, row := range map[string]string{
		"Product,Lot/Serial Number,Component,Component Lot":          "Bread,B1,Flour,F1",
		"Product,Lot,Ingredient,Lot":                                 "Bread,B1,Flour,F1",
		"Batch No.,Product,Ingredient,Supplier lot":                  "B1,Bread,Flour,F1",
		"Output,Finished lot,Raw material,Raw material batch":        "Bread,B1,Flour,F1",
		"Output lot,Output product,Input lot,Input product":          "B1,Bread,F1,Flour",
		"Item,Output lot,Input item,Input lot":                       "Bread,B1,Flour,F1",
		"Product name,Product lot,Ingredient name,Ingredient lot":    "Bread,B1,Flour,F1",
		"Parent part no.,Parent serial,Child part no.,Child serial":  "Bread,B1,Flour,F1",
		"Ingredient,Lot,Product,Batch":                               "Flour,F1,Bread,B1",
		"Product,Product lot,Component,Component slot,Component S/N": "Bread,B1,Flour,3,F1",
	} {
		if got := loadCSV(t, header+"\n"+row); got.links(rdf.MadeFrom) != "B1<F1" || got.links(rdf.Product) != "B1<Bread F1<Flour" {
			t.Errorf("%s: %s, of %s", header, got.links(rdf.MadeFrom), got.links(rdf.Product))
		}
	}
}

func TestAProductIsOneHoweverItIsTyped(t *testing.T) {
	if got := loadCSV(t, batches+"Bun,B1,Flour,F1\nBun,B1,FLOUR.,F2").links(rdf.Product); got != "B1<Bun F1<Flour F2<Flour" {
		t.Error(got)
	}
}

func TestLotsOfOneCode(t *testing.T) {
	const bread, supplied = batches + "Bread,0611,Flour,F1\n", "Product,Product Lot,Ingredient,Ingredient Lot,Supplier\n"
	for _, c := range []struct{ a, b, want, warning string }{
		{bread + "BREAD,0611,Salt,S1", "", "0611<F1 0611<S1", ""},
		{bread, batches + "Icing,0611,Sugar,S1\nCake,C1,Icing,0611", "0611<F1 C1<Icing/0611 Icing/0611<S1", "b.csv:2: another lot has the code"},
		{bread + "Cake,C1,Bread flour,0611", "", "0611<F1 C1<Bread_flour/0611", "another lot"},
		{bread + "Icing,0611,Sugar,S1", "parent,child\nBox,0611", "0611<F1 Box<0611 Box<Icing/0611 Icing/0611<S1", "b.csv:2: several lots have the code"},
		{"parent,child\nBox,0611", bread + "Icing,0611,Sugar,S1", "0611<F1 Box<0611 Box<Icing/0611 Icing/0611<S1", "a.csv:2: several lots have the code"},
		{bread, batches + "Pudding,P1,500010,0611", "0611<F1 500010/0611<0611 P1<500010/0611", "under another name of its product"},
		{bread + "Bread,,Salt,S1", "", "0611<F1 Bread<S1", "no lot of \"Bread\""},
		{bread + "Bread,0611,Salt,n/a", "", "0611<F1 0611<Salt", "no lot of \"Salt\""},
		{supplied + "Bun,B1,Flour,7,Mill\nBun,B2,Flour,7,Quern\nBun,B3,Salt,7,Mill\nBun,B4,Salt,7,Quern\nBun,B5,Flour,7,Quern", "",
			"B1<7 B2<Quern/7 B3<Salt/7 B4<Quern/Salt/7 B5<Quern/7", "another lot"},
		{supplied + "Bread,0611,Flour,0611,Acme", "", "0611<Acme:0611", ""},
		{supplied + "Bun,B1,Butter,7,Acme\nBun,B2,Cream,7,Acme", "", "Acme:Cream/7<Acme:7 B1<Acme:7 B2<Acme:Cream/7", "another lot"},
		{"parent,child,Vendor,Vendor name\nBike,Bolt,V100,Acme", "", "Bike<Acme:Bolt", ""},
		{"parent,child,Supplier\nBike,Bolt,Owl\nCart,Bolt,Lark", "", "Bike<Bolt Cart<Bolt", "your own namespace"},
	} {
		files := map[string]string{"a.csv": c.a, "b.csv": c.b}
		if c.b == "" {
			delete(files, "b.csv")
		}
		if got := loadFolder(t, ingest.Options{}, files); got.links(rdf.MadeFrom) != c.want || !got.warns(c.warning) {
			t.Errorf("%q\n got %s\nwant %s\n%s", files, got.links(rdf.MadeFrom), c.want, got.warnings)
		}
	}
}

// loadInto adds a table to some triples, and gives them all.
func loadInto(t *testing.T, held outcome, content string) outcome {
	t.Helper()
	builder := memory.NewBuilder()
	for _, triple := range held.triples {
		if err := builder.Add(triple); err != nil {
			t.Fatal(err)
		}
	}
	data := builder.Build(nil)
	options := ingest.Options{Stored: ingest.StoredIn(t.Context(), data), Named: ingest.NamedIn(t.Context(), data)}
	got := loadFolder(t, options, map[string]string{"a.csv": content})
	got.triples = slices.Compact(slices.SortedFunc(slices.Values(append(got.triples, held.triples...)), rdf.Triple.Compare))
	return got
}

// The model names a lot by its product and code, and so is plainly right.
func TestLotsKeepApartHoweverTheRowsAreLoaded(t *testing.T) {
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 0))
		lot := func() string {
			return fmt.Sprint([]string{"Bread", "Icing", "Cake"}[random.IntN(3)], ",0", random.IntN(3))
		}
		var all outcome
		want := map[string]bool{}
		for range 3 {
			content := batches
			for range 4 {
				row := lot() + "," + lot()
				content, want[row] = content+row+"\n", true
			}
			all = loadInto(t, all, content)
		}
		spell := func(name rdf.Term) (text string) {
			for _, product := range all.objects(name, rdf.Product) {
				text += product.LocalName() + ","
			}
			return text + name.LocalName()
		}
		count := 0
		for _, triple := range all.triples {
			if triple.P != rdf.MadeFrom {
				continue
			}
			if count++; !want[spell(triple.S)+","+spell(triple.O)] {
				t.Errorf("seed %d: no row says %s", seed, triple)
			}
		}
		if count != len(want) {
			t.Errorf("seed %d: %d links for %d rows", seed, count, len(want))
		}
	}
}

func TestStoredNamesStay(t *testing.T) {
	// The releases gave a lot its product only as a property.
	released := loadCSV(t, "s,p,o\n:0611,Product,Bread\n:0611,trace:madeFrom,F1\nF1,Ingredient,Wheat flour\nBolt,Vendor Name,Acme")
	for _, c := range []struct{ content, want string }{
		{batches + "Icing,0611,Sugar,S1\nBread,0611,Wheat flour,F1", "0611<F1 Icing/0611<S1"},
		{"parent,child,Vendor Name\nBike,Bolt,Acme\nBike,Nut,Acme", "0611<F1 Bike<Acme:Nut Bike<Bolt"},
		{"parent,child,qty\n0611,F1,-5", "0611<F1"},
	} {
		if got := loadInto(t, released, c.content); got.links(rdf.MadeFrom) != c.want {
			t.Errorf("%q: %s", c.content, got.links(rdf.MadeFrom))
		}
	}
	two := loadCSV(t, batches+"Bread,0611,Flour,F1\nIcing,0611,Sugar,S1")
	if got := loadInto(t, two, "id,Customer\n0611,Deli").links(rdf.Receiver); got != "0611<Deli Icing/0611<Deli" {
		t.Error(got)
	}
	if got := loadInto(t, two, "Lot ID,Product,Customer\n0611,Icing,Deli").links(rdf.Receiver); got != "Icing/0611<Deli" {
		t.Error(got)
	}
	unheard := ingest.Options{Named: ingest.NamedAfar(func(rdf.Triple) ([]rdf.Triple, error) { return nil, errors.New("refused") })}
	if got := loadFolder(t, unheard, map[string]string{"a.csv": batches + "Bread,0611,Flour,F1"}); !got.warns("could not be asked which lots") {
		t.Error(got.warnings)
	}
}
