// Package demo runs an example network in one process.
package demo

import (
	"context"
	"fmt"
	"io/fs"
	"log/slog"
	"net"
	"path"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"pets/exampledata"
	"pets/internal/access"
	"pets/internal/input"
	"pets/internal/rdf"
	"pets/internal/store"
	"pets/internal/traverse"
	"pets/internal/web"
	"pets/internal/wire"
)

// Example is a network built into the binary.
type Example struct {
	Name  string // its folder of exampledata
	Entry string // the server to ask
	Query string // one that shows it off
	Along string // one step down, in its own words
	Trace string // arguments of pets trace that show it off
	// HasSecrets is set if some of its data is private.
	HasSecrets bool
}

// Examples lists the networks, the default first.
func Examples() []Example {
	return []Example{
		{
			Name: "minecraft", Entry: "c", Query: "minecraft:Pickaxe_Instance_Henry/{minecraft:obtainedBy/minecraft:hasInput}*",
			Along: "minecraft:obtainedBy/minecraft:hasInput", Trace: "Pickaxe_Instance_Henry",
		},
		{
			Name: "pharma", Entry: "maker", Query: "Fictamol_F1/madeFrom*", HasSecrets: true,
			Along: "pharma:hasBatch|pharma:madeFrom", Trace: "Fictamol --show suppliedBy/name,suppliedBy/country,suppliedBy/certificate",
		},
	}
}

// Sources returns the data of each server, by name.
func (e Example) Sources() (map[string]*store.Memory, error) {
	files, err := fs.Glob(exampledata.Files, e.Name+"/*.ttl")
	if err != nil {
		return nil, err
	}
	sources := map[string]*store.Memory{}
	for _, file := range files {
		builder := store.NewBuilder()
		prefixes, err := read(file, builder)
		if err != nil {
			return nil, err
		}
		sources[strings.TrimSuffix(path.Base(file), ".ttl")] = builder.Build(prefixes)
	}
	return sources, nil
}

func read(name string, builder *store.Builder) (rdf.Prefixes, error) {
	file, err := exampledata.Files.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return input.Read(name, file, input.Options{}, builder.Add)
}

// Network is an example whose servers have their ports.
type Network struct {
	URLs map[string]string // by name
	// Token has the private right on every server, if the example has secrets.
	Token string

	along     string
	sources   map[string]*store.Memory
	listeners map[string]net.Listener
}

// Listen opens an address for the entry server, and a free loopback port for
// each of the others.
func (e Example) Listen(entryAddress string) (*Network, error) {
	sources, err := e.Sources()
	if err != nil {
		return nil, err
	}
	n := &Network{URLs: map[string]string{}, along: e.Along, sources: sources, listeners: map[string]net.Listener{}}
	if e.HasSecrets {
		n.Token = access.NewToken()
	}
	for name := range sources {
		address := "127.0.0.1:0"
		if name == e.Entry {
			address = entryAddress
		}
		listener, err := net.Listen("tcp", address)
		if err != nil {
			for _, opened := range n.listeners {
				opened.Close()
			}
			return nil, err
		}
		n.listeners[name], n.URLs[name] = listener, localURL(listener)
	}
	return n, nil
}

func localURL(listener net.Listener) string {
	if address, ok := listener.Addr().(*net.TCPAddr); ok && address.IP.IsUnspecified() {
		return fmt.Sprintf("http://127.0.0.1:%d", address.Port)
	}
	return "http://" + listener.Addr().String()
}

// Serve answers until the context ends.
func (n *Network) Serve(ctx context.Context, logger *slog.Logger) error {
	config := wire.NetworkConfig{Peers: n.URLs, Tokens: map[string]string{}, Confined: true}
	var policy *access.Policy
	if n.Token != "" {
		auditor := access.Caller{Name: "auditor", Rights: access.Private}
		policy = &access.Policy{Anonymous: access.Read, Callers: map[string]access.Caller{access.Hash(n.Token): auditor}}
		for name := range n.URLs {
			config.Tokens[name] = n.Token
		}
	}
	peers, err := wire.NewNetwork(config)
	if err != nil {
		return err
	}
	defer peers.Close()
	group, ctx := errgroup.WithContext(ctx)
	for name, listener := range n.listeners {
		server := web.New(web.Config{
			Engine:   traverse.Config{Name: name, Source: n.sources[name], Network: peers, Logger: logger},
			Access:   policy,
			Along:    n.along,
			Loopback: web.IsLoopback(listener),
		})
		group.Go(func() error { return server.Serve(ctx, listener, time.Second) })
	}
	return group.Wait()
}
