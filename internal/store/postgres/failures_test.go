package postgres_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/store/postgres"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/pgtest"
)

var made = sourcetest.Name("made")

func fact(name ...any) rdf.Triple {
	return rdf.Triple{S: sourcetest.Name("lot"), P: made, O: sourcetest.Name(fmt.Sprint(name...))}
}

func add(ctx context.Context, store *postgres.Store, triples ...rdf.Triple) error {
	_, err := store.Write(ctx, source.Write{Add: sourcetest.Adding(triples...)})
	return err
}

func factsIn(t *testing.T, state source.Snapshot) map[rdf.Triple]bool {
	t.Helper()
	all, err := state.Match(t.Context(), rdf.Triple{P: made}, 0)
	if err != nil {
		t.Fatal(err)
	}
	facts := map[rdf.Triple]bool{}
	for _, triple := range all {
		facts[triple] = true
	}
	return facts
}

func await(t *testing.T, what string, happened func() bool) {
	t.Helper()
	for began := time.Now(); !happened(); time.Sleep(5 * time.Millisecond) {
		if time.Since(began) > time.Minute {
			t.Fatal("still waiting for " + what)
		}
	}
}

func awaitClosed(t *testing.T, what string, signal <-chan struct{}) {
	t.Helper()
	select {
	case <-signal:
	case <-time.After(time.Minute):
		t.Fatal("still waiting for " + what)
	}
}

func wantError(t *testing.T, what string, err error, wanted ...error) {
	t.Helper()
	for _, want := range wanted {
		if !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", what, err, want)
		}
	}
}

func promote(t *testing.T, standby *pgtest.Server) {
	t.Helper()
	if err := standby.Set("synchronous_standby_names", ""); err != nil {
		t.Fatal(err)
	}
	standby.Must(t, "SELECT pg_promote()")
}

func TestAFailoverUnderWritesLosesNothingAcknowledged(t *testing.T) {
	primary := pgtest.New(t, "synchronous_commit=off") // which the store must not go by
	standby := primary.NewStandby(t)
	if err := primary.Set("synchronous_standby_names", "*"); err != nil {
		t.Fatal(err)
	}
	primary.Await(t, "SELECT count(*) = 1 FROM pg_stat_replication WHERE sync_state = 'sync'")
	url := primary.URLVia(standby.Address(), primary.Address())
	replicas := []*postgres.Store{pgtest.Filled(t, pgtest.Connect(t, url), []rdf.Triple{fact("first")}), pgtest.Connect(t, url)}
	pinned := sourcetest.Now(t, replicas[1])

	t.Run("a commit that the standby has not confirmed is not acknowledged", func(t *testing.T) {
		standby.Stop()
		outcome := make(chan error)
		go func() { outcome <- add(t.Context(), replicas[0], fact("unconfirmed")) }()
		primary.Await(t, "SELECT count(pg_cancel_backend(pid)) = 1 FROM pg_stat_activity WHERE wait_event = 'SyncRep'")
		wantError(t, "the write", <-outcome, postgres.ErrUnsure)
		if err := standby.Resume(); err != nil {
			t.Fatal(err)
		}
	})

	var acknowledged sync.Map
	var count, refused atomic.Int64
	var writers sync.WaitGroup
	ctx, stop := context.WithCancel(t.Context())
	defer writers.Wait()
	defer stop()
	for writer := range 4 {
		writers.Go(func() {
			for i := 0; ctx.Err() == nil; i++ {
				store, key := replicas[writer%2], fmt.Sprint(writer, "-", i)
				err := add(t.Context(), store, fact(key, "a"), fact(key, "b"))
				if err == nil {
					err = store.Save(t.Context(), source.Record{Key: key, Value: []byte{1}})
				}
				if err == nil {
					acknowledged.Store(key, true)
					count.Add(1)
				} else if refused.Add(1); !errors.Is(err, source.ErrAway) {
					t.Errorf("a write fails with %v", err)
				} else {
					time.Sleep(20 * time.Millisecond)
				}
			}
		})
	}
	await(t, "writes to the primary", func() bool { return count.Load() > 60 })
	primary.Crash()
	await(t, "writes to be refused", func() bool { return refused.Load() > 8 })
	_, err := replicas[0].Snapshot(t.Context())
	wantError(t, "a read with only a standby", err, source.ErrAway)
	promote(t, standby)
	before := count.Load()
	await(t, "writes to the new primary", func() bool { return count.Load() > before+60 })
	stop()
	writers.Wait()

	for _, store := range replicas {
		facts := factsIn(t, sourcetest.Now(t, store))
		for key := range acknowledged.Range {
			if record, err := store.Record(t.Context(), key.(string)); !facts[fact(key, "a")] || record.Value == nil {
				t.Errorf("%s is lost: %v", key, err)
			}
		}
		for triple := range facts {
			if key, isHalf := strings.CutSuffix(triple.O.LocalName(), "a"); isHalf && !facts[fact(key, "b")] {
				t.Errorf("%s is half made", key)
			}
		}
	}
	if facts := factsIn(t, pinned); len(facts) != 1 || !facts[fact("first")] {
		t.Errorf("a snapshot from before the failover has %v", facts)
	}
}

func TestADatabaseThatGoesBackIsNotTakenForTheSame(t *testing.T) {
	primary := pgtest.New(t)
	pgtest.Filled(t, pgtest.Connect(t, primary.URL()), []rdf.Triple{fact("kept")})
	standby := primary.NewStandby(t)
	standby.Stop()
	url := primary.URLVia(primary.Address(), standby.Address())
	store := pgtest.Filled(t, pgtest.Connect(t, url), []rdf.Triple{fact("lost")})
	lost := sourcetest.Now(t, store)
	wantEdges(t, lost, 2) // which fills the cache
	primary.Crash()
	if err := standby.Resume(); err != nil {
		t.Fatal(err)
	}
	promote(t, standby)
	pgtest.Filled(t, pgtest.Connect(t, url), []rdf.Triple{fact("new"), fact("newer")}) // under the number of the lost revision

	now := sourcetest.Now(t, store)
	wantEdges(t, now, 3)
	if _, listed := store.Changes(lost.Revision(), now.Revision()); listed || now.Revision() <= lost.Revision() {
		t.Errorf("revision %d follows %d, and the changes are listed: %t", now.Revision(), lost.Revision(), listed)
	}
	_, err := lost.Match(t.Context(), rdf.Triple{S: fact().S}, 0)
	wantError(t, "the lost state", err, postgres.ErrGone)
}

func wantEdges(t *testing.T, state source.Snapshot, want int) {
	t.Helper()
	if edges, err := sourcetest.Edges(t.Context(), state.NewReader(), []rdf.Term{fact().S}, false); err != nil || len(edges[0]) != want {
		t.Errorf("got %v and %v, want %d edges", edges, err, want)
	}
}

// holdLock keeps all others from a table until the function that it returns is called.
func holdLock(t *testing.T, server *pgtest.Server, table string) (release func()) {
	t.Helper()
	connection, err := pgconn.Connect(t.Context(), server.URL())
	if err == nil {
		_, err = connection.Exec(t.Context(), "BEGIN; LOCK "+table).ReadAll()
	}
	if err != nil {
		t.Fatal(err)
	}
	return func() { connection.Close(t.Context()) }
}

func TestEachFailureHasItsError(t *testing.T) {
	server := pgtest.New(t)
	hides := func(t *testing.T, err error, secrets ...string) {
		t.Helper()
		for _, secret := range append(secrets, server.Password) {
			if err == nil || strings.Contains(err.Error(), secret) {
				t.Errorf("got %v", err)
			}
		}
	}
	t.Run("a lost connection", func(t *testing.T) {
		proxy, schema := nettest.NewProxy(t, server.Address()), "&schema="+server.NewSchema()
		store := pgtest.Filled(t, pgtest.Connect(t, server.URLVia(proxy.Address())+schema), []rdf.Triple{fact(1)})
		pinned := sourcetest.Now(t, store)
		proxy.Cut()
		wantEdges(t, pinned, 1)
		_, err := store.Write(t.Context(), source.Write{Add: sourcetest.Adding(fact("cut")), Plan: func(source.Snapshot) (*source.Removal, error) {
			proxy.Block(true)
			return nil, nil
		}})
		wantError(t, "a write under way", err, source.ErrAway)
		wantError(t, "a write", add(t.Context(), store, fact("refused")), source.ErrAway)
		_, err = pinned.Match(t.Context(), rdf.Triple{}, 0)
		wantError(t, "a read", err, source.ErrAway)
		wantError(t, "a ping", store.Ping(t.Context()), source.ErrAway)
		hides(t, err, "127.0.0.1", "user")

		other, written, saved := pgtest.Connect(t, server.URL()+schema), store.Watch(pinned.Revision()), store.NextSave()
		pgtest.Filled(t, other, []rdf.Triple{fact(2)})
		proxy.Block(false)
		awaitClosed(t, "word of the write that was missed", written)
		awaitClosed(t, "word that a save may have been missed", saved)
		if changes, _ := store.Changes(pinned.Revision(), sourcetest.Now(t, store).Revision()); len(changes) != 1 || changes[0].Triple != fact(2) {
			t.Errorf("it has caught up with %v", changes)
		}
	})
	t.Run("a full pool", func(t *testing.T) {
		schema := server.NewSchema()
		store := pgtest.Filled(t, pgtest.Connect(t, server.URL()+"&pool_max_conns=1&connect_timeout=2&schema="+schema), []rdf.Triple{fact(1)})
		now, release, waited := sourcetest.Now(t, store), holdLock(t, server, schema+".nodes"), make(chan struct{})
		go func() {
			defer close(waited)
			wantEdges(t, now, 1)
		}()
		server.Await(t, "SELECT count(*) = 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock'")
		wantError(t, "a second read", store.Ping(t.Context()), postgres.ErrBusy, source.ErrAway)
		release()
		<-waited
	})
	t.Run("a database with no connection left", func(t *testing.T) {
		server.Must(t, "CREATE ROLE limited LOGIN CONNECTION LIMIT 0")
		_, err := postgres.Open(t.Context(), strings.Replace(server.URL(), "user="+pgtest.User, "user=limited", 1), true)
		wantError(t, "opening", err, postgres.ErrBusy)
	})
	t.Run("a wrong password", func(t *testing.T) {
		_, err := postgres.Open(t.Context(), strings.Replace(server.URLVia(server.Address()), server.Password, "hunter2", 1), true)
		wantError(t, "opening", err, postgres.ErrLogin)
		hides(t, err, "hunter2")
	})
	t.Run("a faulty URL", func(t *testing.T) {
		for _, password := range []string{"1/hunter2", "1?hunter2", "1#hunter2", "%hunter2", "hunter2 [", "a@hunter2"} {
			_, err := postgres.Open(t.Context(), strings.Replace(server.URLVia(server.Address()), server.Password, password, 1), true)
			hides(t, err, "hunter2")
		}
		for _, option := range []string{"&sslmode=maybe", "&schema=A;B", "&pool_max_conns=0", "&pasword=hunter2"} {
			_, err := postgres.Open(t.Context(), strings.Replace(server.URLVia(server.Address()), "sslmode=disable", "application_name=x", 1)+option, true)
			hides(t, err, "hunter2")
		}
	})
	t.Run("a newer schema", func(t *testing.T) {
		schema := server.NewSchema()
		url := server.URL() + "&schema=" + schema
		running := pgtest.Connect(t, url)
		server.Must(t, "UPDATE "+schema+".version SET number = number + 1")
		_, err := postgres.Open(t.Context(), url, true)
		wantError(t, "opening", err, postgres.ErrNewer)
		wantError(t, "a server that runs", running.Ping(t.Context()), postgres.ErrNewer)
		wantError(t, "its write", add(t.Context(), running, fact(1)), postgres.ErrNewer)
	})
	t.Run("no store", func(t *testing.T) {
		_, err := postgres.Open(t.Context(), server.NewURL(), false)
		wantError(t, "opening", err, postgres.ErrNoStore)
	})
	t.Run("a damaged row", func(t *testing.T) {
		schema := server.NewSchema()
		store := pgtest.Filled(t, pgtest.Connect(t, server.URL()+"&schema="+schema), []rdf.Triple{fact(1)})
		server.Must(t, "UPDATE "+schema+".nodes SET forward = substr(forward, 1, 20)")
		if edges, err := sourcetest.Edges(t.Context(), sourcetest.Now(t, store).NewReader(), []rdf.Term{fact().S}, false); err == nil {
			t.Errorf("got %v", edges)
		}
	})
}
