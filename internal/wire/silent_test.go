package wire_test

import (
	"crypto/tls"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/uuid"

	"pets/internal/wire"
)

// forgetful loses all that the connections so far send, once told to, as a firewall may.
type forgetful struct {
	net.Listener
	era atomic.Int32
}

type forgettable struct {
	net.Conn
	listener *forgetful
	era      int32
}

func (l *forgetful) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	return forgettable{conn, l, l.era.Load()}, err
}

func (c forgettable) Write(data []byte) (int, error) {
	if c.era != c.listener.era.Load() {
		return len(data), nil
	}
	return c.Conn.Write(data)
}

func TestSilentConnectionsToAPeerCostOneRequest(t *testing.T) {
	t.Parallel()
	const connections = 5
	var arrived atomic.Int32
	allOpen := make(chan struct{})
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		if arrived.Add(1) == connections {
			close(allOpen)
		}
		<-allOpen
		_, _ = io.WriteString(w, "here")
	}))
	listener := &forgetful{Listener: server.Listener}
	server.Listener, server.EnableHTTP2 = listener, true
	server.TLS = &tls.Config{NextProtos: []string{"h2", "http/1.1"}}
	server.StartTLS()
	defer server.Close()
	trust := &tls.Config{RootCAs: server.Client().Transport.(*http.Transport).TLSClientConfig.RootCAs}
	network, err := wire.NewNetwork(wire.NetworkConfig{TLS: trust, Patience: 3 * time.Second})
	if err != nil {
		t.Fatal(err)
	}
	defer network.Close()
	var failures atomic.Int32
	ask := func() {
		if _, err := network.Peer(server.URL).(*wire.Peer).Ask(t.Context(), uuid.New(), 1, "S", 100); err != nil {
			failures.Add(1)
		}
	}
	var first sync.WaitGroup
	for range connections {
		first.Go(ask)
	}
	first.Wait()
	listener.era.Add(1)
	for range connections {
		ask()
	}
	if failures.Load() != 1 {
		t.Errorf("%d requests failed, want 1", failures.Load())
	}
}
