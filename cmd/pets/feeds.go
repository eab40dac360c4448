package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"pets/internal/api"
	"pets/internal/base/plaintext"
	"pets/internal/rdf"
	"pets/internal/store"
)

func feedsCommand() *cobra.Command {
	var f targetFlags
	var format string
	command := &cobra.Command{
		Use:   "feeds",
		Short: "List the feeds of a store, or remove one",
		Long: `List the named parts of a store, with their triples and when each was last loaded.
A server also says which of its watched files have failed or are missing.`,
		Example: `  pets feeds --store ./store
  pets feeds remove --server http://127.0.0.1:8080 shipments`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if format != "text" && format != "json" {
				return wrongCallf("--format is text or json, not %q", format)
			}
			return f.with(command, store.Read, func(data target, _ rdf.Prefixes) error {
				list, err := data.Feeds(command.Context())
				if err != nil {
					return err
				} else if format == "json" {
					return json.NewEncoder(command.OutOrStdout()).Encode(list)
				}
				return printFeeds(command.OutOrStdout(), list.Feeds)
			})
		},
	}
	f.register(command.PersistentFlags())
	command.Flags().StringVar(&format, "format", "text", "text or json")
	command.AddCommand(&cobra.Command{
		Use:     "remove NAME",
		Short:   "Take a feed away, with the triples that no other has",
		Example: "  pets feeds remove --store ./store shipments",
		Args:    cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			return f.with(command, store.Write, func(data target, _ rdf.Prefixes) error {
				removed, err := data.RemoveFeed(command.Context(), args[0])
				if err == nil {
					_, err = fmt.Fprintf(command.OutOrStdout(), "removed the feed %s, which had %s\n", args[0], plaintext.Count(removed.Removed, "triple"))
				}
				return err
			})
		},
	})
	return command
}

func printFeeds(w io.Writer, feeds []api.Feed) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "name\ttriples\tloaded\tstate")
	for _, feed := range feeds {
		loaded, state := "never", "ok"
		if feed.Loaded != nil {
			loaded = feed.Loaded.Format(time.RFC3339)
		}
		switch {
		case feed.Missing && feed.Stale:
			state = "missing, and late"
		case feed.Missing:
			state = "missing"
		case feed.Stale:
			state = "late: it is due every " + feed.Every
		}
		fmt.Fprintf(table, "%s\t%d\t%s\t%s\n", plaintext.Printable(feed.Name), feed.Triples, loaded, plaintext.Printable(cmp.Or(feed.Error, state)))
	}
	return table.Flush()
}
