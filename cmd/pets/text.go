package main

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"pets/internal/base/plaintext"
)

func oneQuery(_ *cobra.Command, args []string) error {
	if len(args) != 1 {
		return fmt.Errorf("give one query, in single quotes, and a value to each flag that takes one; found %s", plaintext.Count(len(args), "argument"))
	}
	return nil
}

// queryText reads standard input for "-". It honours a byte-order mark, since
// Windows PowerShell saves text as UTF-16.
func queryText(command *cobra.Command, argument string) (string, error) {
	if argument != "-" {
		return argument, nil
	}
	return readScript(argument, command.InOrStdin())
}

// readScript also takes UTF-16, which Windows PowerShell writes.
func readScript(path string, source io.Reader) (string, error) {
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return "", err
		}
		defer file.Close()
		source = file
	}
	script, err := io.ReadAll(transform.NewReader(source, unicode.BOMOverride(transform.Nop)))
	return string(script), err
}
