package simtest_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"pets/internal/testkit/nettest"
	"pets/internal/testkit/simulator"
	"pets/internal/testkit/testenv"
)

var (
	moreWorlds = flag.Int("worlds", 0, "how many worlds each property tries, if not its usual few")
	firstSeed  = flag.Uint64("seed", 1, "that of the first world")
	scale      = flag.Int("scale", 1, "how many times the usual steps and crates a world has")
)

// trial is one world of a property.
type trial struct {
	*testing.T
	world  *simulator.World
	random *rand.Rand
	// hidden things are neither asked about nor expected.
	hidden []*simulator.Thing
}

func usualWorld() simulator.Config { return simulator.Config{Steps: 1500, Width: 2, Crates: 8} }

// eachWorld runs a check on some worlds, each as a subtest that is named by its seed.
func eachWorld(t *testing.T, worlds int, config simulator.Config, check func(trial)) {
	if worlds = testenv.Seeds(worlds); *moreWorlds > 0 {
		worlds = *moreWorlds
	} else if testing.Short() {
		worlds = (worlds + 2) / 3
	}
	config.Steps, config.Crates = config.Steps**scale, config.Crates**scale
	for i := range worlds {
		config.Seed = *firstSeed + uint64(i)
		t.Run(fmt.Sprint("seed ", config.Seed), func(t *testing.T) {
			check(trial{T: t, world: simulator.Run(config), random: rand.New(rand.NewPCG(config.Seed, 3))})
		})
	}
}

func (t trial) isHidden(thing *simulator.Thing) bool { return slices.Contains(t.hidden, thing) }

// some returns up to n of the things that fit.
func (t trial) some(n int, fits func(*simulator.Thing) bool) (things []*simulator.Thing) {
	for _, i := range t.random.Perm(len(t.world.Things)) {
		if thing := t.world.Things[i]; len(things) < n && !t.isHidden(thing) && fits(thing) {
			things = append(things, thing)
		}
	}
	return things
}

// toRecall returns lots, most of them ones that were delivered in some form.
func (t trial) toRecall(n int) []*simulator.Thing {
	return t.some(n, func(thing *simulator.Thing) bool {
		return thing.Kind == simulator.Lot && (len(t.world.Recall(thing).Lines) > 0 || t.random.IntN(8) == 0)
	})
}

// toTrace returns goods that were made of others, and containers that held some.
func (t trial) toTrace(n int) []*simulator.Thing {
	hasParts := func(thing *simulator.Thing) bool { return !thing.IsVessel() && len(t.world.Trace(thing).Parts) > 0 }
	return append(
		t.some(n/2, func(thing *simulator.Thing) bool { return thing.IsGoods() && hasParts(thing) }),
		t.some(n/2, func(thing *simulator.Thing) bool { return thing.IsContainer() && hasParts(thing) })...)
}

func (t trial) anyOf(network nettest.Network) *nettest.Server {
	return network[slices.Sorted(maps.Keys(network))[t.random.IntN(len(network))]]
}
