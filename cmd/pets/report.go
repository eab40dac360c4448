package main

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"pets/internal/query"
)

// counted spells a number of things whose plural takes an s.
func counted(count int, thing string) string {
	if count == 1 {
		return "1 " + thing
	}
	return fmt.Sprintf("%d %ss", count, thing)
}

func warn(command *cobra.Command, message string) {
	fmt.Fprintln(command.ErrOrStderr(), "warning:", query.Printable(message))
}

func isTerminal(w io.Writer) bool {
	file, isFile := w.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd()))
}
