package main

import (
	"fmt"
	"io"
	"log/slog"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"pets/cmd/pets/demo"
	"pets/internal/api"
)

func demoCommand() *cobra.Command {
	var address string
	examples := demo.Examples()
	var names []string
	for _, example := range examples {
		names = append(names, example.Name)
	}
	command := &cobra.Command{
		Use:   "demo [minecraft|pharma|food]",
		Short: "Run an example network on this machine",
		Example: `  pets demo
  pets demo pharma --listen 127.0.0.1:9000`,
		ValidArgs: names,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 1 || len(args) == 1 && !slices.Contains(names, args[0]) {
				return fmt.Errorf("there is no example %q; the examples are %s", strings.Join(args, " "), strings.Join(names[:len(names)-1], ", ")+" and "+names[len(names)-1])
			}
			return checkAddress(address)
		},
		RunE: func(command *cobra.Command, args []string) error {
			example := examples[0]
			if len(args) > 0 {
				example = examples[slices.Index(names, args[0])]
			}
			listen := example.Listen
			if command.Flags().Changed("listen") {
				listen = example.ListenInRow
			}
			network, err := listen(address)
			if err != nil {
				return fmt.Errorf("%w; stop any demo that is running, or pick another address with --listen", err)
			}
			welcome(command.OutOrStdout(), example, network)
			level := slog.LevelWarn
			if example.Access != "" {
				level = slog.LevelError // its servers start together, and miss each other at first
			}
			logger := slog.New(slog.NewTextHandler(command.ErrOrStderr(), &slog.HandlerOptions{Level: level}))
			return network.Serve(command.Context(), logger)
		},
	}
	command.Flags().StringVar(&address, "listen", defaultAddress, "the `ADDR` of the server to ask; if it is given, the others take the next ports")
	return command
}

func welcome(w io.Writer, example demo.Example, network *demo.Network) {
	entry := network.URLs[example.Entry]
	page := entry + "/"
	if example.Access != "" {
		page = api.SignInLink(entry, demo.StaffToken(example.Entry))
	}
	fmt.Fprintf(w, "The %s example is running. Ctrl+C stops it.\n\nOpen the page:\n\n  %s\n\n", example.Name, page)
	fmt.Fprintf(w, "Or trace from another terminal:\n\n  pets trace --server %s %s\n", entry, example.Trace)
	fmt.Fprintf(w, "  curl -N %s/api/query -d '%s'\n\n", entry, example.Query)
	if network.Token != "" {
		fmt.Fprintf(w, "With a token that may see what is private:\n\n  curl -N %s/api/query -H 'Authorization: Bearer %s' -d '%s'\n\n",
			entry, network.Token, example.Query)
	}
	for _, stop := range example.Tour {
		fmt.Fprintf(w, "%s:\n\n  pets %s --server %s %s\n\n", stop.Shows, stop.Command, network.URLs[stop.Server], stop.Arguments)
	}
	if firm := example.Recaller; firm != "" {
		fmt.Fprintf(w, "Try a mock recall. Choose \"Open a case\" here, and follow the notice to the other firms' Cases:\n\n  %s\n\n",
			strings.Replace(api.SignInLink(network.URLs[firm], demo.StaffToken(firm)), "#", "?recall="+example.Recalled+"#", 1))
	}
	for _, name := range slices.Sorted(maps.Keys(network.URLs)) {
		if fmt.Fprintf(w, "Server %s is at %s", name, network.URLs[name]); example.Access != "" {
			fmt.Fprintf(w, "  signed in: %s", api.SignInLink(network.URLs[name], demo.StaffToken(name)))
		}
		fmt.Fprintln(w)
	}
}
