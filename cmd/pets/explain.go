package main

import (
	"io"

	"github.com/spf13/cobra"

	"pets/internal/query"
)

func explainCommand() *cobra.Command {
	var prefix prefixFlag
	var remote remoteFlags
	command := &cobra.Command{
		Use:   "explain QUERY",
		Short: "Show how a query is understood",
		Long:  "Print a path's evaluation tree with its leaf numbers, or the plan of a MATCH. It needs no data; a server adds its prefixes.",
		Example: `  pets explain 'S/Pickaxe/{obtainedBy/hasInput}*'
  pets explain 'MATCH ANY SHORTEST p = (Bicycle)-[hasInput+]->(?part)'`,
		Args: oneQuery,
		RunE: func(command *cobra.Command, args []string) error {
			text, err := queryText(command, args[0])
			if err != nil {
				return err
			}
			prefixes := prefix.prefixes()
			if remote.server != "" {
				server, err := remote.client()
				if err != nil {
					return err
				}
				stored, err := server.Prefixes(command.Context())
				if prefixes = prefixes.Over(stored); err != nil {
					return err
				}
			}
			explanation, err := query.Explain(text, prefixes)
			if err == nil {
				_, err = io.WriteString(command.OutOrStdout(), explanation)
			}
			return err
		},
	}
	prefix.register(command.Flags())
	remote.register(command.Flags())
	return command
}
