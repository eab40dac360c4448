package budget_test

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"pets/internal/base/budget"
)

const mb = 1 << 20

type query struct {
	ctx   context.Context
	meter *budget.Meter
	close func()
}

func open(t *testing.T, pool *budget.Pool) query {
	ctx, closeAccount := pool.Open(t.Context())
	return query{ctx, budget.NewMeter(ctx), closeAccount}
}

func TestWhoIsStoppedWhenMemoryRunsOut(t *testing.T) {
	// Each step is a query, the oldest first, and the MB that it then holds, of 100.
	for name, c := range map[string]struct {
		steps   [][2]int
		stopped string
	}{
		"all fit":                         {[][2]int{{0, 20}, {1, 20}, {2, 20}, {0, 30}}, ""},
		"no new large one past half":      {[][2]int{{0, 55}, {1, 2}}, "b"},
		"but an older one":                {[][2]int{{1, 55}, {0, 2}}, ""},
		"the youngest asks":               {[][2]int{{0, 40}, {1, 40}}, "b"},
		"the oldest asks":                 {[][2]int{{0, 20}, {1, 20}, {2, 20}, {0, 40}}, "c"},
		"no one is stopped in vain":       {[][2]int{{1, 30}, {0, 80}}, "a"},
		"what was given back counts":      {[][2]int{{0, 70}, {0, 2}, {1, 70}}, ""},
		"the stopped hold theirs a while": {[][2]int{{0, 30}, {1, 40}, {0, 40}, {0, 50}}, "ab"},
	} {
		pool := budget.NewPool(100 * mb)
		queries := []query{open(t, pool), open(t, pool), open(t, pool)}
		for _, step := range c.steps {
			queries[step[0]].meter.Hold(step[1] * mb)
		}
		var stopped strings.Builder
		for i, q := range queries {
			if budget.IsShort(q.ctx) {
				stopped.WriteByte(byte('a' + i))
			}
			q.close()
		}
		if stopped.String() != c.stopped || pool.Usage().Used != 0 {
			t.Errorf("%s: stopped %q, and %d bytes are left", name, &stopped, pool.Usage().Used)
		}
	}
}

func TestASmallQueryFindsRoomAmongLargeOnes(t *testing.T) {
	random, pool := rand.New(rand.NewPCG(1, 1)), budget.NewPool(100*mb)
	large := make([]query, 40)
	for i := range large {
		large[i] = open(t, pool)
	}
	for range 5000 {
		q := &large[random.IntN(len(large))]
		if q.meter.Keep(random.IntN(4 * mb)); q.ctx.Err() != nil && random.IntN(4) == 0 {
			q.close()
			*q = open(t, pool)
		}
		small := open(t, pool)
		small.meter.Keep(mb / 2)
		if usage := pool.Usage(); small.ctx.Err() != nil || usage.Used > usage.Size {
			t.Fatalf("at %+v, a small query got %v", usage, context.Cause(small.ctx))
		}
		small.close()
	}
	if pool.Usage().Stops < 250 {
		t.Errorf("the pool was hardly ever full: %+v", pool.Usage())
	}
}

func TestAQueryFromAPeerIsAsOldAsItIsThere(t *testing.T) {
	pool := budget.NewPool(100 * mb)
	own, peers := open(t, pool), open(t, pool)
	budget.Backdate(peers.ctx, time.Hour)
	own.meter.Hold(40 * mb)
	if peers.meter.Hold(40 * mb); !budget.IsShort(own.ctx) || budget.IsShort(peers.ctx) {
		t.Errorf("this server's own: %v; the peer's: %v", own.ctx.Err(), peers.ctx.Err())
	}
}

func TestPhasesShareOneAccount(t *testing.T) {
	pool := budget.NewPool(100 * mb)
	whole := open(t, pool)
	defer whole.close()
	for range 2 {
		ctx, closePhase := pool.Open(whole.ctx)
		budget.NewMeter(ctx).Keep(40 * mb)
		closePhase()
	}
	if !budget.IsShort(whole.ctx) {
		t.Error("two phases of 40 MB fit in 75")
	}
}

func TestAListIsPaidForBeforeItIsRead(t *testing.T) {
	for _, c := range []struct{ has, limit, want int }{{10, 0, 10}, {50_000, 0, 50_000}, {50_000, 30_000, 30_000}, {1_000_000, 0, 0}} {
		pool := budget.NewPool(100 * mb)
		q, read := open(t, pool), 0
		got, err := budget.List(q.ctx, 1024, c.limit, func(limit int) ([]byte, error) {
			if paid := pool.Usage().Used; int64(limit)*1024 > paid {
				t.Errorf("%d items were asked for with %d bytes paid", limit, paid)
			}
			read += min(limit, c.has)
			return make([]byte, min(limit, c.has)), nil
		})
		if len(got) != c.want || errors.Is(err, budget.ErrMemory) != (c.want == 0) || read > 3*c.has {
			t.Errorf("%+v: got %d items and %v, having read %d", c, len(got), err, read)
		}
		q.close()
	}
}

func TestASortStopsWithItsQuery(t *testing.T) {
	items := rand.New(rand.NewPCG(1, 1)).Perm(200_000)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	compared := 0
	if budget.Sort(budget.NewMeter(ctx), items, func(a, b int) int { compared++; return a - b }) || compared > budget.Stride {
		t.Errorf("it compared %d times", compared)
	}
	if !budget.Sort(budget.NewMeter(t.Context()), items, cmp.Compare) || !slices.IsSorted(items) || len(slices.Compact(items)) != 200_000 {
		t.Error("items were lost, or not sorted")
	}
}

func TestWhatWasFoundIsWrappedUpSoonAfterTheDeadline(t *testing.T) {
	ctx, cancel := context.WithDeadline(t.Context(), time.Now().Add(-time.Minute))
	defer cancel()
	meter := budget.NewMeter(ctx)
	if !meter.Work(budget.Stride-1) || meter.Work(1) || meter.Why() != "the query's time ran out" {
		t.Errorf("spent: %t, since %s", meter.IsSpent(), meter.Why())
	}
}

func TestThePoolOfAProcessLeavesRoomForItsData(t *testing.T) {
	runtime.GC()
	pool, release := budget.ForProcess(1000 * mb)
	defer release()
	before := pool.Usage().Size
	data := make([]byte, 200*mb)
	await := func(what string, holds func(shrunk int64) bool) {
		for deadline := time.Now().Add(time.Minute); !holds(before - pool.Usage().Size); runtime.GC() {
			if time.Now().After(deadline) {
				t.Fatalf("%s, the pool went from %d to %d bytes", what, before, pool.Usage().Size)
			}
		}
	}
	await("with 200 MB of data", func(shrunk int64) bool { return shrunk > 190*mb })
	runtime.KeepAlive(data)
	await("with the data freed", func(shrunk int64) bool { return shrunk < 10*mb })
}
