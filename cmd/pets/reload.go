package main

import (
	"context"
	"crypto/tls"
	"log/slog"
	"os"
	"os/signal"
	"sync"
	"sync/atomic"
	"syscall"

	"github.com/spf13/cobra"

	"pets/internal/node"
	"pets/internal/node/admin"
	"pets/internal/node/audit"
	"pets/internal/node/reload"
	"pets/internal/source"
)

type watcher interface {
	Watch(ctx context.Context, orders <-chan os.Signal, logger *slog.Logger)
}

// reloader holds what a running server reads again from its files.
type reloader struct {
	flags   *serveFlags
	command *cobra.Command
	parts   []watcher
	orders  []chan os.Signal // by part

	server      *node.Node
	data        *source.Live
	dataOrders  chan<- os.Signal
	folder      *reload.Folder
	audit       *audit.Log
	certificate atomic.Pointer[tls.Certificate]

	// The texts are nil without an access file, and the record is until the server has begun.
	accessFile, accessRecord admin.AccessText
	applying                 sync.Mutex
	tokenFiles               []string // that the access file names
}

// newReloader comes before any file is read, so that it misses no change and no signal.
func newReloader(command *cobra.Command, f *serveFlags) *reloader {
	r := &reloader{flags: f, command: command}
	if f.accessFile != "" {
		r.accessFile = admin.NewFile(f.accessFile)
	}
	if r.mayReloadAccess() {
		r.add("access and partners", r.tokenPaths, r.loadAccess)
	}
	if len(f.source.data) > 0 {
		r.dataOrders = r.add("data", f.source.paths, r.loadData)
	}
	if f.certFile != "" {
		r.add("certificate", func() []string { return []string{f.certFile, f.keyFile} }, r.loadCertificate)
	}
	if f.auditFile != "" {
		r.add("audit file", func() []string { return nil }, func(context.Context) error { return r.audit.Reopen() })
	}
	return r
}

// add returns no channel for files that cannot be read again.
func (r *reloader) add(name string, paths func() []string, load func(context.Context) error) (orders chan<- os.Signal) {
	if !reload.CanBeReadAgain(paths()...) {
		return nil
	}
	return r.addWatcher((&reload.Part{Name: name, Paths: paths, Load: load}).Note())
}

func (r *reloader) addWatcher(part watcher) chan<- os.Signal {
	orders := make(chan os.Signal, 1)
	signal.Notify(orders, syscall.SIGHUP)
	r.parts, r.orders = append(r.parts, part), append(r.orders, orders)
	return orders
}

// begin comes before the server answers.
func (r *reloader) begin(server *node.Node) {
	r.server = server
	server.Freshness.SetRead(reload.Newest(r.flags.source.data))
	if r.accessFile != nil && r.mayReloadAccess() {
		r.accessRecord = admin.Record{Records: server.Records}
		if err := r.loadAccess(r.command.Context()); err != nil {
			server.Logger.Error("the store's partners and people are not in force", "error", err)
		}
	}
	if path := r.flags.watch; path != "" {
		folder := &reload.Folder{Path: path, Node: server, Options: r.flags.source.files.options(r.command, r.flags.prefix.prefixes())}
		r.folder, folder.Guesses = folder, r.flags.home != ""
		r.addWatcher(folder)
		folder.Begin(r.command.Context())
	}
}

// watch gives each part a goroutine, so that no revoked token waits for large data.
func (r *reloader) watch(ctx context.Context, logger *slog.Logger) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var watching sync.WaitGroup
	for i, part := range r.parts {
		watching.Go(func() { part.Watch(ctx, r.orders[i], logger) })
	}
	if r.accessRecord != nil {
		watching.Go(func() { r.accessFile.Watch(ctx, r.loadAccess, logger) })
		watching.Go(func() { r.accessRecord.Watch(ctx, r.loadAccess, logger) })
	}
	return func() {
		cancel()
		watching.Wait()
	}
}

func (r *reloader) close() {
	for _, orders := range r.orders {
		signal.Stop(orders)
	}
}

func (r *reloader) loadData(context.Context) error {
	data, err := r.flags.source.readData(r.command, r.flags.prefix.prefixes())
	if err == nil {
		r.data.Replace(data)
		r.server.Freshness.SetRead(reload.Newest(r.flags.source.data))
	}
	r.server.Freshness.Set(map[string]node.FileState{"--data": {Error: err}})
	return err
}

func (r *reloader) loadCertificate(context.Context) error {
	certificate, err := tls.LoadX509KeyPair(r.flags.certFile, r.flags.keyFile)
	if err == nil {
		r.certificate.Store(&certificate)
	}
	return err
}
