package main

import (
	"fmt"
	"io"
	"net/http"

	"github.com/spf13/cobra"

	"pets/internal/api"
	"pets/internal/base/plaintext"
	"pets/internal/node/backup"
)

func backupCommand() *cobra.Command {
	var remote remoteFlags
	command := &cobra.Command{
		Use:   "backup FILE",
		Short: "Copy all the data of a running server",
		Long: `Write one state of a server's triples, feeds, prefixes and cases to a file of gzipped Turtle.
It holds every write that was acknowledged before, and pets load restores it. The token
needs the rights read and private. A FILE of "-" is standard output; any other is
replaced only by a whole copy.`,
		Example: `  pets backup --server http://127.0.0.1:8080 --token @auditor.token copy.ttl.gz
  pets load --store ./restored copy.ttl.gz`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			server, err := remote.client()
			if err != nil {
				return err
			}
			response, err := server.Do(command.Context(), http.MethodGet, api.RouteBackup, nil, "", nil)
			if err != nil {
				return err
			}
			defer response.Body.Close()
			if args[0] == "-" {
				_, err = backup.Verify(io.TeeReader(response.Body, command.OutOrStdout()))
				return err
			}
			triples, err := backup.Save(response.Body, args[0])
			if err == nil {
				_, err = fmt.Fprintf(command.OutOrStdout(), "copied %s to %s\n", plaintext.Count(triples, "triple"), args[0])
			}
			return err
		},
	}
	remote.register(command.Flags())
	return command
}
