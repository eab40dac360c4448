package main

import (
	"errors"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"pets/internal/node/cases"
	"pets/internal/wire/webhook"
)

// caseFlags are those of pets serve that bear on cases.
type caseFlags struct {
	passOn, contact, webhook, secret string
}

func (f *caseFlags) register(flags *pflag.FlagSet) {
	flags.StringVar(&f.passOn, "pass-on", "manual", "`WHEN` a supplier's recall notice goes on to your receivers: manual, or auto")
	flags.StringVar(&f.contact, "case-contact", "", "`WHOM` the receivers of your notices should call (default this server's name)")
	flags.StringVar(&f.webhook, "case-webhook", "", "post each new notice, reply and change of a case to this `URL`")
	flags.StringVar(&f.secret, "case-webhook-secret", "", "the `SECRET` that signs those; after an @, a file that holds it (default one that is kept in the home or the store)")
}

// caseSettings is called once the store is there.
func (f *serveFlags) caseSettings(logger *slog.Logger) (settings cases.Settings, err error) {
	c := f.cases
	if settings = (cases.Settings{PassOn: c.passOn == "auto", Contact: c.contact}); strings.Contains(f.url, "://") {
		settings.URL = f.url
	}
	if !settings.PassOn && c.passOn != "manual" {
		return settings, wrongCallf("--pass-on is manual or auto, not %q", c.passOn)
	} else if err := settings.Check(); err != nil || c.webhook == "" {
		return settings, err
	}
	key, err := secret(c.secret)
	if c.secret == "" {
		key, err = keptSecret(f.secretFile(), logger)
	}
	if err != nil {
		return settings, err
	}
	hook, err := webhook.New(c.webhook, key)
	if err != nil {
		return settings, wrongCallf("--case-webhook: %w", err)
	}
	settings.Webhook = hook.Post
	return settings, nil
}

func (f *serveFlags) secretFile() string {
	const name = "case-webhook-secret"
	switch {
	case f.home != "":
		return filepath.Join(string(f.home), keysFolder, name)
	case f.source.store != "":
		return folderIn(f.source.store, name)
	default:
		return ""
	}
}

func keptSecret(path string, logger *slog.Logger) (string, error) {
	if path == "" {
		return "", wrongCallf("--case-webhook needs --case-webhook-secret, since this server has no folder to keep one in")
	}
	logger.Info("the webhook of cases is signed with a secret in a file", "file", path)
	key, err := secret("@" + path)
	if errors.Is(err, fs.ErrNotExist) {
		key = webhook.NewSecret()
		err = os.WriteFile(path, []byte(key+"\n"), 0o600)
	}
	return key, err
}
