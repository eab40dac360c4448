package demo

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"maps"
	"net"
	"slices"
	"strconv"
	"time"

	"golang.org/x/sync/errgroup"

	"pets/exampledata"
	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/source/memory"
	"pets/internal/walk"
	"pets/internal/web"
	"pets/internal/wire"
	"pets/internal/wire/link"
	"pets/internal/wire/partners"
)

// Network is an example whose servers have their ports.
type Network struct {
	URLs map[string]string // by name
	// Token has the private right on every server, if the example has secrets.
	Token string

	example   Example
	sources   map[string]*memory.Data
	listeners map[string]net.Listener
}

// Listen opens an address for the entry server, and a free loopback port for
// each of the others.
func (e Example) Listen(entryAddress string) (*Network, error) {
	return e.listen(entryAddress, func(int) string { return "127.0.0.1:0" })
}

// ListenInRow gives the other servers the entry's host, and the ports after its own, unless that is any free one.
func (e Example) ListenInRow(entryAddress string) (*Network, error) {
	host, port, _ := net.SplitHostPort(cmp.Or(entryAddress, ":0")) // listening reports a wrong address
	first, _ := strconv.Atoi(port)
	return e.listen(entryAddress, func(place int) string {
		if first == 0 {
			place = 0
		}
		return net.JoinHostPort(host, strconv.Itoa(first+place))
	})
}

func (e Example) listen(entryAddress string, addressAt func(place int) string) (*Network, error) {
	sources, err := e.Sources()
	if err != nil {
		return nil, err
	}
	n := &Network{URLs: map[string]string{}, example: e, sources: sources, listeners: map[string]net.Listener{}}
	if e.HasSecrets {
		n.Token = access.NewToken()
	}
	others := slices.DeleteFunc(slices.Sorted(maps.Keys(sources)), func(name string) bool { return name == e.Entry })
	for place, name := range append([]string{e.Entry}, others...) {
		address := entryAddress
		if place > 0 {
			address = addressAt(place)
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
	configs := map[string]node.Config{}
	for name, listener := range n.listeners {
		config := node.Config{
			Data:     n.sources[name],
			Engine:   walk.Config{Name: name, Logger: logger},
			Along:    n.example.Along,
			Loopback: web.IsLoopback(listener),
		}
		reach, err := n.tie(name, &config)
		if err != nil {
			return err
		}
		others, err := wire.NewNetwork(reach)
		if err != nil {
			return err
		}
		defer others.Close()
		config.Engine.Network, config.Partners.Network = others, others
		configs[name] = config
	}
	group, ctx := errgroup.WithContext(ctx)
	for name, listener := range n.listeners {
		group.Go(func() error { return web.New(node.New(configs[name])).Serve(ctx, listener, time.Second) })
	}
	return group.Wait()
}

// tie gives a server its callers and partners, and returns its peers.
func (n *Network) tie(name string, config *node.Config) (wire.NetworkConfig, error) {
	reach := wire.NetworkConfig{Tokens: map[string]string{}, Confined: true, Linker: link.ToPeer}
	if n.example.Access != "" {
		file, err := exampledata.Files.ReadFile(n.example.Access + "/" + name + ".yaml")
		if err == nil {
			config.Access, err = access.Parse(file)
		}
		if err != nil {
			return reach, err
		}
		for _, partner := range config.Access.Partners {
			config.Partners.List = append(config.Partners.List, partners.Entry{Name: partner.Name, URL: n.URLs[partner.Name], Token: partner.Token})
		}
		return reach, nil
	}
	if reach.Peers = n.URLs; n.Token != "" {
		auditor := access.Caller{Name: "auditor", Rights: access.Private}
		config.Access = &access.Policy{Anonymous: access.Read, Callers: map[string]access.Caller{access.Hash(n.Token): auditor}}
		for peer := range n.URLs {
			reach.Tokens[peer] = n.Token
		}
	}
	return reach, nil
}
