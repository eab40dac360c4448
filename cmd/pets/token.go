package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"pets/internal/policy/access"
)

const rightsHelp = "any of read, private, write, capture, cases and admin"

func tokenCommand() *cobra.Command {
	var rights []string
	command := &cobra.Command{
		Use:   "token [NAME]",
		Short: "Make a bearer token for a caller",
		Long: `Print a random token, and on standard error the entry for the access file,
which holds only its hash.`,
		Example: `  pets token auditor --rights read,private > auditor.token
  pets token bikes --rights '' > bikes.token   # for a caller that is to have a grant`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			token := access.NewToken()
			entry, err := access.Entry(append(args, "caller")[0], token, rights)
			if err != nil {
				return wrongCall{err}
			}
			fmt.Fprintln(command.OutOrStdout(), token)
			fmt.Fprintf(command.ErrOrStderr(), "# Give the token to its caller; it is not kept. Add what follows to the access file.\n"+
				"# If that has callers already, leave out the next line.\n%s", entry)
			return nil
		},
	}
	command.Flags().StringSliceVar(&rights, "rights", []string{"read"}, rightsHelp)
	return command
}
