package main

import (
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"pets/internal/base/plaintext"
)

func warn(command *cobra.Command, message string) {
	fmt.Fprintln(command.ErrOrStderr(), "warning:", plaintext.Printable(message))
}

func isTerminal(w io.Writer) bool {
	file, isFile := w.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd()))
}
