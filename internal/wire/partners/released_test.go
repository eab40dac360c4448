package partners_test

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pets/internal/node"
	"pets/internal/rdf"
	"pets/internal/source/sourcetest"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/testenv"
	"pets/internal/wire"
	"pets/internal/wire/partners"
)

// withReleased puts processes of a released program in the place of some servers.
func withReleased(t *testing.T, release string, isReleased func(name string) bool) nettest.Options {
	program, transport := testenv.Released(t, release), &http.Transport{}
	running := map[string]func(){}
	t.Cleanup(func() {
		for _, stop := range running {
			stop()
		}
		transport.CloseIdleConnections()
	})
	var latest *url.URL
	return nettest.Options{
		Configure: func(name string, server *node.Config, peers *wire.NetworkConfig) {
			if !isReleased(name) {
				return
			}
			if stop := running[name]; stop != nil {
				stop()
			}
			args := []string{"serve", "--listen=127.0.0.1:0", "--name=" + name, "--peers-only", "--prefix==" + nettest.Namespace, "--data=" + dumped(t, server)}
			for peer, address := range peers.Peers {
				args = append(args, "--peer="+peer+"="+address)
			}
			for _, partner := range server.Partners.List {
				args = append(args, "--partner="+partner.Name+"=http://"+partner.URL)
			}
			server.Partners.List = nil // or the server that it replaces would dial them too
			latest, running[name] = startProcess(t, exec.Command(program, args...))
		},
		Wrap: func(name string, server http.Handler) http.Handler {
			if !isReleased(name) {
				return server
			}
			proxy := httputil.NewSingleHostReverseProxy(latest)
			proxy.Transport, proxy.FlushInterval = transport, -1
			return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				body, _ := io.ReadAll(r.Body) // an answer that begins early would close it
				r.Body = io.NopCloser(strings.NewReader(string(body)))
				proxy.ServeHTTP(w, r)
			})
		},
	}
}

func dumped(t *testing.T, server *node.Config) (file string) {
	triples, err := sourcetest.Now(t, server.Data).Match(t.Context(), rdf.Triple{}, 0)
	var text []byte
	for _, triple := range triples {
		text = fmt.Appendln(text, triple.S, triple.P, triple.O, ".")
	}
	if file = filepath.Join(t.TempDir(), "data.nt"); err != nil || os.WriteFile(file, text, 0o600) != nil {
		t.Fatal("the data cannot be written", err)
	}
	return file
}

func startProcess(t *testing.T, server *exec.Cmd) (address *url.URL, stop func()) {
	logs, _ := server.StderrPipe()
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	for lines := bufio.NewScanner(logs); address == nil && lines.Scan(); {
		if found := regexp.MustCompile(`url=(\S+)`).FindStringSubmatch(lines.Text()); found != nil {
			address, _ = url.Parse(found[1])
		}
	}
	if address == nil {
		t.Fatalf("%v did not start", server)
	}
	go func() { _, _ = io.Copy(io.Discard, logs) }()
	return address, func() {
		_ = server.Process.Kill()
		_ = server.Wait()
	}
}

func TestReleasedServersPointersAndPartnersMix(t *testing.T) {
	isReleased := func(name string) bool { return name == "s1" || name == "s3" }
	// Today's servers are partners with no pointer between them. One lists a released server as a partner too.
	split := func(graph []rdf.Triple, servers int, _ *rand.Rand) (nettest.Data, nettest.Ties) {
		data, ties := nettest.Deal(graph, servers), nettest.Ties{}
		for a := range data {
			for b := range data {
				if a != b && !isReleased(a) && !isReleased(b) {
					ties.Join(a, b)
					data[a] = slices.DeleteFunc(data[a], func(t rdf.Triple) bool { return t.P == rdf.PointsToServer && t.O == nettest.Name("Server_"+b) })
				}
			}
		}
		if servers > 1 {
			ties["s0"] = append(ties["s0"], "s1")
		}
		return data, ties
	}
	for _, release := range []string{testenv.FirstRelease, testenv.SecondRelease} {
		t.Run(release, func(t *testing.T) {
			nettest.Property{Graphs: 14, Queries: 25, FirstSeed: 701, Split: split, Options: withReleased(t, release, isReleased)}.Check(t)
		})
	}
}

// Any server may be asked, so the released one begins walks, relays them and ends them.
func TestAReleasedPartnerIsLinkedLikeAnyOther(t *testing.T) {
	split := func(graph []rdf.Triple, servers int, random *rand.Rand) (nettest.Data, nettest.Ties) {
		data, ties := nettest.Scatter(graph, servers, random), nettest.Tree(servers, random)
		data.Bridge(ties)
		return data, ties
	}
	options := withReleased(t, testenv.SecondRelease, func(name string) bool { return name == "s1" })
	nettest.Property{Graphs: 14, Queries: 25, FirstSeed: 801, Split: split, Options: options}.Check(t)
}

func TestAReleasedPartnerIsShownAsOlder(t *testing.T) {
	options := withReleased(t, testenv.FirstRelease, func(name string) bool { return name == "old" })
	options.Partners = nettest.Ties{"new": {"old"}}
	network := nettest.Start(t, nettest.Data{"new": nettest.Turtle(t, ":Bolt :from :Wire ."), "old": nettest.Turtle(t, ":Bike :from :Bolt .")}, options)
	if state := network["new"].StateOf("old"); state != partners.Older {
		t.Errorf("the state is %s", state)
	}
	nettest.Same(t, "the recall", network["new"].Ask(t, "Wire/^from+").Matches, []string{"Bolt", "Bike"})
}
