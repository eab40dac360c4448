package main

import (
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pets/internal/ingest/format"
	"pets/internal/ingest/logs"
	"pets/internal/node"
	"pets/internal/node/audit"
	"pets/internal/policy/grants"
	"pets/internal/query/match"
	"pets/internal/query/report"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/store"
	"pets/internal/walk"
	"pets/internal/web"
	"pets/internal/wire/partners"
)

const defaultAddress = "127.0.0.1:8080"

type serveFlags struct {
	listen, name, accessFile string
	certFile, keyFile, ca    string
	logFormat, logLevel      string
	along, auditFile, watch  string
	url, tlsMode             string
	home                     home
	grace, refresh           time.Duration

	source sourceFlags
	peers  peerFlags
	cases  caseFlags
	prefix prefixFlag
	walk   walk.Limits
	web    node.Limits
	paths  match.Limits
	memory memoryFlag
}

func serveCommand() *cobra.Command {
	f := serveFlags{source: sourceFlags{storeMode: store.Create}}
	command := &cobra.Command{
		Use:   "serve",
		Short: "Run one server",
		Long: `Run one server over its own data.

Every flag has a variable: --peer-timeout is PETS_PEER_TIMEOUT. Commas part the
values of a repeatable flag. Below those comes the pets.yaml of --home, which takes
any flag by its name.

SIGHUP, or a change to one of them, reloads the access file, the certificate and --data.`,
		Example: `  pets serve --home harbor
  pets serve --data products.ttl
  pets serve --store ./store --watch ./exports
  pets serve --name b --listen :8443 --store ./store --partner a=https://a.example \
      --access access.yaml --tls-cert b.pem --tls-key b.key
  pets serve --sparql http://localhost:7200/repositories/parts --cache 5m`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("%q needs a flag before it, such as --data or --store", args[0])
			}
			return nil
		},
		RunE: func(command *cobra.Command, _ []string) error { return f.serve(command) },
	}
	command.Flags().StringVar((*string)(&f.home), "home", "", "the `DIR` that pets init has made")
	f.register(command.Flags())
	return command
}

func (f *serveFlags) register(flags *pflag.FlagSet) {
	flags.SortFlags = false
	flags.StringVar(&f.listen, "listen", defaultAddress, "the `ADDR` to listen on")
	flags.StringVar(&f.url, "url", "", "the public `URL` of this server, or none if it takes no connections (default its address)")
	flags.StringVar(&f.name, "name", "", "this server's `NAME` in results; replicas share one (default its address)")
	f.source.register(flags)
	flags.StringVar(&f.watch, "watch", "", "with --store: keep a feed for each file in this `FOLDER`")
	f.prefix.register(flags)
	flags.StringVar(&f.along, "along", report.DefaultAlong, "the `PATH` of one step down, for a trace or recall that names none")
	f.peers.register(flags)
	flags.DurationVar(&f.refresh, "partner-refresh", partners.DefaultRefresh, "how often the names of a --sparql source are listed again for the partners")
	flags.StringVar(&f.accessFile, "access", "", "a YAML `FILE` of callers, their rights and grants, and partners")
	flags.StringVar(&f.auditFile, "audit", "", "append a line of JSON for each request to this `FILE`")
	flags.StringVar(&f.tlsMode, "tls", tlsAuto, "in a home, `WHEN` to make a certificate, by default only off loopback: auto, self or off")
	flags.StringVar(&f.certFile, "tls-cert", "", "serve HTTPS with the certificate in this PEM `FILE`")
	flags.StringVar(&f.keyFile, "tls-key", "", "the PEM `FILE` of that certificate's key")
	flags.StringVar(&f.ca, "tls-ca", "", "a PEM `FILE` of a private CA to trust in peers")
	f.cases.register(flags)
	f.registerLimits(flags)
	flags.DurationVar(&f.grace, "shutdown-grace", 8*time.Second, "how long queries at work may go on after a signal")
	flags.StringVar(&f.logFormat, "log-format", "text", "text or json")
	flags.StringVar(&f.logLevel, "log-level", "info", "the least `LEVEL` to log: info, warn or error")
}

func (f *serveFlags) serve(command *cobra.Command) error {
	flags := command.Flags()
	sourceGiven := len(givenSources(flags)) > 0
	if err := applyEnvironment(flags, func(name string) bool { return sourceGiven && slices.Contains(sourceKinds, name) }); err != nil {
		return err
	}
	if err := f.enterHome(flags); err != nil {
		return err
	}
	reloads := newReloader(command, f)
	defer reloads.close()
	config, err := f.config(command, reloads)
	if err != nil {
		return err
	}
	f.source.files.logger = config.Engine.Logger
	f.source.files.partners = func() []format.Partner {
		if reloads.server == nil {
			return node.PartnersIn(config.Access)
		}
		return node.PartnersIn(reloads.server.Guard.Access())
	}
	data, release, err := f.source.open(command, f.prefix.prefixes())
	if err != nil {
		return err
	}
	defer release()
	if disk, is := data.(*store.Disk); is {
		disk.MergeInBackground(func(err error) { config.Engine.Logger.Error("a merge failed, and is put off", "error", err) })
	}
	pool, releasePool := f.memory.pool()
	defer releasePool()
	if config.Engine.Memory = pool; pool != nil {
		config.Partners.Network.Room().Bound(pool.Usage().Size / 8)
	}
	if len(f.source.data) > 0 {
		reloads.data = source.NewLive(data.(*memory.Data))
		data = reloads.data
	}
	if config.Access != nil {
		if err := grants.Check(command.Context(), config.Access, data, config.Prefixes); err != nil {
			return fmt.Errorf("%s: %w", f.accessFile, err)
		}
	}
	if config.Cases, err = f.caseSettings(config.Engine.Logger); err != nil {
		return err
	}
	if f.auditFile != "" {
		if config.Audit, err = audit.Open(f.auditFile, config.Engine.Logger); err != nil {
			return err
		}
		defer config.Audit.Close()
	}
	listener, scheme, err := f.open(reloads)
	if err != nil {
		return err
	}
	config.Data, config.Loopback = data, web.IsLoopback(listener)
	if f.name == "" {
		config.Engine.Name, config.Engine.Identity = defaultName(listener)
	}
	if f.source.store != "" && f.watch == "" {
		// A mistyped folder is made a new store.
		_ = source.Read(command.Context(), data, func(now source.Snapshot) error {
			filled, err := source.Has(command.Context(), now, rdf.Triple{})
			if err == nil && !filled {
				config.Engine.Logger.Warn("the store is empty", "store", storeName(f.source.store, data))
			}
			return err
		})
	}
	leave, err := f.home.announce(scheme, listener.Addr().String(), f.certFile)
	if err != nil {
		return errors.Join(err, listener.Close())
	}
	defer leave()
	config.Engine.Logger.Info("listening", "server", config.Engine.Name, "url", scheme+"://"+listener.Addr().String())
	reloads.audit = config.Audit
	reloads.begin(node.New(config))
	defer reloads.watch(command.Context(), config.Engine.Logger)()
	return web.NewWithAdmin(reloads.admin(listener.Addr().String())).Serve(command.Context(), listener, f.grace)
}

// config holds all that can be checked before the data is read.
func (f *serveFlags) config(command *cobra.Command, reloads *reloader) (config node.Config, err error) {
	config = node.Config{Engine: walk.Config{Name: f.name, Limits: f.walk}, Prefixes: f.prefix.prefixes(), Limits: f.web, MatchLimits: f.paths, Along: f.along}
	if config.Logs = f.source.files.logs; config.Logs != "" {
		if _, err := logs.ReadSettings(config.Logs); err != nil {
			return config, err
		}
	}
	if err := f.checkWatch(); err != nil {
		return config, err
	}
	if err := report.CheckAlong(f.along); err != nil {
		return config, err
	}
	if err := checkLimits(command.Flags()); err != nil {
		return config, err
	}
	if err := f.checkAddresses(); err != nil {
		return config, err
	}
	if config.Engine.Logger, err = f.logger(command.ErrOrStderr()); err != nil {
		return config, err
	}
	file, err := reloads.readAccess(command.Context())
	if err != nil {
		return config, err
	}
	config.Access, reloads.tokenFiles = file.policy, file.tokenFiles
	if config.Partners, err = f.peers.reach(f.ca, file.partners...); err != nil {
		return config, err
	}
	if config.Engine.Network, config.Partners.Refresh = config.Partners.Network, f.refresh; f.source.store != "" {
		config.Partners.Folder, config.Checkpoint = folderIn(f.source.store, "partners"), folderIn(f.source.store, "checkpoint")
	}
	return config, nil
}

func (f *serveFlags) checkWatch() error {
	if f.watch == "" {
		return nil
	} else if f.source.store == "" {
		return wrongCallf("--watch needs --store DIR; --data follows its files by itself")
	}
	if info, err := os.Stat(f.watch); err != nil || !info.IsDir() {
		return wrongCallf("--watch takes a folder, and %s is none", f.watch)
	}
	return nil
}

func (f *serveFlags) logger(w io.Writer) (*slog.Logger, error) {
	var level slog.Level
	if level.UnmarshalText([]byte(f.logLevel)) != nil {
		return nil, wrongCallf("--log-level is info, warn or error, not %q", f.logLevel)
	}
	options := &slog.HandlerOptions{Level: level}
	switch f.logFormat {
	case "text":
		return slog.New(slog.NewTextHandler(w, options)), nil
	case "json":
		return slog.New(slog.NewJSONHandler(w, options)), nil
	default:
		return nil, wrongCallf("--log-format is text or json, not %q", f.logFormat)
	}
}

func (f *serveFlags) open(reloads *reloader) (listener net.Listener, scheme string, err error) {
	if f.certFile == "" {
		listener, err = net.Listen("tcp", f.listen)
		return listener, "http", err
	}
	if err := reloads.loadCertificate(reloads.command.Context()); err != nil {
		return nil, "", err
	}
	listener, err = tls.Listen("tcp", f.listen, &tls.Config{GetCertificate: func(*tls.ClientHelloInfo) (*tls.Certificate, error) { return reloads.certificate.Load(), nil }})
	return listener, "https", err
}

// defaultName is the listener's address. Many machines have the same one, so the
// identity holds the machine's name too.
func defaultName(listener net.Listener) (name, identity string) {
	machine, _ := os.Hostname()
	name = listener.Addr().String()
	if host, port, _ := net.SplitHostPort(name); net.ParseIP(host).IsUnspecified() {
		name = net.JoinHostPort(machine, port)
	}
	return name, machine + "/" + name
}
