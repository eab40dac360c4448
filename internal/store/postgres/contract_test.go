package postgres_test

import (
	"testing"
	"time"

	"go.uber.org/goleak"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/store/postgres"
	"pets/internal/testkit/pgtest"
	"pets/internal/testkit/storetest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func cramped(newURL func(testing.TB) string) sourcetest.Opener {
	return func(t testing.TB, triples []rdf.Triple) source.Source {
		return pgtest.Filled(t, postgres.OpenCramped(t, newURL(t), time.Hour), triples)
	}
}

func TestTheContract(t *testing.T) {
	server := pgtest.New(t)
	small := cramped(func(testing.TB) string { return server.NewURL() })
	t.Run("reads", func(t *testing.T) { sourcetest.Run(t, server.Open) })
	t.Run("reads, with small rows", func(t *testing.T) { sourcetest.Run(t, small) })
	t.Run("writes", func(t *testing.T) { sourcetest.RunWrites(t, server.Open) })
	t.Run("feeds", func(t *testing.T) {
		sourcetest.RunFeeds(t, 0, server.Open(t, nil))
		sourcetest.RunFeeds(t, 1, small(t, nil))
	})
	t.Run("writes, with hashes that collide", func(t *testing.T) {
		postgres.Collide(t)
		sourcetest.RunWrites(t, small)
	})
	t.Run("writes, beside the embedded store", func(t *testing.T) { checkTwin(t, server.Open(t, nil)) })
	t.Run("networks", func(t *testing.T) { storetest.RunNetworks(t, server.Open) })
	t.Run("records", func(t *testing.T) {
		url := server.NewURL()
		sourcetest.RunRecords(t, pgtest.Connect(t, url), pgtest.Connect(t, url))
	})
}
