package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pets/internal/api/client"
	"pets/internal/base/plaintext"
	"pets/internal/node/admin"
	"pets/internal/wire/joining"
)

func registerTerms(flags *pflag.FlagSet, terms *admin.Terms) {
	flags.SortFlags = false
	flags.StringVar(&terms.Role, "as", "", "the `ROLE` of the other firm to yours: supplier, customer or both")
	flags.StringArrayVar(&terms.Party, "party", nil, "a `NAME`, vendor number or GLN that your records have for it (repeatable)")
	flags.StringVar(&terms.Shows, "shows", "", "`WHAT` it is shown, at first only its own trade: own or chain")
}

// asAdmin makes a command of some work at a server. What that finds invalid is a wrong call.
func asAdmin(remote *remoteFlags, work func(*cobra.Command, *client.Client, []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		server, err := remote.client()
		if err == nil {
			err = work(command, server, args)
		}
		if isRefusedAs(err, admin.Invalid) {
			return wrongCall{err}
		}
		return err
	}
}

func isRefusedAs(err error, code admin.Code) bool {
	refused, is := errors.AsType[*client.RefusedError](err)
	return is && refused.Code == string(code)
}

// sights says, by role and shows, what a partner sees of a firm.
var sights = map[string]string{
	"customer own":   "its deliveries, and of what lies behind them only that there is more",
	"customer chain": "its deliveries, what they were made of, and what suppliers show of that",
	"supplier own":   "that its lots arrived, and of what lies beyond only how many lots and deliveries",
	"supplier chain": "what its lots went into, who received that, and what customers show of that",
}

func sightOf(role, shows string) string {
	if role == "both" {
		return sightOf("customer", shows) + "; and " + sightOf("supplier", shows)
	}
	return sights[role+" "+shows]
}

func roleInWords(role string) string {
	return strings.Replace(role, "both", "supplier and customer", 1)
}

func inviteCommand() *cobra.Command {
	var remote remoteFlags
	var terms admin.Terms
	command := &cobra.Command{
		Use:   "invite NAME",
		Short: "Make a code by which another firm becomes a partner",
		Long: `Print a code, to send to the other firm by any means. It works once, for 7 days, and takes
the place of an earlier one for that name. Without --party, your records call the firm NAME.

If your server takes no connections, the other firm gets an answer to send back, for your pets join.`,
		Example: `  pets invite nutco --as supplier --party Nutco --party V200 --home harbor`,
		Args:    cobra.ExactArgs(1),
		RunE: asAdmin(&remote, func(command *cobra.Command, server *client.Client, args []string) error {
			if terms.Name = args[0]; terms.Role == "" {
				return wrongCallf("say what %s is to you, with --as supplier, customer or both", terms.Name)
			}
			made, err := server.Invite(command.Context(), terms)
			if err != nil {
				return err
			}
			notes := command.ErrOrStderr()
			fmt.Fprintf(notes, "As your %s, %s will see %s.\n", roleInWords(made.Role), made.Name, sightOf(made.Role, made.Shows))
			if made.ByHand {
				fmt.Fprintln(notes, "Other machines cannot dial this server, so a firm elsewhere will send you an answer, for pets join.")
			}
			fmt.Fprintf(notes, "Send it this code, which works once, until %s:\n", made.Expires.Format(time.DateOnly))
			_, err = fmt.Fprintln(command.OutOrStdout(), made.Code)
			return err
		}),
	}
	registerTerms(command.Flags(), &terms)
	remote.register(command.Flags())
	return command
}

func joinCommand() *cobra.Command {
	var remote remoteFlags
	var asked admin.Join
	command := &cobra.Command{
		Use:   "join CODE",
		Short: "Become the partner of the firm that sent a code",
		Long: `Take an invitation, and set up both servers. The code suggests the other firm's name and role.
If that firm takes no connections, an answer goes to standard output: send it back, and
they give it to pets join, with no other flag. A CODE of "-" is standard input.`,
		Example: `  pets join CODE --dry-run --home nutco
  pets join CODE --party Harbor --home nutco`,
		Args: cobra.MinimumNArgs(1),
		RunE: asAdmin(&remote, func(command *cobra.Command, server *client.Client, args []string) error {
			if asked.Code = strings.Join(args, ""); asked.Code == "-" {
				text, err := io.ReadAll(io.LimitReader(command.InOrStdin(), joining.MaxCodeBytes))
				if asked.Code = string(text); err != nil {
					return err
				}
			}
			joined, err := server.Join(command.Context(), asked)
			if isRefusedAs(err, admin.Unreachable) {
				return fmt.Errorf("%w\nTry again later. If it takes no connections, add --by-hand, and send it the answer", err)
			} else if err != nil {
				return err
			}
			return showJoined(command, joined, asked.DryRun)
		}),
	}
	flags := command.Flags()
	registerTerms(flags, &asked.Terms)
	flags.StringVar(&asked.Name, "name", "", "the `NAME` to list it by, in place of its own")
	flags.BoolVar(&asked.DryRun, "dry-run", false, "only say who invites, as what, and what each would see")
	flags.BoolVar(&asked.ByHand, "by-hand", false, "print the answer in place of dialling the other server")
	remote.register(flags)
	return command
}

func showJoined(command *cobra.Command, joined admin.Joined, isDryRun bool) error {
	w, name := command.OutOrStdout(), plaintext.Printable(joined.Name)
	if joined.Answer != "" {
		w = command.ErrOrStderr()
	}
	verb := "invites you as its " + roleInWords(joined.TheirRole)
	if joined.IsAnswer {
		verb = "accepts your invitation"
	}
	fmt.Fprintf(w, "%s (%s) %s.\n", name, plaintext.Printable(cmp.Or(joined.URL, "takes no connections")), verb)
	fmt.Fprintf(w, "As your %s, it will see %s.\n", roleInWords(joined.Role), sightOf(joined.Role, joined.Shows))
	fmt.Fprintf(w, "As its %s, you will see %s.\n", roleInWords(joined.TheirRole), strings.ReplaceAll(sightOf(joined.TheirRole, joined.TheyShow), "its ", "your "))
	last := name + " is now a partner."
	if isDryRun {
		last = "Nothing was changed."
	} else if joined.Answer != "" {
		fmt.Fprintf(w, "One step is left: send %s this answer, for its own pets join:\n", name)
		last = joined.Answer
	}
	_, err := fmt.Fprintln(command.OutOrStdout(), last)
	return err
}

func changePartnerCommand(remote *remoteFlags) *cobra.Command {
	var terms admin.Terms
	command := &cobra.Command{
		Use:     "set NAME",
		Short:   "Change a partner's role, its parties or what it is shown",
		Example: "  pets partners set nutco --shows chain --home harbor",
		Args:    cobra.ExactArgs(1),
		RunE: asAdmin(remote, func(command *cobra.Command, server *client.Client, args []string) error {
			if terms.Name = args[0]; terms.Role == "" && terms.Party == nil && terms.Shows == "" {
				return wrongCallf("give --as, --party or --shows")
			}
			now, err := server.ChangePartner(command.Context(), terms)
			for _, p := range now.Partners {
				if p.Name == terms.Name {
					_, err = fmt.Fprintf(command.OutOrStdout(), "As your %s, known as %q, %s sees %s.\n", roleInWords(p.Role), p.Party, p.Name, sightOf(p.Role, p.Shows))
				}
			}
			return err
		}),
	}
	registerTerms(command.Flags(), &terms)
	return command
}

func removePartnerCommand(remote *remoteFlags) *cobra.Command {
	return &cobra.Command{
		Use:     "remove NAME",
		Short:   "End a partner's link and token, or withdraw its invitation",
		Example: "  pets partners remove nutco --home harbor",
		Args:    cobra.ExactArgs(1),
		RunE: asAdmin(remote, func(command *cobra.Command, server *client.Client, args []string) error {
			_, err := server.RemovePartner(command.Context(), args[0])
			if err == nil {
				_, err = fmt.Fprintln(command.OutOrStdout(), "removed", args[0])
			}
			return err
		}),
	}
}
