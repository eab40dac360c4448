package main

import (
	"cmp"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"pets/internal/api"
	"pets/internal/api/client"
	"pets/internal/base/plaintext"
	"pets/internal/node/admin"
)

func peopleCommand() *cobra.Command {
	var remote remoteFlags
	command := &cobra.Command{
		Use:   "people",
		Short: "List who may sign in, admit a colleague, or revoke one",
		Example: `  pets people add quality --rights read,cases --home harbor
  pets people remove quality --home harbor`,
		Args: cobra.NoArgs,
		RunE: asAdmin(&remote, func(command *cobra.Command, server *client.Client, _ []string) error {
			overview, err := server.Overview(command.Context())
			if err != nil {
				return err
			}
			table := tabwriter.NewWriter(command.OutOrStdout(), 0, 0, 2, ' ', 0)
			fmt.Fprintln(table, "NAME\tRIGHTS")
			for _, person := range overview.People {
				if person.HasGrant {
					person.Rights = append(person.Rights, "a grant")
				}
				fmt.Fprintf(table, "%s\t%s\n", plaintext.Printable(person.Name), strings.Join(person.Rights, ", "))
			}
			return table.Flush()
		}),
	}
	remote.register(command.PersistentFlags())
	var rights []string
	add := &cobra.Command{
		Use:     "add NAME",
		Short:   "Print a sign-in link for a colleague or a program",
		Example: "  pets people add quality --rights read,cases --home harbor",
		Args:    cobra.ExactArgs(1),
		RunE: asAdmin(&remote, func(command *cobra.Command, server *client.Client, args []string) error {
			signIn, err := server.AddPerson(command.Context(), admin.Person{Name: args[0], Rights: rights})
			if err == nil {
				_, err = fmt.Fprintln(command.OutOrStdout(), signIn.Link)
			}
			return err
		}),
	}
	add.Flags().StringSliceVar(&rights, "rights", []string{"read"}, rightsHelp)
	command.AddCommand(add, &cobra.Command{
		Use:     "remove NAME",
		Short:   "Revoke a person's link",
		Example: "  pets people remove quality --home harbor",
		Args:    cobra.ExactArgs(1),
		RunE: asAdmin(&remote, func(command *cobra.Command, server *client.Client, args []string) error {
			_, err := server.RemovePerson(command.Context(), args[0])
			if err == nil {
				_, err = fmt.Fprintln(command.OutOrStdout(), "revoked", args[0])
			}
			return err
		}),
	})
	return command
}

func linkCommand() *cobra.Command {
	var remote remoteFlags
	command := &cobra.Command{
		Use:     "link",
		Short:   "Print the link that opens a running server's page, signed in",
		Example: "  pets link --home harbor",
		Args:    cobra.NoArgs,
		RunE: asAdmin(&remote, func(command *cobra.Command, server *client.Client, _ []string) error {
			overview, err := server.Overview(command.Context())
			token, tokenErr := remote.bearer()
			if err = cmp.Or(err, tokenErr); err == nil {
				_, err = fmt.Fprintln(command.OutOrStdout(), api.SignInLink(cmp.Or(overview.Self.URL, remote.server), token))
			}
			return err
		}),
	}
	remote.register(command.Flags())
	return command
}
