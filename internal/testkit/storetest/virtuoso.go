package storetest

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"pets/internal/graphdb"
	"pets/internal/rdf"
	"pets/internal/source/sourcetest"
	"pets/internal/testkit/testenv"
)

const virtuosoConfig = `[Database]
DatabaseFile = data.db
TransactionFile = data.trx
ErrorLogFile = virtuoso.log
xa_persistent_file = data.pxa
TempStorage = TempDatabase
[TempDatabase]
DatabaseFile = temp.db
TransactionFile = temp.trx
[Parameters]
ServerPort = %s
DisableUnixSocket = 1
NumberOfBuffers = 10000
MaxDirtyBuffers = 6000
CheckpointInterval = 0
[HTTPServer]
ServerPort = %s
ServerThreads = 50
MaxKeepAlives = 50
KeepAliveTimeout = 10
[SPARQL]
ResultSetMaxRows = %d
`

// Virtuoso is a real database on loopback. It takes seconds to start, so tests
// share one, with a named graph for each source.
type Virtuoso struct {
	address string
	graphs  atomic.Int64
}

// StartVirtuoso starts a database that cuts results at rowCap rows and ends with
// the test. Without Virtuoso the test skips.
func StartVirtuoso(t testing.TB, rowCap int) *Virtuoso {
	t.Helper()
	program, dir := testenv.Program(t, "virtuoso-t"), t.TempDir()
	addresses := freeAddresses(t, 2)
	config := fmt.Sprintf(virtuosoConfig, addresses[0], addresses[1], rowCap)
	if err := os.WriteFile(filepath.Join(dir, "virtuoso.ini"), []byte(config), 0o600); err != nil {
		t.Fatal(err)
	}
	// The shell ends the database when its input closes, even if the test crashes.
	shell := exec.Command("sh", "-c", `"$0" +foreground +configfile virtuoso.ini >output 2>&1 & read _; kill -9 $!; wait`, program)
	shell.Dir = dir
	input, err := shell.StdinPipe()
	if err == nil {
		err = shell.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		input.Close()
		if err := shell.Wait(); err != nil {
			t.Errorf("stopping Virtuoso: %v", err)
		}
		if output, _ := os.ReadFile(filepath.Join(dir, "output")); t.Failed() {
			t.Logf("Virtuoso's last words:\n%s", output[max(len(output)-500, 0):])
		}
	})
	return &Virtuoso{address: addresses[1]}
}

// Endpoint loads triples into a new graph, and returns the URL that queries it.
func (v *Virtuoso) Endpoint(t testing.TB, triples []rdf.Triple) string {
	t.Helper()
	url := fmt.Sprintf("http://%s/sparql?default-graph-uri=urn:graph:%d", v.address, v.graphs.Add(1))
	// A new database has the user dba, with the password dba.
	Load(t, Connect(t, graphdb.Config{URL: url, User: "dba", Password: "dba"}), triples, graphdb.LoadOptions{Wait: 2 * time.Minute})
	return url
}

// Connect returns a source that is closed with the test.
func Connect(t testing.TB, config graphdb.Config) *graphdb.Source {
	t.Helper()
	source, err := graphdb.New(config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { source.Close() })
	return source
}

// Load uploads triples.
func Load(t testing.TB, source *graphdb.Source, triples []rdf.Triple, options graphdb.LoadOptions) {
	t.Helper()
	defer source.Close()
	if _, err := graphdb.NewLoader(source, options).Load(t.Context(), sourcetest.Adding(triples...)); err != nil {
		t.Fatal(err)
	}
}

func freeAddresses(t testing.TB, count int) (addresses []string) {
	t.Helper()
	var listeners []net.Listener
	for range count {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		listeners, addresses = append(listeners, listener), append(addresses, listener.Addr().String())
	}
	for _, listener := range listeners {
		listener.Close()
	}
	return addresses
}
