package main

import (
	"context"
	"crypto/tls"
	"fmt"
	"log/slog"
	"os"
	"os/signal"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"

	"github.com/spf13/cobra"

	"pets/internal/node"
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
	audit       *audit.Log
	tokenFiles  []string // that the access file names
	certificate atomic.Pointer[tls.Certificate]
}

// newReloader comes before any file is read, so that it misses no change and no signal.
func newReloader(command *cobra.Command, f *serveFlags) *reloader {
	r := &reloader{flags: f, command: command}
	r.add("access and partners", r.accessPaths, r.loadAccess)
	if len(f.source.data) > 0 {
		r.add("data", f.source.paths, r.loadData)
	}
	if f.certFile != "" {
		r.add("certificate", func() []string { return []string{f.certFile, f.keyFile} }, r.loadCertificate)
	}
	if f.auditFile != "" {
		r.add("audit file", func() []string { return nil }, func(context.Context) error { return r.audit.Reopen() })
	}
	return r
}

func (r *reloader) add(name string, paths func() []string, load func(context.Context) error) {
	if reload.CanBeReadAgain(paths()...) {
		r.addWatcher((&reload.Part{Name: name, Paths: paths, Load: load}).Note())
	}
}

func (r *reloader) addWatcher(part watcher) {
	orders := make(chan os.Signal, 1)
	signal.Notify(orders, syscall.SIGHUP)
	r.parts, r.orders = append(r.parts, part), append(r.orders, orders)
}

// begin comes before the server answers.
func (r *reloader) begin(server *node.Node) {
	r.server = server
	server.Freshness.SetRead(reload.Newest(r.flags.source.data))
	if path := r.flags.watch; path != "" {
		folder := &reload.Folder{Path: path, Node: server, Options: r.flags.source.files.options(r.command, r.flags.prefix.prefixes())}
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

func (r *reloader) accessPaths() []string {
	paths := slices.Clone(r.tokenFiles)
	for _, token := range r.flags.peers.tokens.values {
		if file, inFile := strings.CutPrefix(token, "@"); inFile {
			paths = append(paths, file)
		}
	}
	if r.flags.accessFile != "" {
		paths = append(paths, r.flags.accessFile)
	}
	slices.Sort(paths)
	return paths
}

func (r *reloader) loadAccess(ctx context.Context) error {
	file, err := readAccess(r.flags.accessFile)
	if r.tokenFiles = file.tokenFiles; err != nil {
		return err
	}
	list, err := r.flags.peers.partnersWith(file.partners)
	if err != nil {
		return err
	}
	if err := r.server.SetAccess(ctx, file.policy, list); err != nil {
		return fmt.Errorf("%s: %w", r.flags.accessFile, err)
	}
	return nil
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
