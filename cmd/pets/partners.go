package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"pets/internal/base/plaintext"
	"pets/internal/wire/partners"
)

func partnersCommand() *cobra.Command {
	var remote remoteFlags
	command := &cobra.Command{
		Use:   "partners",
		Short: "Show how a server stands with its partners",
		Long: `Show each partner of a running server: its state, how many names both have, and
when it was last heard. The states are linked, one-sided, down, refused and older.`,
		Example: `  pets partners --server http://127.0.0.1:8080`,
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			server, err := remote.client()
			if err != nil {
				return err
			}
			statuses, err := server.Partners(command.Context())
			if err != nil {
				return err
			}
			return showPartners(command.OutOrStdout(), statuses)
		},
	}
	remote.register(command.PersistentFlags())
	command.AddCommand(changePartnerCommand(&remote), removePartnerCommand(&remote))
	return command
}

func showPartners(w io.Writer, statuses []partners.Status) error {
	if len(statuses) == 0 {
		_, err := fmt.Fprintln(w, "no partners: invite one with pets invite, or list it with pets serve --partner NAME=URL")
		return err
	}
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "NAME\tSTATE\tSHARED\tLAST HEARD")
	var notes strings.Builder
	for _, status := range statuses {
		name, heard := plaintext.Printable(status.Name), "never"
		if !status.Heard.IsZero() {
			heard = fmt.Sprint(max(time.Since(status.Heard), 0).Truncate(time.Second), " ago")
		}
		fmt.Fprintf(table, "%s\t%s\t%d\t%s\n", name, plaintext.Printable(string(status.State)), status.Shared, heard)
		if status.Note != "" {
			fmt.Fprintf(&notes, "\n%s: %s\n", name, plaintext.Printable(status.Note))
		}
	}
	fmt.Fprint(table, notes.String())
	return table.Flush()
}
