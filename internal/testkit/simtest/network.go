// Package simtest puts the records of a simulated supply chain on real servers,
// and holds their answers to what the simulator knows.
package simtest

import (
	"bytes"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"pets/internal/ingest"
	"pets/internal/ingest/format"
	"pets/internal/node"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/simulator"
	"pets/internal/testkit/storetest"
	"pets/internal/wire"
)

// Loads has what each server is given, in order.
type Loads map[string][]ingest.Files

// Split deals a world's records over servers.
type Split func(world *simulator.World, records []simulator.Record, random *rand.Rand) Loads

// ByFirm gives each firm a server of its name, so a crate is packed at one and unpacked at another.
func ByFirm(world *simulator.World, records []simulator.Record, random *rand.Rand) Loads {
	loads := Loads{}
	for _, firm := range world.Firms {
		loads[firm.Name] = inAnyOrder(simulator.Of(firm, records), []simulator.File{firm.MasterData()}, random)
	}
	return loads
}

// AtRandom gives each record, and each firm's master data, to any of some servers, and one in five to two.
func AtRandom(servers int) Split {
	return func(world *simulator.World, records []simulator.Record, random *rand.Rand) Loads {
		own, masterData := make([][]simulator.Record, servers), make([][]simulator.File, servers)
		choose := func() []int { return random.Perm(servers)[:min(1+random.IntN(5)/4, servers)] }
		for _, record := range records {
			for _, server := range choose() {
				own[server] = append(own[server], record)
			}
		}
		for _, firm := range world.Firms {
			for _, server := range choose() {
				masterData[server] = append(masterData[server], firm.MasterData())
			}
		}
		loads := Loads{}
		for server := range servers {
			loads[nettest.ServerName(server)] = inAnyOrder(own[server], masterData[server], random)
		}
		return loads
	}
}

const loadsPerServer = 3

func inAnyOrder(records []simulator.Record, masterData []simulator.File, random *rand.Rand) []ingest.Files {
	loads := []ingest.Files{Reading(masterData...)}
	random.Shuffle(len(records), func(i, j int) { records[i], records[j] = records[j], records[i] })
	for part := range slices.Chunk(records, len(records)/loadsPerServer+1) {
		loads = append(loads, withDates(part, Reading(simulator.EPCIS(fmt.Sprint("events", len(loads)), part)...)))
	}
	random.Shuffle(len(loads), func(i, j int) { loads[i], loads[j] = loads[j], loads[i] })
	return loads
}

// Reading is one load of files that each stand alone.
func Reading(files ...simulator.File) ingest.Files {
	return func(options ingest.Options, emit format.Emit) (all rdf.Prefixes, err error) {
		for _, file := range files {
			prefixes, err := ingest.Read(file.Name, bytes.NewReader(file.Text), options, emit)
			if err != nil {
				return nil, err
			}
			all = all.Over(prefixes)
		}
		return all, nil
	}
}

// withDates takes the time of day from the records that have none, as a log's reader would give them.
func withDates(records []simulator.Record, files ingest.Files) ingest.Files {
	dates := map[rdf.Term]rdf.Term{}
	for _, record := range records {
		if record.IsDayOnly {
			dates[rdf.IRI(record.IRI())] = rdf.Term(fmt.Sprintf("%q^^<http://www.w3.org/2001/XMLSchema#date>", record.Day()))
		}
	}
	return func(options ingest.Options, emit format.Emit) (rdf.Prefixes, error) {
		return files(options, func(triple rdf.Triple) error {
			if triple.P == rdf.EventTime && dates[triple.S] != "" {
				triple.O = dates[triple.S]
			}
			return emit(triple)
		})
	}
}

// Store makes a source of some loads. A warning of a reader fails the test.
type Store func(t testing.TB, loads []ingest.Files) source.Source

func strictly(t testing.TB) ingest.Options {
	return ingest.Options{Warn: func(warning error) { t.Errorf("a load warns: %v", warning) }}
}

// InMemory is a Store.
func InMemory(t testing.TB, loads []ingest.Files) source.Source {
	t.Helper()
	builder, all := memory.NewBuilder(), rdf.Prefixes{}
	for _, files := range loads {
		prefixes, err := files.Input(t.Context(), strictly(t), nil)(builder.Add)
		if err != nil {
			t.Fatal(err)
		}
		all = all.Over(prefixes)
	}
	return builder.Build(all)
}

// OnDisk is a Store in which each load is a write of its own.
func OnDisk(t testing.TB, loads []ingest.Files) source.Source {
	t.Helper()
	disk := storetest.OpenDisk(t, nil)
	for _, files := range loads {
		before, err := disk.Snapshot(t.Context())
		if err == nil {
			_, err = disk.(source.Writer).Write(t.Context(), source.Write{Add: files.Input(t.Context(), strictly(t), before)})
			before.Release()
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return disk
}

// Start runs a server for each entry of loads. Unless the options name partners, each is a partner of every other.
func Start(t testing.TB, loads Loads, store Store, options nettest.Options) nettest.Network {
	t.Helper()
	data, sources, mesh := nettest.Data{}, map[string]source.Source{}, nettest.Ties{}
	for _, name := range slices.Sorted(maps.Keys(loads)) {
		for other := range data {
			mesh.Join(name, other)
		}
		data[name], sources[name] = nil, store(t, loads[name])
	}
	if options.Partners == nil {
		options.Partners = mesh
	}
	also := options.Configure
	options.Configure = func(name string, server *node.Config, peers *wire.NetworkConfig) {
		if server.Data = sources[name]; also != nil {
			also(name, server, peers)
		}
	}
	return nettest.Start(t, data, options)
}

// Trade makes partners of each firm and its suppliers.
func Trade(world *simulator.World) nettest.Ties {
	ties := nettest.Ties{}
	for _, firm := range world.Firms {
		for _, supplier := range firm.Suppliers {
			ties.Join(firm.Name, supplier.Name)
		}
	}
	return ties
}
