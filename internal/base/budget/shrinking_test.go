package budget

import (
	"testing"
	"time"
)

func TestTheSmallestQueriesOutlastAShrunkenPool(t *testing.T) {
	pool := NewPool(128 << 20)
	holding := func(bytes int) (stopped bool) {
		ctx, closeAccount := pool.Open(t.Context())
		t.Cleanup(closeAccount)
		NewMeter(ctx).Hold(bytes)
		return IsShort(ctx)
	}
	holding(60 << 20)
	pool.size = 16 << 20
	admitted := 0
	for admitted < 1000 && !holding(tiny-2*opening) {
		admitted++
	}
	if admitted < 16 || admitted > 18 || !holding(Small-block) {
		t.Errorf("%d drew on a reserve of 8 MiB, or a larger one did", admitted)
	}
}

func TestLargeWorkIsStoppedOnceTheHeapHasOutgrownThePool(t *testing.T) {
	pool := NewPool(128 << 20)
	holding := func(bytes int) *Meter {
		ctx, closeAccount := pool.Open(t.Context())
		t.Cleanup(closeAccount)
		meter := NewMeter(ctx)
		meter.Hold(bytes)
		return meter
	}
	large, small, later := holding(2*Small), holding(block), holding(2*Small)
	pool.overrun = time.Now().Add(time.Second)
	later.account.opened = pool.overrun.Add(time.Second)
	for meter, stopped := range map[*Meter]bool{large: true, small: false, later: false} {
		if meter.HeedHeap(); IsShort(meter.ctx) != stopped {
			t.Errorf("one that holds %d bytes: %v", meter.held, meter.ctx.Err())
		}
	}
}
