package main

import (
	"log/slog"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/text/encoding"

	"pets/internal/input"
	"pets/internal/rdf"
)

// fileFlags say how to read data files.
type fileFlags struct {
	base     string
	codePage encoding.Encoding
	logger   *slog.Logger // takes the warnings, if it is set
}

func (f *fileFlags) register(flags *pflag.FlagSet) {
	flags.StringVar(&f.base, "base", "", "the `IRI` that relative IRIs and a table's bare names start from")
	flags.Func("encoding", "the code `PAGE` of tables that are not Unicode, such as windows-1251 or gbk", func(name string) (err error) {
		f.codePage, err = input.CodePage(name)
		return err
	})
}

func (f *fileFlags) options(command *cobra.Command, prefixes rdf.Prefixes) input.Options {
	return input.Options{
		Base: f.base, CodePage: f.codePage, Prefixes: prefixes, Stdin: command.InOrStdin(),
		Warn: func(warning error) {
			if f.logger != nil {
				f.logger.Warn(warning.Error())
			} else {
				warn(command, warning.Error())
			}
		},
	}
}
