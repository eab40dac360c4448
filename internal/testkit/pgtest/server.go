package pgtest

import (
	"errors"
	"fmt"
	"sync/atomic"
	"testing"
	"time"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/store/postgres"
	"pets/internal/testkit/testenv"
)

// Server is a cluster that ends with its test. It takes a second to start, so subtests share one, with a schema for each store.
type Server struct {
	*Cluster
	schemas atomic.Int64
}

// New skips the test if PostgreSQL is not installed, and with -short.
func New(t testing.TB, settings ...string) *Server {
	t.Helper()
	if testing.Short() {
		t.Skip("-short leaves out most tests that drive PostgreSQL")
	}
	return NewEvenIfShort(t, settings...)
}

// NewEvenIfShort is for the few tests that the race detector should see.
func NewEvenIfShort(t testing.TB, settings ...string) *Server {
	t.Helper()
	// No test cuts the power, and a crash of the server alone loses nothing by this.
	cluster, err := Start("", append([]string{"fsync=off", "max_connections=300", "shared_buffers=32MB", "wal_retrieve_retry_interval=50ms"}, settings...)...)
	return started(t, cluster, err)
}

// NewStandby returns a copy that follows the server.
func (s *Server) NewStandby(t testing.TB) *Server {
	t.Helper()
	cluster, err := s.StartStandby()
	return started(t, cluster, err)
}

func started(t testing.TB, cluster *Cluster, err error) *Server {
	t.Helper()
	if errors.Is(err, ErrNotInstalled) {
		testenv.Missing(t, err.Error())
	} else if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if log := cluster.Log(); t.Failed() {
			t.Logf("PostgreSQL's last words:\n%s", log[max(len(log)-1000, 0):])
		}
		cluster.Close()
	})
	return &Server{Cluster: cluster}
}

// Must is SQL that has to succeed.
func (s *Server) Must(t testing.TB, statements string) string {
	t.Helper()
	value, err := s.SQL(statements)
	if err != nil {
		t.Fatalf("%.200s: %v", statements, err)
	}
	return value
}

// Await waits until a query gives true.
func (s *Server) Await(t testing.TB, query string) {
	t.Helper()
	for began := time.Now(); s.Must(t, query) != "t"; time.Sleep(10 * time.Millisecond) {
		if time.Since(began) > time.Minute {
			t.Fatalf("it stays false: %s", query)
		}
	}
}

// NewSchema returns a name that no store has yet.
func (s *Server) NewSchema() string { return fmt.Sprint("store", s.schemas.Add(1)) }

// NewURL returns that of a store which has yet to be made.
func (s *Server) NewURL() string { return s.URL() + "&schema=" + s.NewSchema() }

// Open is an Opener.
func (s *Server) Open(t testing.TB, triples []rdf.Triple) source.Source {
	t.Helper()
	return Filled(t, Connect(t, s.NewURL()), triples)
}

// Connect opens or makes a store, until the test ends.
func Connect(t testing.TB, url string) *postgres.Store {
	t.Helper()
	store, err := postgres.Open(t.Context(), url, true)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { store.Close() })
	return store
}

// Filled adds triples to a store.
func Filled(t testing.TB, store *postgres.Store, triples []rdf.Triple) *postgres.Store {
	t.Helper()
	if _, err := store.Write(t.Context(), source.Write{Add: sourcetest.Adding(triples...)}); err != nil {
		t.Fatal(err)
	}
	return store
}
