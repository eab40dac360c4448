package postgres_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/store/postgres"
	"pets/internal/testkit/pgtest"
)

// writtenElsewhere reads at one server, and writes at another.
type writtenElsewhere struct {
	source.Source
	source.Writer
}

func TestReplicas(t *testing.T) {
	server := pgtest.NewEvenIfShort(t)
	t.Run("each sees what another has acknowledged, with its changes", func(t *testing.T) {
		if testing.Short() {
			t.Skip("it does one thing at a time")
		}
		url := server.NewURL()
		sourcetest.RunFeeds(t, 2, writtenElsewhere{pgtest.Connect(t, url), pgtest.Connect(t, url)})
	})
	t.Run("they start together, and their writes take turns", func(t *testing.T) { checkTurns(t, server.NewURL()) })
	t.Run("snapshots hold no connection", func(t *testing.T) { checkManySnapshots(t, server.NewURL()) })
	t.Run("a sweep spares what is held", func(t *testing.T) { checkSweep(t, server) })
	t.Run("the index of codes follows writes", func(t *testing.T) { checkCodes(t, server.NewURL()) })
	t.Run("a slow sender holds up no one, and one that fails leaves nothing", func(t *testing.T) {
		url := server.NewURL()
		store, other := postgres.OpenCramped(t, url, time.Hour), pgtest.Connect(t, url)
		for _, end := range []error{errors.ErrUnsupported, nil} {
			_, err := store.Write(t.Context(), source.Write{Add: func(emit func(rdf.Triple) error) (_ rdf.Prefixes, err error) {
				for i := 0; err == nil && i < 200; i++ {
					if err = emit(fact(end, i)); i == 170 && end == nil {
						err = add(t.Context(), other, fact("between"))
					}
				}
				return nil, cmp.Or(err, end)
			}})
			wantError(t, "the write", err, end)
		}
		wantEdges(t, sourcetest.Now(t, other), 201)
	})
	t.Run("a write too large to list is told as such", func(t *testing.T) {
		url := server.NewURL()
		store, triples := pgtest.Connect(t, url), make([]rdf.Triple, source.MostListed+2)
		before := sourcetest.Now(t, pgtest.Filled(t, store, []rdf.Triple{fact(0)}))
		wantEdges(t, before, 1)
		for i := range triples {
			triples[i] = fact(i)
		}
		pgtest.Filled(t, pgtest.Connect(t, url), triples)
		now := sourcetest.Now(t, store)
		if _, listed := store.Changes(before.Revision(), now.Revision()); listed {
			t.Error("its changes are listed")
		}
		wantEdges(t, now, len(triples))
		wantEdges(t, before, 1)
	})
}

// checkTurns gives each replica one connection to read with, which a plan must be able to use.
func checkTurns(t *testing.T, url string) {
	const replicas, each = 3, 15
	var writers sync.WaitGroup
	var counts sync.Map
	for replica := range replicas {
		writers.Go(func() {
			store, err := postgres.Open(t.Context(), url+"&pool_max_conns=1", true)
			for i := 0; err == nil && i < each; i++ {
				_, err = store.Write(t.Context(), source.Write{Add: sourcetest.Adding(fact(replica, "-", i)), Plan: func(before source.Snapshot) (*source.Removal, error) {
					all, err := before.Match(t.Context(), rdf.Triple{P: made}, 0)
					if _, isTwice := counts.LoadOrStore(len(all), true); isTwice {
						t.Errorf("two writes replace the state with %d facts", len(all))
					}
					return nil, err
				}})
			}
			if store != nil {
				store.Close()
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
	writers.Wait()
	wantEdges(t, sourcetest.Now(t, pgtest.Connect(t, url)), replicas*each)
}

func checkManySnapshots(t *testing.T, url string) {
	store := postgres.OpenCramped(t, url+"&pool_max_conns=2", time.Hour)
	var readers sync.WaitGroup
	for count := 1; count <= 40; count++ {
		pgtest.Filled(t, store, []rdf.Triple{fact(count)})
		for range 5 {
			now := sourcetest.Now(t, store)
			readers.Go(func() { wantEdges(t, now, count) })
			defer wantEdges(t, now, count)
		}
	}
	readers.Wait()
	// A scan's caller may read too, however many scans there are.
	now := sourcetest.Now(t, store).(source.Fed)
	for range 5 {
		readers.Go(func() {
			if err := now.EachIn(t.Context(), source.DefaultFeed, func(rdf.Triple) error { return store.Ping(t.Context()) }); err != nil {
				t.Error(err)
			}
		})
	}
	readers.Wait()
}

func checkSweep(t *testing.T, server *pgtest.Server) {
	schema := server.NewSchema()
	url := server.URL() + "&schema=" + schema
	holder, sweeper := postgres.OpenCramped(t, url, time.Hour), postgres.OpenCramped(t, url, time.Hour)
	if _, err := sweeper.Write(t.Context(), source.Write{Feed: source.Feed{Name: "old"}, Add: sourcetest.Adding(fact(1), fact(2), fact(3))}); err != nil {
		t.Fatal(err)
	}
	pinned := sourcetest.Now(t, holder)
	if _, err := sweeper.Write(t.Context(), source.Write{Feed: source.Feed{Name: "old"}, Drop: true, Replace: &source.Replacement{Force: true}}); err != nil {
		t.Fatal(err)
	}
	sweepLater := func(meanwhile func(context.Context) error) (rows string) {
		server.Must(t, "UPDATE "+schema+".revisions SET wanted = wanted - interval '2 hours'")
		if err := errors.Join(meanwhile(t.Context()), sweeper.Sweep(t.Context())); err != nil {
			t.Fatal(err)
		}
		return server.Must(t, "SET search_path = "+schema+"; SELECT (SELECT count(*) FROM nodes) + (SELECT count(*) FROM lists) + (SELECT count(*) FROM codes) + (SELECT count(*) FROM shapes)")
	}
	if sweepLater(holder.RenewLease); len(factsIn(t, pinned)) != 3 {
		t.Error("a state that is held has lost facts")
	}
	if rows := sweepLater(sweeper.RenewLease); rows != "0" { // as if the holder had been cut off
		t.Errorf("%s rows are left", rows)
	}
	_, err := pinned.Match(t.Context(), rdf.Triple{P: made}, 0)
	wantError(t, "a state whose lease has run out", err, postgres.ErrGone)
	wantEdges(t, sourcetest.Now(t, holder), 0)
}

func checkCodes(t *testing.T, url string) {
	random, store := rand.New(rand.NewPCG(1, 31)), postgres.OpenCramped(t, url, time.Hour)
	lot := func() rdf.Term {
		return rdf.IRI(fmt.Sprintf("urn:firm%d:%s", random.IntN(4), []string{"T-1", "t1", "T-2"}[random.IntN(3)]))
	}
	states, sizes := []source.Snapshot(nil), map[int]bool{}
	for range 50 {
		write := source.Write{Feed: source.Feed{Name: fmt.Sprint(random.IntN(2))}, Add: sourcetest.Adding(rdf.Triple{S: lot(), P: made, O: lot()})}
		if random.IntN(2) == 0 {
			write = source.Removing(rdf.Triple{S: lot()})
		}
		if _, err := store.Write(t.Context(), write); err != nil {
			t.Fatal(err)
		}
		states = append(states, sourcetest.Now(t, store))
	}
	for _, state := range states {
		want := map[rdf.Term]bool{}
		for triple := range factsIn(t, state) {
			want[triple.S], want[triple.O] = true, true
		}
		maps.DeleteFunc(want, func(name rdf.Term, _ bool) bool { return source.LooseKey(name.LocalName()) != "t1" })
		got, err := state.Names(t.Context(), source.Search{Keys: map[string]bool{"t1": true}, Thorough: true})
		if sizes[len(want)] = true; err != nil || !slices.Equal(got, slices.Sorted(maps.Keys(want))) {
			t.Fatalf("%v, not %v: %v", got, want, err)
		}
	}
	if len(sizes) < 4 {
		t.Errorf("only %v were compared", sizes)
	}
}
