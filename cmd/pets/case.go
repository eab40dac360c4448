package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"pets/internal/api"
	"pets/internal/api/client"
	"pets/internal/base/plaintext"
	"pets/internal/node/cases"
	"pets/internal/query"
	"pets/internal/query/report"
	"pets/internal/walk"
)

func caseCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "case",
		Short: "Run a recall as a case: tell the receivers, and gather their replies",
		Long: `A case is a recall that a server keeps current. Its receivers get notices, which
become cases there, and their replies come back. It needs the right cases.`,
		Example: `  pets case open --home harbor 2611A --reason 'Salmonella in a retained sample'
  pets case notify --home harbor 1
  pets case show --home harbor 1 --format xlsx > audit.xlsx`,
		Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return wrongCallf("say what to do: open, list, show, notify, reply, letters or close")
		},
	}
	command.AddCommand(openCaseCommand(), listCasesCommand(), showCaseCommand(), notifyCommand(), replyCommand(), lettersCommand(), closeCaseCommand())
	return command
}

// caseCall is one of the commands at work.
type caseCall struct {
	*cobra.Command
	server *client.Client
	args   []string
	format string
}

// onServer makes a command of some work on a running server, and gives it --format.
func onServer(command *cobra.Command, formats string, work func(caseCall) error) *cobra.Command {
	var remote remoteFlags
	flags := command.Flags()
	flags.SortFlags = false
	format := flags.String("format", "text", formats)
	remote.register(flags)
	command.RunE = func(command *cobra.Command, args []string) error {
		if remote.server == "" {
			return wrongCallf("a running server keeps the cases: give --home DIR or --server URL")
		} else if *format != "text" && *format != "json" && (*format != "xlsx" || !strings.Contains(formats, *format)) {
			return wrongCallf("--format is %s, not %q", formats, *format)
		}
		server, err := remote.client()
		if err != nil {
			return err
		}
		return work(caseCall{command, server, args, *format})
	}
	return command
}

const textOrJSON = "text or json"

// form has those of some flags that were given, by their names.
func (c caseCall) form(names ...string) url.Values {
	form := url.Values{}
	for _, name := range names {
		if flag := c.Flags().Lookup(name); flag.Changed && flag.Value.Type() == "stringArray" {
			form[name], _ = c.Flags().GetStringArray(name)
		} else if flag.Changed {
			form.Set(name, flag.Value.String())
		}
	}
	return form
}

// print writes an answer as JSON, or has it told in words.
func (c caseCall) print(answer any, inWords func() error) error {
	if c.format == "json" {
		return json.NewEncoder(c.OutOrStdout()).Encode(answer)
	}
	return inWords()
}

func (c caseCall) say(format string, args ...any) error {
	_, err := fmt.Fprintln(c.OutOrStdout(), plaintext.OneLine(fmt.Sprintf(format, args...)))
	return err
}

func (c caseCall) act(action string, form url.Values, answer any) error {
	return c.server.ActOnCase(c.Context(), c.args[0], action, form, answer)
}

func mockWord(mock bool) string { return map[bool]string{true: "mock "}[mock] }

func openCaseCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "open THING...",
		Short:   "Save a recall as a case, and print its id",
		Example: `  pets case open --home harbor C1105 C1110 --reason 'Undeclared peanut' --severity high --mock`,
	}
	request, flags := report.Request{Kind: report.Recall}, command.Flags()
	var prefix prefixFlag
	reason := flags.String("reason", "", "why, in a `TEXT` that every tier is told")
	flags.String("severity", "", "how grave it is, in a `WORD` such as high or 'class I'")
	flags.Bool("mock", false, "it is an exercise, and says so everywhere")
	flags.String("contact", "", "`WHOM` your receivers should call (default the server's --case-contact)")
	flags.Bool("named", false, "let every tier know that the recall began at this firm")
	flags.StringVar(&request.From, "from", "", "start from a product's lots, or what a vessel or container held, from this `DAY` on")
	flags.StringVar(&request.To, "to", "", "the same, up to and with this `DAY`")
	flags.BoolVar(&request.AnyTime, "any-time", false, "follow every trip of a container and every load of a vessel")
	flags.StringVar(&request.Versions, "versions", "", "of a package, only those in this `RANGE`")
	flags.BoolVar(&request.Top, "top", false, "list only the things that nothing holds")
	flags.StringArrayVar(&request.Show, "show", nil, "add a column for each of these `PATHS` (repeatable)")
	flags.StringVar(&request.Along, "along", "", "the `PATH` of one step down (default the server's)")
	ttl := flags.String("ttl", strconv.Itoa(walk.DefaultTTL), "at most `N` edges from the start")
	reach := flags.String("reach", query.ReachPartners, "`WHO` is asked about a node: the partners that have it, or all")
	prefix.register(flags)
	return onServer(command, textOrJSON, func(c caseCall) error {
		request.Things, request.Prefixes = c.args, prefix.prefixes()
		var options query.Options
		var ttlErr, reachErr error
		options.TTL, ttlErr = query.ParseTTL(*ttl)
		options.Everywhere, reachErr = query.ParseReach(*reach)
		if err := cmp.Or(request.Check(), ttlErr, reachErr); err != nil {
			return wrongCall{err}
		} else if strings.TrimSpace(*reason) == "" {
			return wrongCallf("a case needs a --reason, which its receivers are told")
		}
		opened, err := c.server.OpenCase(c.Context(), request, options, c.form("reason", "severity", "mock", "contact", "named"))
		if unclear, ok := errors.AsType[*report.ThingError](err); ok {
			return listCandidates(unclear)
		} else if err != nil {
			return err
		}
		if !opened.Complete {
			warn(command, fmt.Sprintf("the recall is incomplete; pets case show %s says why", opened.ID))
		}
		return c.print(opened, func() error { return c.say("%s", opened.ID) })
	})
}

func listCasesCommand() *cobra.Command {
	command := &cobra.Command{Use: "list", Short: "List the cases, the newest first", Example: "  pets case list --home harbor", Args: cobra.NoArgs}
	return onServer(command, textOrJSON, func(c caseCall) error {
		list, err := c.server.Cases(c.Context())
		if err != nil {
			return err
		}
		return c.print(list, func() error { return cases.WriteList(c.OutOrStdout(), list.Cases) })
	})
}

func showCaseCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "show ID", Short: "Show a case: who is told and has answered, what has changed, and its report",
		Example: "  pets case show --home harbor 1 --format xlsx > audit.xlsx", Args: cobra.ExactArgs(1),
	}
	command.Flags().Uint("version", 0, "show the report as it was in version `N` (default the last)")
	return onServer(command, "text, json, or xlsx for the auditor", func(c caseCall) error {
		if c.format == "xlsx" && isTerminal(c.OutOrStdout()) {
			return wrongCallf("a spreadsheet cannot be shown in a terminal: add > case.xlsx")
		}
		form := c.form("version")
		form.Set("format", c.format)
		complete, err := c.server.ShowCase(c.Context(), c.args[0], form, c.OutOrStdout())
		if err == nil && !complete {
			return errIncomplete
		}
		return err
	})
}

func notifyCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "notify ID", Short: "Tell each direct receiver that has not been told all",
		Long:    "Tell each direct receiver of its own deliveries. pets case show lists beforehand who would be told what.",
		Example: "  pets case notify --home harbor 1", Args: cobra.ExactArgs(1),
	}
	flags := command.Flags()
	flags.StringArray("to", nil, "tell only the receiver of this `NAME` (repeatable)")
	flags.Bool("doubtful", false, "also tell of containers that were most likely on another trip")
	flags.String("reason", "", "give your receivers this `TEXT` in place of the case's reason")
	flags.String("contact", "", "`WHOM` they should call")
	return onServer(command, textOrJSON, func(c caseCall) error {
		var done cases.Notified
		if err := c.act("notify", c.form("to", "doubtful", "reason", "contact"), &done); err != nil {
			return err
		}
		for _, caution := range done.Cautions {
			warn(command, "there may be more receivers: "+caution)
		}
		for _, line := range done.Notices {
			if len(line.Doubtful) > 0 {
				warn(command, fmt.Sprintf("%s is not told of containers that were most likely on another trip; --doubtful tells it", line.To))
			}
		}
		return c.print(done, func() error {
			news := "news for " + strings.Join(done.Told, ", ")
			if len(done.Told) == 0 {
				news = "no news for anyone"
			}
			return cmp.Or(c.say("%scase %s: %s", mockWord(done.Mock), done.ID, news), done.WriteNotices(c.OutOrStdout()))
		})
	})
}

func replyCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "reply ID", Short: "Answer a notice, or enter a receiver's reply",
		Example: `  pets case reply --home market 3 --status affected --held 120cs
  pets case reply --home harbor 1 --for Bistro --status done --note 'by telephone'`,
		Args: cobra.ExactArgs(1),
	}
	flags := command.Flags()
	flags.String("status", "", "acknowledged, affected, not-affected or done")
	flags.String("held", "", "the `QUANTITY` that is still held, such as 120cs")
	flags.String("note", "", "a `TEXT` for the supplier")
	flags.String("to", "", "answer only the supplier of this `NAME` (default all that sent a notice)")
	flags.String("for", "", "enter the reply that the receiver of this `NAME` gave by telephone")
	return onServer(command, textOrJSON, func(c caseCall) error {
		form := c.form("status", "held", "note", "to", "for")
		if _, err := cases.ParseAnswer(form); err != nil {
			return wrongCall{err}
		}
		var detail cases.Detail
		if err := c.act("reply", form, &detail); err != nil {
			return err
		}
		return c.print(detail, func() error { return c.say("%scase %s: the reply is stored", mockWord(detail.Mock), detail.ID) })
	})
}

func lettersCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "letters ID", Short: "Write an .eml for each receiver that has no server",
		Long:    "Write a letter for each receiver that no link reaches, and print the files' names. Send them with your mail program: they count as told.",
		Example: "  pets case letters --home harbor 1 --out letters", Args: cobra.ExactArgs(1),
	}
	folder := command.Flags().String("out", ".", "the `FOLDER` to write them in")
	command.Flags().StringArray("to", nil, "write only to the receiver of this `NAME`, even if it has a server (repeatable)")
	return onServer(command, textOrJSON, func(c caseCall) error {
		if err := os.MkdirAll(*folder, 0o700); err != nil {
			return err
		}
		var list api.LetterList
		if err := c.act("letters", c.form("to"), &list); err != nil {
			return err
		} else if len(list.Letters) == 0 {
			warn(command, "no receiver needs a letter")
		}
		for i, letter := range list.Letters {
			list.Letters[i].File = filepath.Join(*folder, filepath.Base(letter.File))
			if err := os.WriteFile(list.Letters[i].File, []byte(letter.EML), 0o600); err != nil {
				return err
			}
		}
		return c.print(list, func() (err error) {
			for _, letter := range list.Letters {
				err = cmp.Or(err, c.say("%s", letter.File))
			}
			return err
		})
	})
}

func closeCaseCommand() *cobra.Command {
	command := &cobra.Command{Use: "close ID", Short: "Close a case, and tell those who were told", Example: "  pets case close --home harbor 1", Args: cobra.ExactArgs(1)}
	return onServer(command, textOrJSON, func(c caseCall) error {
		var detail cases.Detail
		if err := c.act("close", nil, &detail); err != nil {
			return err
		}
		for _, line := range detail.Notices {
			if line.Told.IsZero() && len(line.Untold) > 0 {
				warn(command, cmp.Or(line.To, "a receiver that is not recorded")+" was never told")
			} else if line.By == cases.ToWrite && !line.Told.IsZero() {
				warn(command, fmt.Sprintf("%s hears of it only by a letter: pets case letters %s", line.To, detail.ID))
			}
		}
		return c.print(detail, func() error {
			return c.say("%scase %s is closed: %s", mockWord(detail.Mock), detail.ID, detail.Total.Text())
		})
	})
}
