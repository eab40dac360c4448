package main

import (
	"fmt"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pets/internal/base/plaintext"
	"pets/internal/graphdb"
	"pets/internal/ingest"
	"pets/internal/rdf"
)

// uploadFlags are those of pets load for a SPARQL database.
type uploadFlags struct {
	sparql  sparqlFlags
	options graphdb.LoadOptions
}

func (f *uploadFlags) register(flags *pflag.FlagSet) {
	f.sparql.registerEndpoint(flags)
	flags.DurationVar(&f.options.Wait, "wait", time.Minute, "with --sparql: how long the database may take to come up")
	flags.StringVar(&f.options.GraphStore, "graph-store", "", "with --sparql: the `URL` that takes Turtle, unless it is GraphDB or Virtuoso")
}

// uploads lets --store and --server outrank the GRAPHDB variables.
func (f *loadFlags) uploads(flags *pflag.FlagSet) bool {
	return flags.Changed("sparql") || !f.target.given()
}

func (f *loadFlags) uploadFiles(command *cobra.Command, paths []string, progress *progress) error {
	if f.target.given() || !f.upload.sparql.given() {
		return wrongCallf("give either --store DIR or --server URL or --sparql URL")
	}
	if f.into.Feed.Name != "" {
		return wrongCallf("a SPARQL database has no feeds")
	}
	endpoint, err := f.upload.sparql.open(command.Flags())
	if err != nil {
		return err
	}
	defer endpoint.Close()
	f.files.named = ingest.NamedAfar(func(pattern rdf.Triple) ([]rdf.Triple, error) { return endpoint.Match(command.Context(), pattern, 0) })
	read := f.input(command, paths, f.target.prefix.prefixes().OverData(nil), nil, progress)
	options := f.upload.options
	options.Notify = func(message string) { fmt.Fprintln(command.ErrOrStderr(), message) }
	triples, err := graphdb.NewLoader(endpoint, options).Load(command.Context(), func(emit func(rdf.Triple) error) (rdf.Prefixes, error) {
		defer progress.clear()
		return read(emit)
	})
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(command.OutOrStdout(), "uploaded %s to %s\n", plaintext.Count(triples, "triple"), endpoint)
	return err
}
