// Package nettest starts networks of real servers on loopback for tests, and
// holds them to a naive evaluator on the merged graph.
package nettest

import (
	"context"
	"encoding/json"
	"io"
	"maps"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"pets/cmd/pets/demo"
	"pets/internal/ingest"
	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/walk"
	"pets/internal/walk/result"
	"pets/internal/web"
	"pets/internal/wire"
	"pets/internal/wire/direct"
	"pets/internal/wire/link"
	"pets/internal/wire/partners"
)

// Namespace is that of bare names, on every server.
const Namespace = rdf.NamespaceMinecraft

// Name returns the term of a bare name.
func Name(local string) rdf.Term { return rdf.IRI(Namespace + local) }

// Data is the triples of each server, by its name.
type Data map[string][]rdf.Triple

// Options changes how a network is made. Every field may be left out.
type Options struct {
	// Source puts a server's triples in a source. The default is memory.
	Source func(t testing.TB, triples []rdf.Triple) source.Source
	// Partners lists the partners of each server.
	Partners Ties
	// Configure may change a server's settings.
	Configure func(name string, server *node.Config, peers *wire.NetworkConfig)
	// Through may give another address by which one server reaches another.
	Through func(t testing.TB, from, to, address string) string
	// Wrap may put something in front of a server, or in its place.
	Wrap func(name string, server http.Handler) http.Handler
}

// Network is running servers, by name.
type Network map[string]*Server

// Server is one server of a Network.
type Server struct {
	*httptest.Server
	Engine *walk.Engine
	Node   *node.Node

	peers *wire.Network
	build func()
}

// Start runs a server for each entry of data until the test ends. A server's
// peers are those of the others that its hasIP records name.
func Start(t testing.TB, data Data, options Options) Network {
	t.Helper()
	network := Network{}
	for name := range data {
		network[name] = &Server{Server: httptest.NewUnstartedServer(nil)}
		network[name].Listener = direct.Listener{Listener: network[name].Listener}
	}
	for name, server := range network {
		addresses := map[string]string{}
		for _, other := range append(network.namedIn(data[name]), options.Partners[name]...) {
			if addresses[other] != "" {
				continue
			}
			if addresses[other] = network[other].Listener.Addr().String(); options.Through != nil {
				addresses[other] = options.Through(t, name, other, addresses[other])
			}
		}
		var own source.Source = memory.New(data[name], nil)
		if options.Source != nil {
			own = options.Source(t, data[name])
		}
		server.build = func() { server.setUp(t, name, own, maps.Clone(addresses), options) }
		server.build()
		t.Cleanup(server.Stop)
	}
	for _, server := range network {
		server.Start()
	}
	network.awaitLinks(t, options.Partners)
	return network
}

func (s *Server) setUp(t testing.TB, name string, data source.Source, addresses map[string]string, options Options) {
	config := node.Config{Data: data, Engine: walk.Config{Name: name}, Prefixes: rdf.Prefixes{"": Namespace}, Loopback: true}
	for _, partner := range options.Partners[name] {
		config.Partners.List = append(config.Partners.List, partners.Entry{Name: partner, URL: addresses[partner]})
		delete(addresses, partner)
	}
	peerConfig := wire.NetworkConfig{Peers: addresses, Tokens: map[string]string{}, Confined: true}
	if options.Wrap == nil { // else each batch must be a request that it sees
		peerConfig.Linker = link.ToPeer
	}
	if options.Configure != nil {
		options.Configure(name, &config, &peerConfig)
	}
	var err error
	if s.peers, err = wire.NewNetwork(peerConfig); err != nil {
		t.Fatal(err)
	}
	config.Engine.Network, config.Partners.Network = s.peers, s.peers
	s.Node = node.New(config)
	s.Engine, s.Config.Handler = s.Node.Engine, web.New(s.Node)
	if options.Wrap != nil {
		s.Config.Handler = options.Wrap(name, s.Config.Handler)
	}
}

func (n Network) namedIn(triples []rdf.Triple) (names []string) {
	for _, triple := range triples {
		if triple.P == rdf.HasIP && n[triple.O.Value()] != nil {
			names = append(names, triple.O.Value())
		}
	}
	return names
}

// Restart puts a new server, with the same source and address, in the place of one.
func (s *Server) Restart(t testing.TB) {
	t.Helper()
	s.Stop()
	listener, err := net.Listen("tcp", s.Listener.Addr().String())
	if err != nil {
		t.Fatal(err)
	}
	s.Server = &httptest.Server{Listener: listener, Config: &http.Server{}}
	s.build()
	s.Start()
}

// Session opens one for a caller with some rights, until the test ends.
func (s *Server) Session(t testing.TB, rights access.Rights) *node.Session {
	t.Helper()
	session, err := s.Node.Open(t.Context(), access.Caller{Rights: rights})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(session.Close)
	return session
}

// Walker returns that of a caller with the right read.
func (s *Server) Walker(t testing.TB) *walk.Walker { return s.Session(t, access.Read).Walker }

// Room returns the memory that the server's links have for names.
func (s *Server) Room() *wire.Room { return s.peers.Room() }

// Stop ends a server abruptly.
func (s *Server) Stop() {
	s.peers.Close()
	s.Node.Close()
	s.CloseClientConnections()
	s.Close()
	s.Engine.DropIdleRuns()
}

// Example returns the data of a built-in example. Its bare names need their own
// prefix unless it is the first.
func Example(t testing.TB, name string) Data {
	t.Helper()
	sources, err := demo.Example{Name: name}.Sources()
	if err != nil || len(sources) == 0 {
		t.Fatalf("no example %s: %v", name, err)
	}
	data := Data{}
	for server, own := range sources {
		if data[server], err = own.Match(context.Background(), rdf.Triple{}, 0); err != nil {
			t.Fatal(err)
		}
	}
	return data
}

// Turtle reads triples, with the ":" prefix and the built-in ones declared.
func Turtle(t testing.TB, text string) []rdf.Triple {
	t.Helper()
	return TurtleIn(t, Namespace, text)
}

// TurtleIn is Turtle with another namespace for ":".
func TurtleIn(t testing.TB, namespace, text string) (triples []rdf.Triple) {
	t.Helper()
	text = rdf.Prefixes{"": namespace}.OverData(nil).Declarations() + text
	_, err := ingest.Read("test.ttl", strings.NewReader(text), ingest.Options{}, func(triple rdf.Triple) error {
		triples = append(triples, triple)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return triples
}

// Answer is a result in the json format.
type Answer struct {
	ID       string
	Complete bool
	Matches  []rdf.Term
	Ends     []rdf.Term
	Edges    []struct {
		rdf.Triple
		Server string
	}
	Errors   []Error
	Warnings []string
	Paths    []result.Route
	Stats    struct {
		PeerRequests  int `json:"peer_requests"`
		StoreRequests int `json:"store_requests"`
	}
}

// Error is one of an Answer.
type Error struct {
	Kind            result.ProblemKind
	Code            result.Code
	Node            rdf.Term
	Server, Message string
}

// Triples returns the edges without their servers.
func (a Answer) Triples() (triples []rdf.Triple) {
	for _, edge := range a.Edges {
		triples = append(triples, edge.Triple)
	}
	return triples
}

// Ask runs a query. Each parameter is like "ttl=3"; "token=…" is sent as one.
func (s *Server) Ask(t testing.TB, query string, parameters ...string) (answer Answer) {
	t.Helper()
	response, body := s.Query(t, query, append(parameters, "format=json")...)
	if err := json.Unmarshal([]byte(body), &answer); err != nil || response.StatusCode != http.StatusOK {
		t.Fatalf("%s: %s, %v: %s", query, response.Status, err, body)
	}
	return answer
}

// Query is Ask for any format and status.
func (s *Server) Query(t testing.TB, query string, parameters ...string) (Response, string) {
	t.Helper()
	var plain, headers []string
	for _, parameter := range parameters {
		if token, isToken := strings.CutPrefix(parameter, "token="); isToken {
			headers = append(headers, "Authorization: Bearer "+token)
		} else {
			plain = append(plain, parameter)
		}
	}
	return s.Do(t, http.MethodPost, "/api/query?"+strings.Join(plain, "&"), query, headers...)
}

// Response is a response whose body has been read.
type Response struct{ *http.Response }

// Do sends any request. Each header is like "Accept: text/csv".
func (s *Server) Do(t testing.TB, method, target, body string, headers ...string) (Response, string) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, s.URL+target, strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ": ")
		request.Header.Set(name, value)
	}
	request.Host = request.Header.Get("Host")
	response, err := s.Client().Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return Response{response}, string(text)
}
