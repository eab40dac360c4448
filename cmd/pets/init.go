package main

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"go.yaml.in/yaml/v3"

	"pets/internal/api"
	"pets/internal/base/safefile"
	"pets/internal/ingest/logs"
	"pets/internal/node/admin"
)

// typedValue keeps what a flag was given, for the home's settings.
type typedValue struct {
	pflag.Value
	typed []string
}

func (v *typedValue) Set(text string) error {
	v.typed = append(v.typed, text)
	return v.Value.Set(text)
}

func initCommand() *cobra.Command {
	var f serveFlags
	command := &cobra.Command{
		Use:   "init DIR",
		Short: "Make the folder that holds all of a server",
		Long: `Make a home: pets.yaml, the watched folder data, the access file and the keys. Print the
link that opens its page, signed in. Any flag of pets serve may be given, and goes into pets.yaml.

On loopback the server speaks HTTP. Elsewhere, with no --tls-cert, it makes a certificate,
which its invitations pin.`,
		Example: `  pets init harbor --base https://harbor.example/ --listen :8443 --url https://pets.harbor.example:8443
  cp exports/* harbor/data/
  pets serve --home harbor`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			if f.home = home(cmp.Or(append(args, "")[0], string(f.home), os.Getenv(variableOf("home")))); f.home == "" {
				return wrongCallf("name the folder to make")
			}
			return f.makeHome(command)
		},
	}
	flags := command.Flags()
	f.register(flags)
	flags.VisitAll(func(flag *pflag.Flag) {
		flag.Value, flag.Hidden = &typedValue{Value: flag.Value}, !slices.Contains([]string{"name", "base", "listen", "url", "tls"}, flag.Name)
	})
	flags.Lookup("name").Usage = "the firm's `NAME` among its partners (default that of the folder)"
	flags.Lookup("base").Usage = "the firm's namespace, an `IRI` that ends in / (default one that no other has)"
	flags.StringVar((*string)(&f.home), "home", "", "in place of the `DIR`")
	return command
}

func (f *serveFlags) makeHome(command *cobra.Command) error {
	h, flags := f.home, command.Flags()
	if _, err := os.Stat(h.path(settingsFile)); err == nil {
		return fmt.Errorf("%s is a home already: change its %s, or get its link with pets link --home %[1]s", h, settingsFile)
	}
	folder, err := filepath.Abs(string(h))
	if err != nil {
		return err
	}
	for name, value := range map[string]string{"name": filepath.Base(folder), "listen": f.listen, "base": "https://" + strings.ToLower(rand.Text()[:10]) + ".invalid/"} {
		if !flags.Changed(name) {
			_ = flags.Set(name, value) // each takes any text
		}
	}
	if err := admin.CheckName(f.name); err != nil {
		return wrongCallf("--name: %w", err)
	} else if !logs.IsNamespace(f.source.files.base) {
		return wrongCallf("--base is a full IRI that ends in / or #, such as https://harbor.example/; not %q", f.source.files.base)
	}
	settings, err := settingsOf(flags)
	if err = cmp.Or(err, checkLimits(flags)); err == nil {
		err = f.furnishHome(flags)
	}
	if err == nil {
		err = safefile.Write(h.path(settingsFile), settings)
	}
	if err != nil {
		return err
	}
	return f.welcome(command)
}

// settingsOf spells the flags that were given. Their paths were meant from here, and not from the home.
func settingsOf(flags *pflag.FlagSet) ([]byte, error) {
	settings := map[string]any{}
	flags.Visit(func(flag *pflag.Flag) {
		given, isSetting := flag.Value.(*typedValue)
		if !isSetting {
			return
		}
		values := make([]string, len(given.typed))
		for i, value := range given.typed {
			values[i] = withPath(flag, value, func(path string) string { full, _ := filepath.Abs(path); return full })
		}
		if settings[flag.Name] = values; len(values) == 1 || !isRepeatable(flag) {
			settings[flag.Name] = values[len(values)-1]
		}
	})
	text, err := yaml.Marshal(settings)
	return append([]byte("# Any flag of pets serve, by its name. A path starts from this folder. A change needs a restart.\n"), text...), err
}

func (f *serveFlags) welcome(command *cobra.Command) error {
	notes := command.ErrOrStderr()
	fmt.Fprintf(notes, "Made %s. Put your exports in %s, and start the server:\n  pets serve --home %[1]s\n", f.home, f.home.path(dataFolder))
	if f.certFile == f.home.path(certificateFile) {
		fmt.Fprintln(notes, "It has a certificate of its own making, which partners pin and a browser warns of once.")
	}
	if f.url == "" && !isLoopback(f.listen) {
		fmt.Fprintf(notes, "Partners will dial %s. If that is not its public address, set url in %s.\n", f.pageURL(f.listen), f.home.path(settingsFile))
	}
	if !f.hasURL() && (f.listen == "" || strings.HasSuffix(f.listen, ":0")) {
		_, err := fmt.Fprintf(notes, "Its port is not known until then: pets link --home %s opens the page.\n", f.home)
		return err
	}
	token, err := f.home.token()
	if err == nil {
		fmt.Fprintln(notes, "This link opens its page as the administrator, so keep it to yourself:")
		_, err = fmt.Fprintln(command.OutOrStdout(), api.SignInLink(f.pageURL(f.listen), token))
	}
	return err
}
