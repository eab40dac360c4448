package postgres_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/store/postgres"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/pgtest"
	"pets/internal/testkit/testenv"
)

// spread is a server whose large tables lie on two others.
type spread struct {
	*pgtest.Server
	parts map[string]*pgtest.Server
}

func newSpread(t *testing.T) spread {
	s := spread{pgtest.New(t), map[string]*pgtest.Server{"one": pgtest.New(t), "two": pgtest.New(t)}}
	s.Must(t, "CREATE EXTENSION postgres_fdw")
	for name, part := range s.parts {
		s.Must(t, fmt.Sprintf("CREATE SERVER %s FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '%s', port '%d', dbname 'postgres', fetch_size '10000'); "+
			"CREATE USER MAPPING FOR CURRENT_USER SERVER %[1]s OPTIONS (user '%[4]s')", name, part.Socket, part.Port, pgtest.User))
	}
	return s
}

// open fills a store, and then spreads it as the reference says.
func (s spread) open(t testing.TB, triples []rdf.Triple) (store *postgres.Store, schema string) {
	schema = s.NewSchema()
	for _, part := range s.parts {
		pgtest.Connect(t, part.URL()+"&schema="+schema).Close()
	}
	store = pgtest.Filled(t, postgres.OpenCramped(t, s.URL()+"&schema="+schema, time.Hour), triples)
	s.Must(t, strings.Replace(testenv.DocBlock(t, "reference/postgres.md", "sql"), "search_path = pets", "search_path = "+schema, 1))
	return store, schema
}

func (s spread) opener(t testing.TB, triples []rdf.Triple) source.Source {
	store, _ := s.open(t, triples)
	return store
}

func TestTablesSpreadOverTwoMoreServers(t *testing.T) {
	s := newSpread(t)
	t.Run("reads", func(t *testing.T) { sourcetest.Run(t, s.opener) })
	t.Run("writes", func(t *testing.T) {
		_, schema := s.open(t, nil)
		checkTwin(t, pgtest.Connect(t, s.URL()+"&schema="+schema))
	})
	t.Run("networks", nettest.Property{Options: nettest.Options{Source: s.opener}, Graphs: 3, Queries: 8}.Check)
	t.Run("a write that only the other servers commit never shows", func(t *testing.T) {
		store, schema := s.open(t, []rdf.Triple{fact(1), fact(2), fact(3), fact(4)})
		rows := func() (counts []string) {
			for _, name := range []string{"one", "two"} {
				counts = append(counts, s.parts[name].Must(t, "SELECT count(*) FROM "+schema+".nodes"))
			}
			return counts
		}
		if before := rows(); slices.Contains(before, "0") {
			t.Fatalf("the servers have %v rows", before)
		}
		// The main server forgets the write, as it would if it failed between their commits and its own.
		s.Must(t, "SET search_path = "+schema+"; CREATE TABLE before AS TABLE head")
		if _, err := store.Write(t.Context(), source.Write{Add: sourcetest.Adding(fact(5), fact(6)), Plan: source.Removing(fact(1)).Plan}); err != nil {
			t.Fatal(err)
		}
		s.Must(t, "SET search_path = "+schema+"; DELETE FROM revisions WHERE revision > (SELECT revision FROM before); DELETE FROM head; INSERT INTO head TABLE before")
		wantEdges(t, sourcetest.Now(t, store), 4)
		now := sourcetest.Now(t, pgtest.Filled(t, store, []rdf.Triple{fact(7)}))
		names, err := now.Names(t.Context(), source.Search{Keys: map[string]bool{"1": true, "5": true}, Thorough: true})
		if facts := factsIn(t, now); len(facts) != 5 || !facts[fact(1)] || !facts[fact(7)] || err != nil || !slices.Equal(names, []rdf.Term{fact(1).O}) {
			t.Errorf("after the next write it has %v, and the codes %v: %v", facts, names, err)
		}
	})
	t.Run("without one of them there is no answer", func(t *testing.T) {
		store, _ := s.open(t, []rdf.Triple{fact(1), fact(2), fact(3), fact(4)})
		s.parts["two"].Crash()
		_, err := sourcetest.Now(t, store).Match(t.Context(), rdf.Triple{}, 0)
		wantError(t, "a read", err, source.ErrAway)
		wantError(t, "a write", add(t.Context(), store, fact(5)), source.ErrAway)
	})
}
