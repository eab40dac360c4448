package main

import (
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// choicesInHelp fits a flag's help that ends with its values, as "text or json" does.
var choicesInHelp = regexp.MustCompile(`(?:^|: |any of )((?:\w+, )*\w+) (?:or|and) (\w+)$`)

// completeValues has a shell offer, for each flag of a command, what its help says that it takes.
func completeValues(command *cobra.Command) {
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		_ = command.RegisterFlagCompletionFunc(flag.Name, func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			placeholder, help := pflag.UnquoteUsage(flag)
			switch choices := choicesInHelp.FindStringSubmatch(help); {
			case strings.Contains(placeholder, "FILE"):
				return nil, cobra.ShellCompDirectiveDefault
			case placeholder == "DIR":
				return nil, cobra.ShellCompDirectiveFilterDirs
			case choices != nil:
				return append(strings.Split(choices[1], ", "), choices[2]), cobra.ShellCompDirectiveNoFileComp
			default:
				return nil, cobra.ShellCompDirectiveNoFileComp
			}
		})
	})
	for _, below := range command.Commands() {
		completeValues(below)
	}
}
