package graphdb_test

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"pets/internal/base/budget"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
)

func xsd(value, datatype string) rdf.Term {
	return rdf.Typed(value, rdf.IRI(rdf.NamespaceXSD+datatype))
}

// testVirtuosoValues wants each literal back with its value, and to be led from
// it to its subject, whether it is asked for alone or among others.
func testVirtuosoValues(t *testing.T, load loader) {
	reported := map[rdf.Term]rdf.Term{
		xsd("1234567.0", "float"):                   xsd("1.234567e+06", "float"),
		xsd("0.12345678901234567890123", "decimal"): xsd("0.123456789012346", "decimal"),
		xsd("P1234D", "duration"):                   xsd("106617600", "duration"),
		xsd("P100D", "duration"):                    xsd("8.64e+06", "duration"),
		xsd("P1Y", "duration"):                      xsd("12", "duration"),
		xsd("-PT1H", "dayTimeDuration"):             xsd("-3600.0", "dayTimeDuration"),
		xsd("P2Y", "yearMonthDuration"):             xsd("24", "yearMonthDuration"),
	}
	for _, same := range []rdf.Term{
		xsd("0.1", "float"), xsd("7.029467e-13", "float"), xsd("12345.678", "float"), xsd("-INF", "float"), xsd("NaN", "double"), xsd("INF", "double"),
		xsd("1234.56789", "double"), xsd("0.3", "double"), xsd("0.30000000000000004", "double"), xsd("123456789.125", "double"), xsd("1.7976931348623157e+308", "double"),
		xsd("maybe", "boolean"), xsd("5", "int"), xsd("2.25", "decimal"), xsd("2020", "gYear"),
		xsd("2020-01-01T10:00:00.123456+02:00", "dateTime"), xsd("12:00:00", "time"), xsd("é", "token"), rdf.True, rdf.False,
		rdf.Typed("<b>é</b>", rdf.IRI(rdf.NamespaceRDF+"XMLLiteral")),
		rdf.Typed("POINT(1 2)", rdf.IRI("http://www.openlinksw.com/schemas/virtrdf#Geometry")),
	} {
		reported[same] = same
	}
	var loaded, want []rdf.Triple
	for _, given := range slices.Sorted(maps.Keys(reported)) {
		subject := name(fmt.Sprint("s", len(loaded)))
		loaded, want = append(loaded, rdf.Triple{S: subject, P: name("p"), O: given}), append(want, rdf.Triple{S: subject, P: name("p"), O: reported[given]})
	}
	data := connect(t, load(t, loaded))
	for _, triple := range want {
		if got, _, err := read(t, data, triple.S); err != nil || !slices.Equal(got, []rdf.Triple{triple}) {
			t.Errorf("got %v, %v; want %v", got, err, triple)
		}
		if got, err := data.Match(t.Context(), rdf.Triple{O: triple.O}, 0); err != nil || !slices.Equal(got, []rdf.Triple{triple}) {
			t.Errorf("matched %v, %v; want %v", got, err, triple)
		}
	}
	wantWayBack(t, data, want)
}

// testVirtuosoNumbers puts many numbers on one node, all in use to the last bit.
func testVirtuosoNumbers(t *testing.T, load loader) {
	for datatype, bits := range map[string]int{"double": 64, "float": 32, "integer": 64} {
		random := rand.New(rand.NewPCG(1, 1))
		var loaded []rdf.Triple
		var want []float64
		for i := range 60 {
			text := strconv.FormatFloat(random.NormFloat64()*math.Pow10(i-30), 'e', -1, bits)
			if datatype == "integer" {
				text = fmt.Sprint(i)
			}
			number, _ := strconv.ParseFloat(text, bits)
			loaded, want = append(loaded, rdf.Triple{S: name("s"), P: name("p"), O: xsd(text, datatype)}), append(want, number)
		}
		data := connect(t, load(t, loaded))
		edges, _, err := read(t, data, name("s"))
		var got []float64
		for _, edge := range edges {
			number, _ := strconv.ParseFloat(edge.O.Value(), bits)
			got = append(got, number)
		}
		slices.Sort(got)
		if slices.Sort(want); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %v, %v; want %v", datatype, got, err, want)
		}
		if requests := wantWayBack(t, data, edges); requests > 4 {
			t.Errorf("%s: the step back took %d requests", datatype, requests)
		}
	}
}

// Virtuoso takes values for equal that differ in their last bits, type or time zone.
func testVirtuosoNeighbours(t *testing.T, load loader) {
	var loaded []rdf.Triple
	add := func(text, datatype string) {
		loaded = append(loaded, rdf.Triple{S: name(fmt.Sprint("s", len(loaded))), P: name("p"), O: xsd(text, datatype)})
	}
	add("2020-01-01T10:00:00+02:00", "dateTime")
	add("2020-01-01T08:00:00Z", "dateTime")
	for _, datatype := range []string{"integer", "int", "boolean", "double", "float"} {
		add("1", datatype)
	}
	for _, start := range []float64{0.3, 1.01, 1.99} {
		add(fmt.Sprint(start), "decimal")
		double, float := start, float32(start)
		for range 9 {
			add(fmt.Sprint(double), "double")
			add(fmt.Sprint(float), "float")
			double, float = math.Nextafter(double, 2), math.Nextafter32(float, 2)
		}
	}
	data := connect(t, load(t, loaded))
	stored, err := data.Match(t.Context(), rdf.Triple{}, 0)
	if err != nil || len(stored) != len(loaded) {
		t.Fatalf("got %d of %d triples; error %v", len(stored), len(loaded), err)
	}
	wantWayBack(t, data, stored)
}

// wantWayBack takes one step backward from the objects of all the triples.
func wantWayBack(t *testing.T, data source.Source, triples []rdf.Triple) (requests int) {
	t.Helper()
	var objects []rdf.Term
	for _, triple := range triples {
		objects = append(objects, triple.O)
	}
	ctx, cost := budget.WithCost(t.Context())
	edges, err := sourcetest.Edges(ctx, sourcetest.Now(t, data).NewReader(), objects, true, name("p"))
	if err != nil {
		t.Fatal(err)
	}
	for i, got := range edges {
		if !slices.Equal(got, triples[i:i+1]) {
			t.Errorf("backward: got %v, want %v", got, triples[i])
		}
	}
	return cost.Stats().StoreRequests
}

// To Virtuoso "a" and "a"^^xsd:string are two rows. A caller that gets fewer
// triples than its limit takes them for all that there are.
func testVirtuosoLimit(t *testing.T, load loader) {
	var triples []rdf.Triple
	for i := range 10 {
		text := rdf.Text(fmt.Sprint(i))
		for _, object := range []rdf.Term{text, text + "^^" + rdf.XSDString} {
			triples = append(triples, rdf.Triple{S: name(fmt.Sprint("s", i)), P: name("p"), O: object})
		}
	}
	data := connect(t, load(t, triples))
	for limit := 1; limit < 13; limit++ {
		if got, err := data.Match(t.Context(), rdf.Triple{}, limit); err != nil || len(got) != min(limit, 10) {
			t.Errorf("with the limit %d: %d triples; error %v", limit, len(got), err)
		}
	}
}
