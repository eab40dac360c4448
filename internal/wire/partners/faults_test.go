package partners_test

import (
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket"

	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/testkit/nettest"
	"pets/internal/wire"
	"pets/internal/wire/partners"
)

// trade is a customer and its supplier, which list each other.
func trade(t *testing.T, options nettest.Options) (network nettest.Network, bikes, bolts *nettest.Server) {
	if options.Partners == nil {
		options.Partners = nettest.Ties{"bikes": {"bolts"}, "bolts": {"bikes"}}
	}
	network = nettest.Start(t, nettest.Data{
		"bikes": nettest.Turtle(t, ":Bike :from :Bolt . :Bell :from :Brass ."),
		"bolts": nettest.Turtle(t, ":Bolt :from :Wire ."),
	}, options)
	return network, network["bikes"], network["bolts"]
}

func awaitWholeTrace(t *testing.T, bikes *nettest.Server) {
	t.Helper()
	nettest.Eventually(t, "the trace is whole", func() bool {
		answer := bikes.Ask(t, "Bike/from+")
		if answer.Complete && len(answer.Matches) != 2 {
			t.Fatalf("a part looks whole: %+v", answer)
		}
		return answer.Complete && len(answer.Warnings) == 0 && bikes.StateOf("bolts") == partners.Linked
	})
}

func awaitState(t *testing.T, server *nettest.Server, partner string, state partners.State, note string) {
	t.Helper()
	nettest.Eventually(t, fmt.Sprintf("%s is %s: %s", partner, state, note), func() bool {
		_, body := server.Do(t, http.MethodGet, "/api/partners", "")
		return server.StateOf(partner) == state && strings.Contains(body, note)
	})
}

func TestALinkIsMadeAgain(t *testing.T) {
	t.Parallel()
	// Only the supplier dials, so nothing but its link can answer.
	firewalled := func(name string, server *node.Config, peers *wire.NetworkConfig) {
		peers.Patience, server.Partners.List[0].Token = time.Second, "a token"
		if name == "bikes" {
			server.Partners.List[0].URL = ""
		}
	}
	for fault, cause := range map[string]func(*testing.T, nettest.Network, *nettest.Proxy){
		"a cut":                   func(_ *testing.T, _ nettest.Network, way *nettest.Proxy) { way.Cut() },
		"a silent drop":           func(_ *testing.T, _ nettest.Network, way *nettest.Proxy) { way.Silence() },
		"a restart of the caller": func(t *testing.T, network nettest.Network, _ *nettest.Proxy) { network["bolts"].Restart(t) },
		"a restart of the called": func(t *testing.T, network nettest.Network, _ *nettest.Proxy) { network["bikes"].Restart(t) },
	} {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			proxies := nettest.Proxies{}
			network, bikes, bolts := trade(t, nettest.Options{Configure: firewalled, Through: proxies.Through})
			awaitWholeTrace(t, bikes)
			way := proxies[[2]string{"bolts", "bikes"}]
			way.Take()
			cause(t, network, way)
			awaitWholeTrace(t, bikes)
			if !strings.Contains(way.Take(), "101 Switching") {
				t.Error("no new link was made")
			}
			nettest.Eventually(t, "the supplier's recall is whole", func() bool { return len(bolts.Ask(t, "Wire/^from+").Matches) == 2 })
		})
	}
}

func TestAPartnerThatIsDownSpoilsOnlyTheWalksThatItHasANodeOf(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	_, bikes, bolts := trade(t, nettest.Options{Configure: func(name string, server *node.Config, _ *wire.NetworkConfig) {
		server.Partners.Folder = filepath.Join(folder, name)
	}})
	bolts.Stop()
	bikes.Restart(t) // it keeps the list
	awaitState(t, bikes, "bolts", partners.Down, "cannot be reached")
	if answer := bikes.Ask(t, "Bike/from+"); answer.Complete || answer.Errors[0].Server != "bolts" || len(answer.Ends) > 0 {
		t.Errorf("a walk to its node: %+v", answer)
	}
	if answer := bikes.Ask(t, "Bell/from+"); !answer.Complete || len(answer.Warnings) != 1 || !strings.Contains(answer.Warnings[0], "s old") {
		t.Errorf("another walk: %+v", answer)
	}

	bikes.Stop()
	kept, _ := filepath.Glob(filepath.Join(folder, "bikes", "*"))
	content, err := os.ReadFile(kept[0])
	if err != nil || os.WriteFile(kept[0], content[:len(content)-8], 0o600) != nil {
		t.Fatal(err)
	}
	bikes.Restart(t)
	if answer := bikes.Ask(t, "Bell/from+"); answer.Complete || !strings.Contains(answer.Errors[0].Message, "no list") {
		t.Errorf("with a damaged list: %+v", answer)
	}
}

func TestStatesSayWhatIsMissing(t *testing.T) {
	t.Parallel()
	_, bikes, _ := trade(t, nettest.Options{Partners: nettest.Ties{"bikes": {"bolts"}}})
	awaitState(t, bikes, "bolts", partners.OneSided, "does not list this server")

	_, bikes, _ = trade(t, nettest.Options{Configure: func(name string, server *node.Config, _ *wire.NetworkConfig) {
		if name == "bolts" {
			server.Access = &access.Policy{Callers: map[string]access.Caller{}}
		}
	}})
	awaitState(t, bikes, "bolts", partners.Refused, "token")
	if answer := bikes.Ask(t, "Bike/from+"); answer.Complete || answer.Errors[0].Kind != "denied" {
		t.Errorf("when refused: %+v", answer)
	}
}

func TestAListPastTheLimitEndsTheLink(t *testing.T) {
	t.Parallel()
	var long []rdf.Triple
	for i := range 50 {
		long = append(long, nettest.Mention(nettest.Lot(0, i)))
	}
	network := nettest.Start(t, nettest.Data{"a": nettest.Turtle(t, ":Bike :from :Bolt ."), "b": long}, nettest.Options{
		Configure: func(_ string, server *node.Config, _ *wire.NetworkConfig) { server.Partners.MaxNames = 40 },
		Partners:  nettest.Ties{"b": {"a"}},
	})
	if err := network["a"].Node.Partners.Set([]partners.Entry{{Name: "b", URL: network["b"].URL}}); err != nil {
		t.Fatal(err)
	}
	awaitState(t, network["a"], "b", partners.Down, "more than 40 names")
	if network["a"].Ask(t, "Bike/from").Complete {
		t.Error("a walk is complete without the list")
	}
}

func TestNonsenseEndsALinkAndNothingElse(t *testing.T) {
	t.Parallel()
	var logs nettest.Tap
	_, bikes, _ := trade(t, nettest.Options{Configure: func(_ string, server *node.Config, _ *wire.NetworkConfig) {
		server.Engine.Logger = slog.New(slog.NewTextHandler(&logs, nil))
	}})
	for message, frames := range map[string]string{
		"unknown kind":        "no frame of any kind",
		"more than the":       "\x00\x00\x00\x01P\xff\xff\xff\xff",
		"a poll has 3":        "\x00\x00\x00\x01L\x00\x00\x00\x03abc",
		"kind W with 2 bytes": "\x00\x00\x00\x01W\x00\x00\x00\x02ab",
	} {
		options := &websocket.DialOptions{Subprotocols: []string{"pets.1"}, HTTPHeader: http.Header{"Pets-Link-Key": {"key"}}, HTTPClient: bikes.Client()}
		socket, _, err := websocket.Dial(t.Context(), bikes.URL+"/api/link", options) //nolint:bodyclose // by the library
		if err != nil {
			t.Fatal(err)
		}
		logs.Take()
		for err = socket.Write(t.Context(), websocket.MessageBinary, []byte(frames)); err == nil; {
			_, _, err = socket.Read(t.Context())
		}
		_ = socket.CloseNow()
		nettest.Eventually(t, "the log says "+message, func() bool { return strings.Contains(logs.Take(), message) })
	}
	awaitWholeTrace(t, bikes)
}

func TestADialThatStallsGivesWayToThePartnersOwn(t *testing.T) {
	t.Parallel()
	mute, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer mute.Close()
	_, bikes, _ := trade(t, nettest.Options{Configure: func(name string, server *node.Config, peers *wire.NetworkConfig) {
		other := server.Partners.List[0].Name
		server.Access = &access.Policy{Anonymous: access.Read, Callers: map[string]access.Caller{access.Hash(other): {Name: other}}}
		if server.Partners.List[0].Token, peers.Patience = name, time.Hour; name == "bikes" {
			server.Partners.List[0].URL = mute.Addr().String()
		}
	}})
	awaitWholeTrace(t, bikes)
}
