// Package demo runs an example network in one process.
package demo

import (
	"io/fs"
	"path"
	"strings"

	"pets/exampledata"
	"pets/internal/ingest"
	"pets/internal/rdf"
	"pets/internal/source/memory"
)

// Example is a network built into the binary.
type Example struct {
	Name  string // its folder of exampledata
	Entry string // the server to ask
	Query string // one that shows it off
	Along string // one step down, in its own words
	Trace string // arguments of pets trace that show it off
	// HasSecrets is set if some of its data is private.
	HasSecrets bool
	// Access is the folder of exampledata with each server's access file, if they are partners.
	Access string
	Tour   []Stop
	// Recaller, if set, is a firm at which to try a mock recall of the lot Recalled.
	Recaller, Recalled string
}

// Stop is a command that shows one more thing.
type Stop struct {
	Shows string
	// Command is asked of Server, with Arguments.
	Command, Server, Arguments string
}

const sauce = "<https://id.gs1.org/01/09521004000014/10/S-201>"

// StaffToken is that of a firm's own people, in an example with access files.
func StaffToken(firm string) string { return firm + "-staff" }

// Examples lists the networks, the default first.
func Examples() []Example {
	return []Example{
		{
			Name: "minecraft", Entry: "c", Query: "minecraft:Pickaxe_Instance_Henry/{minecraft:obtainedBy/minecraft:hasInput}*",
			Along: "minecraft:obtainedBy/minecraft:hasInput", Trace: "Pickaxe_Instance_Henry",
		},
		{
			Name: "pharma", Entry: "maker", Query: "Fictamol_F1/madeFrom*", HasSecrets: true,
			Along: "pharma:hasBatch|pharma:madeFrom", Trace: "Fictamol --show suppliedBy/name,suppliedBy/country,suppliedBy/certificate",
		},
		{
			Name: "food", Entry: "market", Query: sauce + "/trace:madeFrom*", Trace: "S-201", Access: "roles", Recaller: "farm", Recalled: "T-0811",
			Tour: []Stop{
				{"The market asks which of its deliveries hold a lot that is in the news", "recall", "market", "T-0811"},
				{"The farm's recall reaches both shops", "recall", "farm", "--token " + StaffToken("farm") + " T-0811"},
				{"The other shop's lot is not to be seen", "trace", "market", "'(01)09521004000014(10)S-202'"},
			},
		},
	}
}

// Sources returns the data of each server, by name: that of its file or folder.
func (e Example) Sources() (map[string]*memory.Data, error) {
	entries, err := exampledata.Files.ReadDir(e.Name)
	if err != nil {
		return nil, err
	}
	sources := map[string]*memory.Data{}
	for _, entry := range entries {
		builder, prefixes := memory.NewBuilder(), rdf.Prefixes{}
		err := fs.WalkDir(exampledata.Files, path.Join(e.Name, entry.Name()), func(name string, file fs.DirEntry, err error) error {
			if err != nil || file.IsDir() {
				return err
			}
			declared, err := read(name, builder)
			prefixes = prefixes.Over(declared)
			return err
		})
		if err != nil {
			return nil, err
		}
		sources[strings.TrimSuffix(entry.Name(), path.Ext(entry.Name()))] = builder.Build(prefixes)
	}
	return sources, nil
}

func read(name string, builder *memory.Builder) (rdf.Prefixes, error) {
	file, err := exampledata.Files.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return ingest.Read(name, file, ingest.Options{}, builder.Add)
}
