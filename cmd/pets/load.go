package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"pets/internal/api"
	"pets/internal/api/client"
	"pets/internal/base/plaintext"
	"pets/internal/ingest"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/store"
)

type loadFlags struct {
	target targetFlags
	upload uploadFlags
	files  fileFlags
}

func loadCommand() *cobra.Command {
	var f loadFlags
	command := &cobra.Command{
		Use:   "load FILE...",
		Short: "Add the triples of files to a store or a SPARQL database",
		Long: `Add the triples and prefixes of files or folders: all of them or, after any error, none.
The store is made if there is none. A FILE of "-" is standard input.
With --sparql it waits for the database, and makes a missing GraphDB repository.

It reads logs (see pets map), EPCIS events, bills of materials and other tables (CSV, TSV, xlsx), SBOMs
(CycloneDX, SPDX), Turtle, TriG, N-Triples, N-Quads, JSON-LD, RDF/XML and XML of
<triple> records, also gzipped. An EPCIS error declaration withdraws its event.`,
		Example: `  pets load --store ./store products.ttl batches.nt.gz
  pets load --store ./store --base https://example.org/bolts/ parts.csv
  pets load --server http://127.0.0.1:8080 parts.csv
  pets load --sparql http://localhost:7200/repositories/parts parts.ttl`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New(`name the files to load, or "-" for standard input`)
			}
			return nil
		},
		RunE: f.load,
	}
	f.target.register(command.Flags())
	f.upload.register(command.Flags())
	f.files.register(command.Flags())
	return command
}

func (f *loadFlags) load(command *cobra.Command, paths []string) error {
	progress := newProgress(command.ErrOrStderr())
	if f.uploads(command.Flags()) {
		return f.uploadFiles(command, paths, progress)
	}
	f.target.progress = progress.writing
	return f.target.with(command, store.Create, func(data target, prefixes rdf.Prefixes) error {
		stored, _ := data.(ingest.Matcher) // a server's is not searched from here
		if server, is := data.(*client.Client); is {
			f.files.named = ingest.NamedAfar(func(pattern rdf.Triple) ([]rdf.Triple, error) { return server.Triples(command.Context(), pattern) })
		}
		loaded, err := data.Load(command.Context(), f.input(command, paths, prefixes, stored, progress))
		progress.clear()
		if err != nil {
			return err
		}
		return reportLoaded(command, loaded)
	})
}

// input reads the files. The prefixes of the flags are stored with theirs.
func (f *loadFlags) input(command *cobra.Command, paths []string, known rdf.Prefixes, stored ingest.Matcher, progress *progress) source.Input {
	options := f.files.options(command, known)
	options.Progress = progress.reading
	input := ingest.Paths(paths).Input(command.Context(), options, stored)
	return func(emit func(rdf.Triple) error) (rdf.Prefixes, error) {
		declared, err := input(emit)
		return f.target.prefix.prefixes().Over(declared), err
	}
}

func reportLoaded(command *cobra.Command, loaded api.Loaded) error {
	for _, prefix := range loaded.Rebound {
		warn(command, "the prefix "+prefix+": now stands for another namespace than before")
	}
	report := "added " + plaintext.Count(loaded.Added, "triple")
	if loaded.Duplicates > 0 {
		report += ", skipped " + plaintext.Count(loaded.Duplicates, "duplicate")
	}
	if loaded.Withdrawn > 0 {
		report += ", withdrew " + plaintext.Count(loaded.Withdrawn, "event")
	}
	if loaded.Dropped > 0 {
		report += ", dropped " + plaintext.Count(loaded.Dropped, "triple") + " of withdrawn events"
	}
	_, err := fmt.Fprintln(command.OutOrStdout(), report)
	return err
}
