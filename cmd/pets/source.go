package main

import (
	"errors"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pets/internal/ingest"
	"pets/internal/ingest/logs"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/store"
)

// sourceKinds are the flags that each name a kind of source.
var sourceKinds = []string{"data", "store", "sparql"}

// sourceFlags say where a server's data is.
type sourceFlags struct {
	data      []string
	files     fileFlags
	store     string
	storeMode store.Mode
	verify    bool // read a whole store for damage first
	sparql    sparqlFlags
}

func (f *sourceFlags) register(flags *pflag.FlagSet) {
	flags.StringArrayVar(&f.data, "data", nil, "a `FILE_OR_DIR` to hold in memory (repeatable)")
	flags.StringVar(&f.store, "store", "", "the `DIR` of a store, as pets load fills one, or its postgres:// URL")
	f.files.register(flags)
	f.sparql.register(flags)
}

// paths lists what --data is read from.
func (f *sourceFlags) paths() []string {
	paths := slices.Clone(f.data)
	if f.files.logs != "" {
		return append(paths, f.files.logs)
	}
	for _, path := range f.data {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			paths = append(paths, filepath.Join(filepath.Dir(path), logs.FileName))
		}
	}
	return paths
}

// givenSources lists the kinds of source that the flags name.
func givenSources(flags *pflag.FlagSet) []string {
	return slices.DeleteFunc(slices.Clone(sourceKinds), func(name string) bool { return !flags.Changed(name) })
}

// open returns the source, and a function that releases it.
func (f *sourceFlags) open(command *cobra.Command, prefixes rdf.Prefixes) (own source.Source, release func(), err error) {
	switch given := givenSources(command.Flags()); {
	case len(given) > 1:
		return nil, nil, wrongCallf("--%s and --%s exclude each other: a server has one source", given[0], given[1])
	case len(f.data) > 0:
		own, err = f.readData(command, prefixes)
		return own, func() {}, err
	case f.store != "":
		opened, err := openStore(command, f.store, f.storeMode)
		if err != nil {
			return nil, nil, err
		}
		if disk, isFolder := opened.(*store.Disk); f.verify && isFolder {
			if err := disk.Verify(command.Context()); err != nil {
				return nil, nil, errors.Join(err, disk.Close())
			}
		}
		return opened, func() { opened.Close() }, nil
	case f.sparql.given():
		endpoint, err := f.sparql.open(command.Flags())
		return endpoint, func() { endpoint.Close() }, err
	default:
		if command.Flags().Lookup("server") != nil {
			return nil, nil, wrongCallf("there is no data: give --server URL, or data with --data, --store or --sparql")
		}
		return nil, nil, wrongCallf("there is no data: give --data, --store or --sparql")
	}
}

// read lends one state of the source to a function.
func (f *sourceFlags) read(command *cobra.Command, prefixes rdf.Prefixes, use func(source.Source, source.Snapshot) error) error {
	data, release, err := f.open(command, prefixes)
	if err != nil {
		return err
	}
	defer release()
	return source.Read(command.Context(), data, func(now source.Snapshot) error { return use(data, now) })
}

func (f *sourceFlags) readData(command *cobra.Command, prefixes rdf.Prefixes) (*memory.Data, error) {
	builder := memory.NewBuilder()
	options := f.files.options(command, prefixes)
	leftOut := noteLeftOut(&options)
	declared, err := ingest.ReadPaths(f.data, options, builder.Add)
	if err != nil {
		return nil, err
	}
	data := builder.Build(declared)
	data.NoteLeftOut(*leftOut)
	debug.FreeOSMemory() // building takes more than the result, and an idle server would keep it
	return data, nil
}
