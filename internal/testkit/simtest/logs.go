package simtest

import (
	"math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pets/internal/ingest"
	"pets/internal/rdf"
	"pets/internal/testkit/simulator"
)

// Folder writes files into one that lasts until the test ends.
func Folder(t testing.TB, files []simulator.File) string {
	t.Helper()
	folder := t.TempDir()
	for _, file := range files {
		if err := os.WriteFile(filepath.Join(folder, file.Name), file.Text, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

// WithLogs gives each firm a server that loads its folder, whole or one file after another: logs if it has a layout, else EPCIS.
func WithLogs(t testing.TB, layouts simulator.Layouts, oneByOne bool) Split {
	return func(world *simulator.World, records []simulator.Record, random *rand.Rand) Loads {
		loads := Loads{}
		for _, firm := range world.Firms {
			files := layouts.Export(firm, records)
			folder, data := Folder(t, files), files[:len(files)-1]
			if loads[firm.Name] = nil; !oneByOne && len(data) > 0 {
				loads[firm.Name] = []ingest.Files{ingest.Paths([]string{folder})}
				continue
			}
			for _, i := range random.Perm(len(data)) {
				loads[firm.Name] = append(loads[firm.Name], ingest.Paths([]string{filepath.Join(folder, data[i].Name)}))
			}
		}
		return loads
	}
}

// Names tells which thing a report means. In logs, a lot has a name at each firm that gives it a code.
type Names struct {
	World   *simulator.World
	Layouts simulator.Layouts
}

// AtMaker returns the IRI by which its maker knows a lot or serial.
func (n Names) AtMaker(goods *simulator.Thing) string {
	maker := goods.Product.Maker
	if !n.Layouts[maker].OwnCodes {
		return goods.IRI
	}
	word := map[simulator.Kind]string{simulator.Lot: "/lot/", simulator.Serial: "/serial/"}[goods.Kind]
	return maker.IRI() + strings.ReplaceAll(goods.Product.Name, " ", "_") + word + goods.Code
}

// At returns the IRI by which a firm that has made or bought a lot or serial knows it.
func (n Names) At(firm *simulator.Firm, goods *simulator.Thing) string {
	if !n.Layouts[firm].OwnCodes || firm == goods.Product.Maker {
		return n.AtMaker(goods)
	}
	word := map[simulator.Kind]string{simulator.Lot: "/lot/", simulator.Serial: "/serial/"}[goods.Kind]
	return firm.IRI() + "RM-" + goods.Product.GTIN[10:13] + word + n.Layouts.Code(firm, goods)
}

func (n Names) thing(node rdf.Term) *simulator.Thing {
	iri := node.Value()
	for _, thing := range n.World.Things {
		if thing.IRI == iri {
			return thing
		}
	}
	var namesake *simulator.Thing // a lot that the firm sells on under its maker's code
	for _, firm := range n.World.Firms {
		for _, thing := range n.World.Things {
			// A receipt with a GTIN names its supplier's code under that, though the supplier may have given its own.
			if code := n.Layouts.Code(firm, thing); thing.Kind == simulator.Lot && iri == thing.Product.IRI()+"/10/"+code {
				return thing
			} else if !strings.HasPrefix(iri, firm.IRI()) {
				continue
			}
			isOwn := slices.Contains(firm.Vessels, thing) || thing.IsGoods() && thing.Product.Maker == firm
			if code := n.Layouts.Code(firm, thing); code == path.Base(iri) && (isOwn || code != thing.Code || thing.Kind == simulator.Serial) {
				return thing
			} else if code == path.Base(iri) && thing.IsGoods() {
				namesake = thing
			}
		}
	}
	return namesake
}

// Physical returns a report with each thing under the simulator's name for it. Of a lot's rows, its maker's is the first.
func (n Names) Physical(report Report) Report {
	var first, others []Row
	for _, row := range report.Rows {
		thing := n.thing(row.Node)
		isMakers := thing == nil || !thing.IsGoods() || row.Node.Value() == n.AtMaker(thing)
		if row.SameAs = nil; thing != nil {
			row.Node = rdf.IRI(thing.IRI)
		}
		if isMakers {
			first = append(first, row)
		} else {
			others = append(others, row)
		}
	}
	report.Rows, report.Shipments, report.Balance = slices.Concat(first, others), slices.Clone(report.Shipments), slices.Clone(report.Balance)
	for i, line := range report.Shipments {
		if lot := n.thing(line.Node); lot != nil && lot.IsGoods() {
			report.Shipments[i].Lot, report.Shipments[i].Product = lot.Lot.Code, lot.Product.Name
		}
	}
	for i, line := range report.Balance {
		if lot := n.thing(line.Node); lot != nil && lot.IsGoods() {
			report.Balance[i].Node = rdf.IRI(lot.Lot.IRI)
		}
	}
	return report
}
