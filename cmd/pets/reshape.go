package main

import (
	"errors"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"pets/internal/base/budget"
	"pets/internal/ingest/reshape"
	"pets/internal/rdf"
	"pets/internal/rdf/turtle"
)

func reshapeCommand() *cobra.Command {
	var format string
	var files fileFlags
	var memory memoryFlag
	var prefixes prefixFlag
	command := &cobra.Command{
		Use:   "reshape SCRIPT_FILE",
		Short: "Merge, filter and rewrite files with a READ script",
		Long: `Run a READ script and print the triples that it keeps, sorted. The script's
files are found from its own folder, and are never changed. "-" takes the script
from standard input.`,
		Example: `  echo 'READ batches suppliers' | pets reshape - --format turtle
  echo 'READ batches WHERE PRED != :price' > publish.read
  pets reshape --format turtle publish.read | pets load --store public -`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New(`name one script file, or "-" for standard input`)
			}
			return nil
		},
		RunE: func(command *cobra.Command, args []string) error {
			if format != "ntriples" && format != "turtle" {
				return wrongCallf("unknown format %q; the formats are ntriples and turtle", format)
			}
			script, err := readScript(args[0], command.InOrStdin())
			if err != nil {
				return err
			}
			pool, release := memory.pool()
			defer release()
			ctx, closeAccount := pool.Open(command.Context())
			defer closeAccount()
			result, err := reshape.Run(script, reshape.Options{
				Dir: filepath.Dir(args[0]), Files: files.options(command, prefixes.prefixes()), Meter: budget.NewMeter(ctx),
			})
			if err != nil {
				return err
			}
			for _, warning := range result.Warnings {
				warn(command, warning.Error())
			}
			return writeReshaped(command.OutOrStdout(), format, result)
		},
	}
	command.Flags().StringVar(&format, "format", "ntriples", "ntriples or turtle")
	command.Flags().Var(&memory, "max-memory", "the memory of this process, such as 2GiB")
	files.register(command.Flags())
	prefixes.register(command.Flags())
	return command
}

func writeReshaped(w io.Writer, format string, result reshape.Result) error {
	if format == "turtle" {
		return turtle.Write(w, result.Prefixes, result.Triples)
	}
	return rdf.WriteSorted(w, result.Triples)
}
