package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"pets/internal/wire"
)

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "version",
		Short:   "Print the version",
		Example: "  pets version",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			_, err := fmt.Fprintf(command.OutOrStdout(), "pets %s, %s, wire types %d and %d\n",
				version(), runtime.Version(), wire.TypeMermaid, wire.TypeBatch)
			return err
		},
	}
}

// packagedVersion is set by packaging/build, through the linker.
var packagedVersion string

// version is that of the package, or else what the go command stamped from the tag or commit.
func version() string {
	if packagedVersion != "" {
		return packagedVersion
	}
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" {
		return build.Main.Version
	}
	return "(devel)"
}
