package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pets/internal/base/safefile"
	"pets/internal/policy/access"
)

// home is the folder that holds all of one server. An empty one is none.
type home string

// What a home holds.
const (
	settingsFile    = "pets.yaml"
	storeFolder     = "store"
	dataFolder      = "data"
	homeAccessFile  = "access.yaml"
	homeAuditFile   = "audit.ndjson"
	keysFolder      = "keys"
	tokenFile       = "keys/admin.token"
	certificateFile = "keys/tls.pem" // with its key
	runningFile     = "keys/running.json"
)

const firstAccessFile = `# Who may see and do what. The server adds the partners that join and the people whom you admit,
# and keeps what you write by hand.
anonymous: []
`

func (h home) path(name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(string(h), filepath.FromSlash(name))
}

const shortestToken = 20

func (h home) token() (string, error) {
	token, err := secret("@" + h.path(tokenFile))
	if err == nil && len(token) < shortestToken {
		err = fmt.Errorf("%s holds no token of %d characters or more: delete it, and a new one is made when the server starts", h.path(tokenFile), shortestToken)
	}
	return token, err
}

// enterHome gives the flags that are still unset their values from a home, and makes what that lacks.
func (f *serveFlags) enterHome(flags *pflag.FlagSet) error {
	if f.home == "" {
		return nil
	}
	if err := f.home.applySettings(flags); err != nil {
		return err
	}
	return f.furnishHome(flags)
}

func (f *serveFlags) furnishHome(flags *pflag.FlagSet) error {
	h := f.home
	if err := f.checkAddresses(); err != nil {
		return err
	}
	faults := []error{os.MkdirAll(h.path(keysFolder), 0o700)}
	if len(givenSources(flags)) == 0 {
		faults = append(faults, flags.Set("store", h.path(storeFolder)))
	}
	if f.source.store != "" && !flags.Changed("watch") {
		f.watch, faults = h.path(dataFolder), append(faults, os.MkdirAll(h.path(dataFolder), 0o750))
	}
	if !flags.Changed("audit") {
		f.auditFile = h.path(homeAuditFile)
	}
	if f.accessFile == "" {
		f.accessFile = h.path(homeAccessFile)
		faults = append(faults, makeIfMissing(f.accessFile, func() ([]byte, error) { return []byte(firstAccessFile), nil }))
	}
	faults = append(faults, makeIfMissing(h.path(tokenFile), func() ([]byte, error) { return []byte(access.NewToken() + "\n"), nil }))
	if f.makesCertificate() {
		f.certFile, f.keyFile = h.path(certificateFile), h.path(certificateFile)
		faults = append(faults, makeIfMissing(f.certFile, func() ([]byte, error) { return newCertificate(f.name, f.pageURL(f.listen)) }))
	}
	return cmp.Or(faults...)
}

func makeIfMissing(path string, content func() ([]byte, error)) error {
	if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	made, err := content()
	if err != nil {
		return err
	}
	return safefile.Write(path, made)
}

// runningServer tells the commands where a home's server listens, whatever flags it was given.
type runningServer struct {
	URL         string `json:"url"`
	Certificate string `json:"certificate,omitempty"`
}

// announce holds until leave is called.
func (h home) announce(scheme, listening, certificate string) (leave func(), err error) {
	if h == "" {
		return func() {}, nil
	}
	if certificate == h.path(certificateFile) {
		certificate = certificateFile // the home may be mounted elsewhere
	} else if certificate != "" {
		certificate, _ = filepath.Abs(certificate) // it has just been read
	}
	text, _ := json.Marshal(runningServer{scheme + "://" + withHost(listening, "127.0.0.1"), certificate})
	return func() {
		if now, _ := os.ReadFile(h.path(runningFile)); string(now) == string(text) { // else a replica's
			os.Remove(h.path(runningFile))
		}
	}, safefile.Write(h.path(runningFile), text)
}

// homeFlag is the --home of a command that asks a server.
type homeFlag remoteFlags

func (f *homeFlag) Set(dir string) error { f.home = dir; return nil }
func (f *homeFlag) String() string       { return f.home }
func (f *homeFlag) Type() string         { return "string" }

func (f *remoteFlags) registerHome(flags *pflag.FlagSet) {
	flags.Var((*homeFlag)(f), "home", "ask the running server of this `DIR`, as its administrator (or PETS_HOME)")
}

// askHome points a command at the server of its home. A server or data that is named outranks PETS_HOME.
func askHome(command *cobra.Command) error {
	flags := command.Flags()
	flag := flags.Lookup("home")
	if flag == nil {
		return nil
	}
	remote, asks := flag.Value.(*homeFlag)
	h := home(cmp.Or(flag.Value.String(), os.Getenv(variableOf("home"))))
	if !asks || h == "" || command.Name() == "health" && flags.NArg() > 0 {
		return nil
	}
	for _, other := range append([]string{"server"}, sourceKinds...) {
		if flags.Changed(other) && flag.Changed {
			return wrongCallf("--%s does not go with --home", other)
		} else if flags.Changed(other) {
			return nil
		}
	}
	if err := h.lend(flags, "base"); err != nil {
		return err
	}
	return h.pointAt((*remoteFlags)(remote))
}

// briefStart is how long a command waits for a server that a script has only just started.
const briefStart = time.Second

func (h home) pointAt(remote *remoteFlags) error {
	var running runningServer
	text, err := os.ReadFile(h.path(runningFile))
	for began := time.Now(); errors.Is(err, fs.ErrNotExist) && time.Since(began) < briefStart; text, err = os.ReadFile(h.path(runningFile)) {
		time.Sleep(briefStart / 40)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("the server of %s is not running: start it with pets serve --home %[1]s", h)
	} else if err == nil {
		err = json.Unmarshal(text, &running)
	}
	if remote.server = running.URL; err == nil && strings.HasPrefix(running.URL, "https:") {
		remote.pin, err = pinOfFile(h.path(running.Certificate))
	}
	if err == nil && remote.token == "" {
		remote.token, err = h.token()
	}
	return err
}
