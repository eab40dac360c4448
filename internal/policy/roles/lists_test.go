package roles_test

import (
	"fmt"
	"log/slog"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"pets/internal/ingest"
	"pets/internal/node"
	"pets/internal/policy"
	"pets/internal/source"
	"pets/internal/testkit/simtest"
	"pets/internal/testkit/simulator"
	"pets/internal/walk/names"
)

// A late row may leave a name in a list that a fresh one lacks. The reverse would hide a delivery.
func TestAListThatFollowsLoadsAndRestartsLacksNoName(t *testing.T) {
	for seed := range uint64(3) {
		world := simulator.Run(simulator.Config{Seed: seed + 1, Steps: 1500, Width: 2, Crates: 8})
		firm, random := world.Firms[2+seed], rand.New(rand.NewPCG(seed, 4))
		var config node.Config
		simtest.Roles{Sales: simtest.SalesOf(world), Shows: "own"}.Options(t).Configure(firm.Name, &config, nil)
		data, folder := simtest.OnDisk(t, []ingest.Files{simtest.Reading(firm.MasterData())}), t.TempDir()
		start := func(checkpoint string) *policy.Guard {
			return policy.NewGuard(policy.Config{Data: data, Checkpoint: checkpoint, Patience: time.Minute, Logger: slog.New(slog.DiscardHandler)}, config.Access)
		}
		listOf := func(guard *policy.Guard, partner string) names.Sorted {
			list, err := guard.NamesFor(t.Context(), config.Access.Named(partner))
			if err != nil {
				t.Fatal(err)
			}
			return list.Sorted()
		}
		records, following, listed := simulator.Of(firm, world.Records(simulator.Flaws{})), start(folder), 0
		for i := range records { // some come late
			j := min(i+random.IntN(6), len(records)-1)
			records[i], records[j] = records[j], records[i]
		}
		for load, part := range slices.Collect(slices.Chunk(records, 4)) {
			files := simtest.Reading(simulator.EPCIS(fmt.Sprint("events", load), part)...)
			if _, err := data.(source.Writer).Write(t.Context(), source.Write{Add: files.Input(t.Context(), ingest.Options{}, nil)}); err != nil {
				t.Fatal(err)
			}
			if load%7 == 6 {
				following.Close()
				following = start(folder)
			}
			fresh := start("")
			for _, partner := range config.Access.Partners {
				want := listOf(fresh, partner.Name)
				if listed += len(want); len(want.Without(listOf(following, partner.Name))) > 0 {
					t.Errorf("seed %d, load %d: the list of %s for %s lacks names", seed+1, load, firm, partner.Name)
				}
			}
			if fresh.Close(); t.Failed() {
				break
			}
		}
		if following.Close(); listed == 0 {
			t.Errorf("%s listed nothing", firm)
		}
	}
}
