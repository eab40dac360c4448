package ingest_test

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pets/internal/ingest"
	"pets/internal/rdf"
)

// outcome is what a load gave.
type outcome struct {
	triples  []rdf.Triple // sorted, each once
	warnings string       // a line each
	refusal  string
}

const acme = "http://acme.example/"

var short = rdf.Prefixes{"": base, "Acme": acme}.Over(rdf.BuiltinPrefixes()).Shortener()

// loadFolder reads files as one load.
func loadFolder(t testing.TB, options ingest.Options, files map[string]string) (o outcome) {
	t.Helper()
	dir := folderOf(t, files)
	tidy := func(err error) string { return strings.ReplaceAll(err.Error(), dir+string(filepath.Separator), "") }
	options.Base, options.Prefixes = base, rdf.Prefixes{"Acme": acme}
	options.Warn = func(err error) { o.warnings += tidy(err) + "\n" }
	_, err := ingest.ReadPaths([]string{dir}, options, func(triple rdf.Triple) error {
		o.triples = append(o.triples, triple)
		return nil
	})
	if err != nil {
		return outcome{refusal: tidy(err)}
	}
	slices.SortFunc(o.triples, rdf.Triple.Compare)
	o.triples = slices.Compact(o.triples)
	return o
}

// loadCSV reads one table, with the value of --map if there is one.
func loadCSV(t testing.TB, content string, columns ...string) outcome {
	t.Helper()
	var options ingest.Options
	for _, pairs := range columns {
		if err := options.Columns.Set(pairs); err != nil {
			t.Fatal(err)
		}
	}
	return loadFolder(t, options, map[string]string{"a.csv": content})
}

func (o outcome) objects(subject, predicate rdf.Term) (found []rdf.Term) {
	for _, triple := range o.triples {
		if triple.S == subject && triple.P == predicate {
			found = append(found, triple.O)
		}
	}
	return found
}

// bill spells each link with its quantities and units, as in ":Table>:Leg 4 pcs".
func (o outcome) bill() string {
	var links []string
	for _, triple := range o.triples {
		if triple.P != rdf.MadeFrom {
			continue
		}
		amounts := map[string]bool{}
		for _, use := range o.objects(triple.S, rdf.Uses) {
			if slices.Contains(o.objects(use, rdf.Item), triple.O) {
				amount := ""
				for _, part := range append(o.objects(use, rdf.Quantity), o.objects(use, rdf.Unit)...) {
					amount += " " + part.Value()
				}
				amounts[amount] = true
			}
		}
		links = append(links, short.Shorten(triple.S)+">"+short.Shorten(triple.O)+strings.Join(slices.Sorted(maps.Keys(amounts)), " +"))
	}
	return o.refusal + strings.Join(links, ", ")
}

// facts spells the triples that are not part of the bill.
func (o outcome) facts() string {
	var facts []string
	for _, triple := range o.triples {
		if !strings.HasPrefix(triple.P.Value(), rdf.NamespaceTrace) {
			facts = append(facts, short.Shorten(triple.S)+" "+short.Shorten(triple.P)+" "+short.Shorten(triple.O))
		}
	}
	return o.refusal + strings.Join(facts, " | ")
}

// warns reports whether there is a warning with the text, or for no text none at all.
func (o outcome) warns(text string) bool {
	return strings.Contains(o.warnings, text) && (text != "" || o.warnings == "")
}
