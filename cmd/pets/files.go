package main

import (
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/text/encoding"

	"pets/internal/ingest"
	"pets/internal/ingest/format"
	"pets/internal/rdf"
	"pets/internal/source"
)

// fileFlags say how to read data files.
type fileFlags struct {
	base     string
	codePage encoding.Encoding
	contexts map[string][]byte
	columns  format.Columns
	sheets   []string
	logs     string
	named    func(rdf.Triple, int) ([]rdf.Triple, error) // for data that is not at hand
	partners func() []format.Partner                     // a server's, as they are just now
	logger   *slog.Logger                                // takes the warnings, if it is set
}

func (f *fileFlags) register(flags *pflag.FlagSet) {
	flags.StringVar(&f.base, "base", "", "the `IRI` that relative IRIs and a table's bare names start from")
	f.registerEncoding(flags)
	flags.Var(&f.columns, "map", "a table's columns, by heading or number, as in parent=Artikel,child=Komponente,quantity=Menge")
	flags.StringArrayVar(&f.sheets, "sheet", nil, "the `NAME` of a workbook's sheet to read, leaving out the others (repeatable)")
	flags.StringVar(&f.logs, "logs", "", "the `FILE` that says how logs are read, in place of a logs.yaml beside them")
	flags.Func("context", "`URL=FILE` supplies a JSON-LD context, since none is fetched (repeatable)", f.addContext)
}

func (f *fileFlags) registerEncoding(flags *pflag.FlagSet) {
	flags.Func("encoding", "the code `PAGE` of tables that are not Unicode, such as windows-1251 or gbk", func(name string) (err error) {
		f.codePage, err = format.CodePage(name)
		return err
	})
}

func (f *fileFlags) addContext(pair string) (err error) {
	at := strings.LastIndexByte(pair, '=') // a URL may hold one too
	if at < 1 {
		return errors.New("write it as URL=FILE")
	}
	if f.contexts == nil {
		f.contexts = map[string][]byte{}
	}
	f.contexts[pair[:at]], err = os.ReadFile(pair[at+1:])
	return err
}

func (f *fileFlags) options(command *cobra.Command, prefixes rdf.Prefixes) ingest.Options {
	var partners []format.Partner
	if f.partners != nil {
		partners = f.partners()
	}
	return ingest.Options{
		Partners: partners, Base: f.base, CodePage: f.codePage, Contexts: f.contexts, Columns: f.columns, Sheets: f.sheets, Logs: f.logs, Named: f.named,
		Prefixes: prefixes, Supplied: givenPrefixes(command), Stdin: command.InOrStdin(),
		Warn: func(warning error) {
			if f.logger != nil {
				f.logger.Warn(warning.Error())
			} else {
				warn(command, warning.Error())
			}
		},
	}
}

// noteLeftOut returns the list that reading with some options fills. It has no folders, which are no business of a server's callers.
func noteLeftOut(options *ingest.Options) *[]source.LeftOut {
	var all []source.LeftOut
	tell := options.Warn
	options.Warn = func(warning error) {
		if leftOut, is := errors.AsType[*format.LeftOutError](warning); is {
			all = append(all, source.LeftOut{File: filepath.Base(leftOut.File), Sheet: leftOut.Sheet})
		}
		tell(warning)
	}
	return &all
}

// givenPrefixes are those of --prefix alone, without a store's and the built-in ones.
func givenPrefixes(command *cobra.Command) rdf.Prefixes {
	if flag := command.Flags().Lookup("prefix"); flag != nil {
		if given, ok := flag.Value.(*prefixFlag); ok {
			return given.prefixes()
		}
	}
	return nil
}
