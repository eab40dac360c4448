package main

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"pets/internal/api"
	"pets/internal/api/client"
	"pets/internal/base/plaintext"
	"pets/internal/ingest"
	"pets/internal/node/backup"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/store"
)

type loadFlags struct {
	target targetFlags
	upload uploadFlags
	files  fileFlags
	into   ingest.Into
}

func loadCommand() *cobra.Command {
	var f loadFlags
	command := &cobra.Command{
		Use:   "load FILE...",
		Short: "Add the triples of files to a store or a SPARQL database",
		Long: `Add the triples and prefixes of files or folders: all of them or, after any error, none.
The store is made if there is none. A FILE of "-" is standard input.
With --feed and --replace, they take the place of what that feed had. A backup is
restored with its feeds.
With --sparql it waits for the database, and makes a missing GraphDB repository.

It reads logs (see pets map), EPCIS events, bills of materials and other tables (CSV, TSV, xlsx), SBOMs
(CycloneDX, SPDX), Turtle, TriG, N-Triples, N-Quads, JSON-LD, RDF/XML and XML of
<triple> records, also gzipped. An EPCIS error declaration withdraws its event.`,
		Example: `  pets load --store ./store products.ttl batches.nt.gz
  pets load --store ./store --base https://example.org/bolts/ parts.csv
  pets load --store ./store --feed shipments --replace shipments.csv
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
	command.Flags().StringVar(&f.into.Feed.Name, "feed", "", "the `NAME` of the feed to add to (default \"default\")")
	command.Flags().BoolVar(&f.into.Replace, "replace", false, "take out of the feed what the files do not have, except a log's rows from before their first date")
	command.Flags().BoolVar(&f.into.Force, "force", false, "with --replace: drop those rows too, and allow the loss of more than half of the feed")
	f.upload.register(command.Flags())
	f.files.register(command.Flags())
	return command
}

func (f *loadFlags) load(command *cobra.Command, paths []string) error {
	if err := f.checkFeed(command); err != nil {
		return err
	}
	progress := newProgress(command.ErrOrStderr())
	if f.uploads(command.Flags()) {
		return f.uploadFiles(command, paths, progress)
	}
	f.target.progress = progress.writing
	return f.target.with(command, store.Create, func(data target, prefixes rdf.Prefixes) error {
		loaded, isBackup, err := f.restore(command, data, paths)
		if !isBackup {
			loaded, err = f.loadFiles(command, data, paths, prefixes, progress)
		}
		if progress.clear(); errors.As(err, new(*source.CutError)) {
			return fmt.Errorf("%w with --force", err)
		} else if err != nil {
			return err
		}
		return reportLoaded(command, loaded, f.into.Replace)
	})
}

func (f *loadFlags) checkFeed(command *cobra.Command) error {
	switch {
	case f.into.Force && !f.into.Replace:
		return wrongCallf("--force goes with --replace")
	case command.Flags().Changed("feed"):
		if err := source.CheckFeedName(f.into.Feed.Name); err != nil {
			return wrongCall{err}
		}
	case f.into.Replace:
		return wrongCallf("--replace needs --feed NAME; what was loaded with no name is the feed %s", source.DefaultFeed)
	}
	return nil
}

// restore is for a backup that is loaded alone, and into no one feed.
func (f *loadFlags) restore(command *cobra.Command, data target, paths []string) (loaded api.Loaded, isBackup bool, err error) {
	if len(paths) > 1 || f.into.Feed.Name != "" {
		return loaded, false, nil
	}
	var text *bufio.Reader
	if paths[0] == "-" {
		text = bufio.NewReader(command.InOrStdin())
		command.SetIn(text)
	} else if info, err := os.Stat(paths[0]); err != nil || !info.Mode().IsRegular() {
		return loaded, false, nil
	} else if file, err := os.Open(paths[0]); err == nil {
		defer file.Close()
		text = bufio.NewReader(file)
	}
	if text == nil || !backup.HasFeeds(text) {
		return loaded, false, nil
	}
	loaded, err = data.Restore(command.Context(), text)
	for _, warning := range loaded.Warnings {
		warn(command, warning)
	}
	return loaded, true, err
}

func (f *loadFlags) loadFiles(command *cobra.Command, data target, paths []string, prefixes rdf.Prefixes, progress *progress) (api.Loaded, error) {
	ctx, into := command.Context(), &f.into
	into.KeepBareNames = f.files.base != "" && prefixes[""] == "" // a caller that may only write is not told the stored one
	if into.Feed.Name != "" {
		listed, _ := ingest.List(paths, f.files.options(command, prefixes)) // reading them fails alike
		for _, file := range listed {
			if into.Feed.Every == 0 || file.Every > 0 && file.Every < into.Feed.Every {
				into.Feed.Every = file.Every
			}
		}
		into.IsSeveral = len(slices.DeleteFunc(listed, func(file ingest.Listed) bool { return !file.IsLog })) > 1
	}
	stored, _ := data.(ingest.Matcher) // a server's is not searched from here
	switch data := data.(type) {
	case *client.Client:
		f.files.named = ingest.NamedAfar(func(pattern rdf.Triple) ([]rdf.Triple, error) { return data.TriplesBeside(ctx, pattern, *into) })
	case localTarget:
		f.files.named = ingest.NamedIn(ctx, into.Rest(data.Snapshot, data))
	}
	return data.Load(ctx, f.input(command, paths, prefixes, stored, progress), *into)
}

// input reads the files. The prefixes of the flags are stored with theirs.
func (f *loadFlags) input(command *cobra.Command, paths []string, known rdf.Prefixes, stored ingest.Matcher, progress *progress) source.Input {
	options := f.into.Options(f.files.options(command, known))
	options.Progress = progress.reading
	input := ingest.Paths(paths).Input(command.Context(), options, stored)
	return func(emit func(rdf.Triple) error) (rdf.Prefixes, error) {
		declared, err := input(emit)
		return f.target.prefix.prefixes().Over(declared), err
	}
}

func reportLoaded(command *cobra.Command, loaded api.Loaded, isReplacement bool) error {
	for _, prefix := range loaded.Rebound {
		warn(command, "the prefix "+prefix+": now stands for another namespace than before")
	}
	report := "added " + plaintext.Count(loaded.Added, "triple")
	if isReplacement {
		report += ", removed " + plaintext.Count(loaded.Removed, "triple")
	}
	if loaded.Kept > 0 {
		report += fmt.Sprintf(", kept %s of rows from before %s (--force drops them)", plaintext.Count(loaded.Kept, "triple"), loaded.KeptBefore)
	}
	if loaded.Duplicates > 0 && !isReplacement {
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
