package logs_test

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pets/internal/ingest"
	"pets/internal/rdf"
)

const (
	base = "https://h.example/"
	// settings read a table by its name, with each role under its own.
	settings = `firm: H
base: https://h.example/
vessels: [SILO1, "TANK*"]
logs:
  - {files: in*, kind: receipts, columns: {date: date, product: product, lot: lot, quantity: qty, party: party, party-lot: theirs, place: place}}
  - {files: made*, kind: production, columns: {date: date, order: order, product: product, lot: lot, quantity: qty, input-product: input, input-lot: input lot, input-quantity: used}}
  - {files: out*, kind: shipments, columns: {date: date, document: doc, product: product, lot: lot, quantity: qty, party: party}}
  - {files: poured*, kind: transfers, columns: {date: date, from: from, to: to, quantity: qty}}
  - {files: moves*, kind: movements, columns: {date: date, type: type, order: order, product: product, lot: lot, quantity: qty, party: party, place: place}}
`
)

var headers = map[string]string{
	"in": "date,product,lot,qty,party,theirs,place\n", "made": "date,order,product,lot,qty,input,input lot,used\n", "out": "date,doc,product,lot,qty,party\n",
	"poured": "date,from,to,qty\n", "moves": "date,type,order,product,lot,qty,party,place\n",
}

// files are the contents of a folder, by name.
type files map[string]string

// tables takes pairs of a name and rows, whose cells are parted by commas and whose date is a day of November 2026.
func tables(pairs ...string) files {
	all := files{"logs.yaml": settings}
	for i := 0; i < len(pairs); i += 2 {
		text := headers[strings.TrimRight(pairs[i], "0123456789")]
		for row := range strings.SplitSeq(pairs[i+1], "; ") {
			text += "2026-11-" + row + "\n"
		}
		all[pairs[i]+".csv"] = text
	}
	return all
}

type graph struct {
	triples  map[rdf.Triple]bool
	warnings []string
}

func (g *graph) match(pattern rdf.Triple, _ int) ([]rdf.Triple, error) {
	return slices.DeleteFunc(slices.SortedFunc(maps.Keys(g.triples), rdf.Triple.Compare), func(t rdf.Triple) bool { return !t.Fits(pattern) }), nil
}

// add is one load into what the graph holds.
func (g *graph) add(t testing.TB, contents files) error {
	t.Helper()
	folder := t.TempDir()
	for name, text := range contents {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	added := map[rdf.Triple]bool{}
	options := ingest.Options{Named: g.match, Warn: func(warning error) {
		if !strings.Contains(warning.Error(), "no file is named") {
			g.warnings = append(g.warnings, strings.TrimPrefix(warning.Error(), folder+string(filepath.Separator)))
		}
	}}
	_, err := ingest.ReadPaths([]string{folder}, options, func(triple rdf.Triple) error {
		added[triple] = true
		return triple.Check()
	})
	maps.Copy(added, g.triples)
	g.triples = added
	return err
}

func load(t testing.TB, loads ...files) *graph {
	t.Helper()
	g := &graph{}
	for _, contents := range loads {
		if err := g.add(t, contents); err != nil {
			t.Fatal(err)
		}
	}
	return g
}

func (g *graph) objects(subject, predicate rdf.Term) (objects []rdf.Term) {
	for t := range g.triples {
		if t.S == subject && t.P == predicate {
			objects = append(objects, t.O)
		}
	}
	return objects
}

func (g *graph) subjects(predicate, object rdf.Term) (subjects []rdf.Term) {
	for t := range g.triples {
		if t.P == predicate && t.O == object {
			subjects = append(subjects, t.S)
		}
	}
	return subjects
}

func epcis(name string) rdf.Term { return rdf.IRI(rdf.NamespaceEPCIS + name) }

var shortener = strings.NewReplacer(base+"party/", "", base, "", "/lot/", ":", "https://ref.gs1.org/cbv/BizStep-", "", "https://ref.gs1.org/cbv/Disp-", "", "2026-11-", "", "https://id.gs1.org/01/", "")

func short(terms []rdf.Term) string {
	var texts []string
	for _, term := range terms {
		texts = append(texts, shortener.Replace(term.Value()))
	}
	slices.Sort(texts)
	return strings.Join(texts, "+")
}

func (g *graph) list(event rdf.Term, instances, classes string) string {
	var entries []string
	for _, entry := range g.objects(event, epcis(classes)) {
		parts := []string{short(g.objects(entry, epcis("epcClass"))), short(g.objects(entry, epcis("quantity"))), short(g.objects(entry, epcis("uom")))}
		entries = append(entries, strings.TrimSpace(strings.Join(parts, " ")))
	}
	if serials := g.objects(event, epcis(instances)); serials != nil {
		entries = append(entries, short(serials))
	}
	slices.Sort(entries)
	return strings.Join(entries, ", ")
}

// events spells each event, as in "shipping 06Z Bun:B1 30 Deli" or "05Z Bun:B1 50 < Flour:F1 20".
func (g *graph) events() string {
	var lines []string
	for _, event := range g.subjects(rdf.Type, rdf.Event) {
		when := short(g.objects(event, epcis("eventTime")))
		parts := []string{when, g.list(event, "outputEPCList", "outputQuantityList"), "<", g.list(event, "inputEPCList", "inputQuantityList")}
		if objects := g.list(event, "epcList", "quantityList"); objects != "" {
			others := slices.DeleteFunc(append(g.objects(event, rdf.Sender), g.objects(event, rdf.Receiver)...), func(party rdf.Term) bool { return party == rdf.IRI(base) })
			parts = []string{short(g.objects(event, epcis("bizStep"))), when, objects, short(others)}
			if short(g.objects(event, epcis("disposition"))) == "returned" {
				parts[0] = "return"
			}
		}
		lines = append(lines, strings.Join(strings.Fields(strings.Join(parts, " ")), " "))
	}
	slices.Sort(lines)
	return strings.Join(lines, "; ")
}

// below lists the lots and vessels that a thing leads down to.
func (g *graph) below(name string) string {
	start := rdf.IRI(base + strings.Replace(name, ":", "/lot/", 1))
	reached := []rdf.Term{start}
	for i := 0; i < len(reached); i++ {
		for _, next := range g.objects(reached[i], rdf.MadeFrom) {
			if !slices.Contains(reached, next) {
				reached = append(reached, next)
			}
		}
	}
	return short(slices.DeleteFunc(reached[1:], func(node rdf.Term) bool {
		return slices.ContainsFunc(g.objects(node, rdf.Type), func(class rdf.Term) bool { return class == rdf.Event || class == rdf.LotCode || class == rdf.SameCode })
	}))
}

func same(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s\n got %s\nwant %s", what, got, want)
	}
}
