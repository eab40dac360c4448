package simtest_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/simtest"
	"pets/internal/testkit/simulator"
	"pets/internal/wire"
)

// What a firm hides may leave a walk without the means to keep to time. It must then err wide.

// timeSteps are those by which a walk may tell when things were packed, unpacked, filled and emptied.
var timeSteps = []rdf.Term{
	rdf.EventTime, rdf.Action, rdf.BizStep, rdf.ParentID, rdf.ChildEPCs, rdf.ChildQuantityList, rdf.EPCClass, rdf.EPCQuantity, rdf.UOM, rdf.Emptied, rdf.InEvent,
	"<urn:pets:trace:uses>", "<urn:pets:trace:item>", "<urn:pets:trace:quantity>", "<urn:pets:trace:unit>",
}

// markPrivate has each firm hide some of its events, of the things that only it names, and of the steps. It returns the things.
func (t trial) markPrivate(loads simtest.Loads) (hidden []*simulator.Thing) {
	for _, firm := range t.world.Firms {
		var marks strings.Builder
		mark := func(term rdf.Term, oneIn int) bool {
			isMarked := t.random.IntN(oneIn) == 0
			if isMarked {
				fmt.Fprintln(&marks, term, "<http://example.org/NodeOntology#private> true .")
			}
			return isMarked
		}
		for _, thing := range t.world.Things {
			isElsewhere := slices.ContainsFunc(t.world.Events, func(e *simulator.Event) bool { return e.Firm != firm && e.Names(thing) })
			if !isElsewhere && mark(rdf.IRI(thing.IRI), 3) {
				hidden = append(hidden, thing)
			}
		}
		for _, e := range t.world.Events {
			if e.Firm == firm {
				mark(rdf.IRI(e.IRI()), 6)
			}
		}
		for _, step := range timeSteps {
			mark(step, 12)
		}
		if marks.Len() > 0 {
			loads[firm.Name] = append(loads[firm.Name], simtest.Reading(simulator.File{Name: "marks.ttl", Text: []byte(marks.String())}))
		}
	}
	return hidden
}

// checkNothingIsLost holds a recall only to its rows: its other parts are what is hidden.
func (t trial) checkNothingIsLost(network nettest.Network, parameters ...string) {
	t.checkPaths(network, simtest.AtLeast, parameters...)
	for _, lot := range t.toRecall(3) {
		if lot.Unit() != simulator.Pieces { // a lot's tie to its serials may be hidden too
			got := simtest.Ask(t, network[lot.Product.Maker.Name], "recall", lot.IRI, parameters...)
			simtest.AtLeast.Things(t, "the recall of "+lot.String(), got.Things(), slices.DeleteFunc(t.world.Recall(lot).Things(), t.isHidden))
		}
	}
}

func TestPrivateMarksLoseNoPublicThing(t *testing.T) {
	eachWorld(t, 3, usualWorld(), func(t trial) {
		loads := simtest.ByFirm(t.world, t.world.Records(simulator.Flaws{}), t.random)
		t.hidden = t.markPrivate(loads)
		t.checkNothingIsLost(simtest.Start(t, loads, simtest.InMemory, nettest.Options{}))
	})
}

// someSteps returns those of the links, and a choice of the others.
func (t trial) someSteps() string {
	steps, oneIn := "trace:madeFrom, ^trace:madeFrom, trace:contains, ^trace:contains", []int{2, 5, 20}[t.random.IntN(3)]
	for _, step := range append(slices.Clone(timeSteps), rdf.Type) {
		for _, direction := range []string{"", "^"} {
			if t.random.IntN(oneIn) > 0 {
				steps += fmt.Sprintf(", %q", direction+string(step))
			}
		}
	}
	return steps
}

// granting has each firm grant every other all its things. There are two lists of steps, since a walk follows only so many mixtures of them.
func (t trial) granting() nettest.Options {
	lists, policies := []string{t.someSteps(), t.someSteps()}, map[string]*access.Policy{}
	for _, firm := range t.world.Firms {
		text, steps := fmt.Sprintf("callers:\n- {name: staff, hash: %q, rights: [read]}\n", access.Hash("staff")), lists[t.random.IntN(2)]
		for _, other := range t.world.Firms {
			text += fmt.Sprintf("- {name: %s, hash: %q, grant: {from: [trace:Event/^a/^trace:event], steps: [%s]}}\n", other, access.Hash(other.Name), steps)
		}
		var err error
		if policies[firm.Name], err = access.Parse([]byte(text)); err != nil {
			t.Fatal(err)
		}
	}
	return nettest.Options{Configure: func(name string, server *node.Config, _ *wire.NetworkConfig) {
		server.Access = policies[name]
		for i := range server.Partners.List {
			server.Partners.List[i].Token = name
		}
	}}
}

func TestGrantsThatLackStepsLoseNothing(t *testing.T) {
	eachWorld(t, 3, simulator.Config{Steps: 700, Width: 1, Crates: 5}, func(t trial) {
		loads := simtest.ByFirm(t.world, t.world.Records(simulator.Flaws{}), t.random)
		t.checkNothingIsLost(simtest.Start(t, loads, simtest.InMemory, t.granting()), "token=staff")
	})
}
