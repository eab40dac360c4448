// Command pets answers questions across the linked data of many servers.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pets/internal/evaltree/syntax"
)

// Exit statuses.
const (
	exitComplete   = 0
	exitFailed     = 1
	exitWrongCall  = 2
	exitIncomplete = 3
)

var errIncomplete = errors.New("the result is incomplete")

// wrongCall is an error in the flags or arguments.
type wrongCall struct{ error }

func wrongCallf(format string, args ...any) error { return wrongCall{fmt.Errorf(format, args...)} }

func main() {
	debug.SetTraceback("crash") // else a panic exits with 2, which systemd takes for a wrong setting
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // so that a second signal ends the process at once
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := rootCommand()
	if len(args) > 0 && strings.HasPrefix(args[0], cobra.ShellCompRequestCmd) {
		completeValues(root)
	}
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	began := false // until then, an error is cobra's complaint about the call
	for commands := slices.Clone(root.Commands()); len(commands) > 0; {
		command, work := commands[0], commands[0].RunE
		commands = append(commands[1:], command.Commands()...)
		command.RunE = func(command *cobra.Command, args []string) error {
			began = true
			if err := askHome(command); err != nil {
				return err
			}
			return work(command, args)
		}
	}

	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return exitComplete
	}
	fmt.Fprintln(stderr, "pets:", err)
	if mistake, ok := errors.AsType[*syntax.Error](err); ok {
		fmt.Fprintln(stderr, mistake.Excerpt())
		return exitWrongCall
	}
	if !began || errors.As(err, new(wrongCall)) {
		fmt.Fprintf(stderr, "See '%s --help'.\n", command.CommandPath())
		return exitWrongCall
	}
	if errors.Is(err, errIncomplete) {
		return exitIncomplete
	}
	return exitFailed
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "pets",
		Short: "Answer one question across the linked data of many servers",
		Long: `PETS walks a path expression from server to server and streams back the trace.

Exit status: 0 complete, 1 failed, 2 wrong call or syntax error, 3 incomplete result.`,
		Example: `  pets demo
  pets trace --server http://127.0.0.1:8080 Pickaxe_Instance_Henry
  pets init harbor && pets serve --home harbor
  pets query --server http://127.0.0.1:8080 'Pickaxe_Instance_Henry/{obtainedBy/hasInput}*'`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(func(_ *cobra.Command, err error) error {
		if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
			return fmt.Errorf("--%s: %w", invalid.GetFlag().Name, inPlainWords(invalid.Unwrap()))
		}
		return err
	})
	root.AddCommand(
		demoCommand(),
		initCommand(),
		serveCommand(),
		inviteCommand(), joinCommand(), peopleCommand(), linkCommand(),
		traceCommand(),
		recallCommand(), caseCommand(),
		queryCommand(),
		explainCommand(),
		loadCommand(), feedsCommand(), mapCommand(),
		addCommand(),
		removeCommand(),
		triplesCommand(),
		partnersCommand(),
		checkCommand(),
		reshapeCommand(),
		tokenCommand(),
		grantCommand(),
		backupCommand(),
		healthCommand(),
		versionCommand(),
	)
	return root
}
