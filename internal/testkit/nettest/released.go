package nettest

import (
	"bufio"
	"fmt"
	"io"
	"net/http"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"pets/internal/node"
	"pets/internal/rdf"
	"pets/internal/testkit/testenv"
	"pets/internal/wire"
)

// WithReleased puts processes of a released program in the place of some servers.
func WithReleased(t *testing.T, release string, isReleased func(name string) bool) Options {
	program, transport := testenv.Released(t, release), &http.Transport{}
	running := map[string]func(){}
	t.Cleanup(func() {
		for _, stop := range running {
			stop()
		}
		transport.CloseIdleConnections()
	})
	var latest *url.URL
	return Options{
		Configure: func(name string, server *node.Config, peers *wire.NetworkConfig) {
			if !isReleased(name) {
				return
			}
			if stop := running[name]; stop != nil {
				stop()
			}
			args := []string{"serve", "--listen=127.0.0.1:0", "--name=" + name, "--peers-only", "--prefix==" + Namespace, "--data=" + dumped(t, server)}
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
	now, err := server.Data.Snapshot(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	defer now.Release()
	triples, err := now.Match(t.Context(), rdf.Triple{}, 0)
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
