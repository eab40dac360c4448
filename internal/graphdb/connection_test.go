package graphdb_test

import (
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"pets/internal/graphdb"
	"pets/internal/testkit/storetest"
)

// lossyListener can lose all that its first connection sends, as a firewall does
// that has forgotten it.
type lossyListener struct {
	net.Listener
	accepted atomic.Int32
	silent   atomic.Bool
}

type lossyConn struct {
	net.Conn
	silent *atomic.Bool
}

func (l *lossyListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err == nil && l.accepted.Add(1) == 1 {
		conn = lossyConn{conn, &l.silent}
	}
	return conn, err
}

func (c lossyConn) Write(p []byte) (int, error) {
	if c.silent.Load() {
		return len(p), nil
	}
	return c.Conn.Write(p)
}

func TestSilentConnectionIsDialledAgain(t *testing.T) {
	t.Parallel()
	server := httptest.NewUnstartedServer(answering(200, endRowOnly))
	listener := &lossyListener{Listener: server.Listener}
	server.Listener, server.EnableHTTP2 = listener, true
	server.StartTLS()
	defer server.Close()
	trust := server.Client().Transport.(*http.Transport).TLSClientConfig
	data := storetest.Connect(t, graphdb.Config{URL: server.URL, TLS: trust, Timeout: 3 * time.Second})
	for _, silent := range []bool{false, true} {
		listener.silent.Store(silent)
		if err := data.Ping(t.Context()); err != nil {
			t.Errorf("silent=%v: %v", silent, err)
		}
	}
	if listener.accepted.Load() < 2 {
		t.Error("there was no second connection")
	}
}

func TestNoAnswerWithoutTheCredentials(t *testing.T) {
	t.Parallel()
	var accepting atomic.Bool
	endpoint := serve(t, func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		_, _, signed := r.BasicAuth()
		if !signed && len(body) > 0 {
			t.Errorf("%s was sent anonymously", body)
		}
		if signed && !accepting.Load() {
			w.WriteHeader(http.StatusUnauthorized)
		}
		_, _ = io.WriteString(w, endRowOnly)
	})
	data := storetest.Connect(t, graphdb.Config{URL: endpoint, User: "ann", Password: "s3cret"})
	for range 2 {
		wantError(t, data.Ping(t.Context()), "refused the credentials")
	}
	if accepting.Store(true); data.Ping(t.Context()) != nil {
		t.Error("the credentials were not tried again")
	}
}
