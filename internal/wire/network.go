package wire

import (
	"cmp"
	"context"
	"crypto/tls"
	"fmt"
	"maps"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"sync"
	"syscall"
	"time"

	"pets/internal/walk/peers"
	"pets/internal/walk/result"
	"pets/internal/wire/direct"
)

// DefaultPatience is how long a peer may give no sign of life.
const DefaultPatience = 10 * time.Second

// NetworkConfig says how to reach other servers.
type NetworkConfig struct {
	Peers  map[string]string // from name to address
	Tokens map[string]string // from name to bearer token
	// Confined refuses every server that is not in Peers.
	Confined bool
	Patience time.Duration
	TLS      *tls.Config
	// Linker, if set, links to the peers that take links.
	Linker Linker
}

// Network is a peers.Network over HTTP.
type Network struct {
	transport  *http.Transport
	patience   time.Duration
	confined   bool
	configured []peers.Peer
	linker     Linker
	links      sync.WaitGroup
	room       *Room
	open       context.Context
	close      func()

	mu        sync.Mutex
	byName    map[string]*Peer
	byAddress map[string]*Peer
	byURL     map[string]*Peer
	pinned    sync.Map // from a Pin to its *http.Transport
}

// NewNetwork checks the configured peers, and contacts none.
func NewNetwork(config NetworkConfig) (*Network, error) {
	n := &Network{
		patience:  cmp.Or(config.Patience, DefaultPatience),
		confined:  config.Confined,
		linker:    config.Linker,
		room:      NewRoom(DefaultRoom),
		byName:    map[string]*Peer{},
		byAddress: map[string]*Peer{},
		byURL:     map[string]*Peer{},
	}
	n.open, n.close = context.WithCancel(context.Background())
	n.transport = newTransport(config.TLS, n.patience)
	for name := range config.Tokens {
		if _, known := config.Peers[name]; !known {
			return nil, fmt.Errorf("there is a token for %q, but no such peer", name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(config.Peers)) {
		base, err := ParseAddress(config.Peers[name])
		if err != nil {
			return nil, fmt.Errorf("peer %s: %w", name, err)
		}
		p := &Peer{network: n, name: name, base: base, location: base.String(), token: config.Tokens[name]}
		n.byName[name], n.byURL[p.location] = p, p
		n.configured = append(n.configured, p)
	}
	return n, nil
}

// newTransport is used without an http.Client, so no redirect is ever followed,
// and without a proxy, which would dial addresses that were never checked.
func newTransport(tlsConfig *tls.Config, patience time.Duration) *http.Transport {
	dialer := &net.Dialer{Timeout: patience, Control: func(_, address string, _ syscall.RawConn) error {
		destination, err := netip.ParseAddrPort(address)
		return cmp.Or(err, CheckDestination(destination.Addr()))
	}}
	return &http.Transport{
		DialContext: func(ctx context.Context, network, address string) (net.Conn, error) {
			connection, err := dialer.DialContext(ctx, network, address)
			return direct.Wrap(connection), err
		},
		TLSClientConfig:        tlsConfig,
		TLSHandshakeTimeout:    patience,
		MaxIdleConnsPerHost:    512,
		IdleConnTimeout:        60 * time.Second,
		DisableCompression:     true,
		MaxResponseHeaderBytes: 64 << 10,
		ReadBufferSize:         32 << 10,
		WriteBufferSize:        32 << 10,
	}
}

// Transport trusts only a pinned key or, without one, the CAs.
func (n *Network) Transport(pin Pin) *http.Transport {
	if pin == "" {
		return n.transport
	}
	transport, made := n.pinned.Load(pin)
	if !made {
		transport, _ = n.pinned.LoadOrStore(pin, newTransport(pin.TLS(), n.patience))
	}
	return transport.(*http.Transport)
}

// Configured implements peers.Network.
func (n *Network) Configured() []peers.Peer { return n.configured }

// Patience returns how long a peer may give no sign of life.
func (n *Network) Patience() time.Duration { return n.patience }

// Room returns the memory that the server's links have for names. A nil network has none.
func (n *Network) Room() *Room {
	if n == nil {
		return nil
	}
	return n.room
}

// Introduce returns a server that records may name, though it is not among the configured.
func (n *Network) Introduce(name, address, token string, pin Pin) (*Peer, error) {
	base, err := ParseAddress(address)
	if err != nil {
		return nil, err
	}
	p := &Peer{network: n, name: name, base: base, location: base.String(), token: token, pin: pin, isPartner: true}
	n.mu.Lock()
	defer n.mu.Unlock()
	clear(n.byAddress) // a record may have led elsewhere before
	n.byName[name], n.byURL[p.location] = p, p
	return p, nil
}

// Forget undoes Introduce.
func (n *Network) Forget(p *Peer) {
	n.mu.Lock()
	defer n.mu.Unlock()
	clear(n.byAddress)
	maps.DeleteFunc(n.byName, func(_ string, known *Peer) bool { return known == p })
	maps.DeleteFunc(n.byURL, func(_ string, known *Peer) bool { return known == p })
}

// Peer implements peers.Network. An address that cannot be used gives a peer
// that says why.
func (n *Network) Peer(address string) peers.Peer {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.byAddress[address] == nil {
		n.byAddress[address] = n.resolve(address)
	}
	return n.byAddress[address]
}

func (n *Network) resolve(address string) *Peer {
	p := &Peer{network: n, name: withoutCredentials(address), location: address}
	base, err := ParseAddress(address)
	switch {
	case n.byName[address] != nil:
		return n.byName[address]
	case err != nil:
		p.refusal = &peers.Error{Kind: result.ProblemPeer, Detail: err.Error()}
	case n.byURL[base.String()] != nil:
		return n.byURL[base.String()]
	case n.confined:
		p.refusal = &peers.Error{Kind: result.ProblemDenied, Detail: "it is not among the peers that may be asked"}
	default:
		p.base, p.location = base, base.String()
		n.byURL[p.location] = p
	}
	return p
}

func (n *Network) inBackground(work func(context.Context)) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.open.Err() == nil {
		n.links.Go(func() { work(n.open) })
	}
}

// Close ends the links, and drops the connections that are kept alive.
func (n *Network) Close() {
	n.mu.Lock()
	n.close()
	n.mu.Unlock()
	n.links.Wait()
	n.transport.CloseIdleConnections()
	for _, transport := range n.pinned.Range {
		transport.(*http.Transport).CloseIdleConnections()
	}
}
