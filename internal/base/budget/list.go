package budget

import "context"

const (
	// A second request takes so small a share of the free memory that many can be made at once.
	share = 32
	// leastFirst keeps a query with a short list among the smallest, which always find room.
	leastFirst = 1024
)

// List fetches a list whose length is not known, and pays for it beforehand: it
// asks for some items, and for more while all that it asked for came. A limit
// above 0 is the most that it returns. The query holds the memory until it ends.
func List[T any](ctx context.Context, bytesEach, limit int, fetch func(limit int) ([]T, error)) ([]T, error) {
	meter := NewMeter(ctx)
	if meter.account == nil || limit > 0 && limit <= leastFirst {
		return fetch(limit)
	}
	for asked := leastFirst; ; {
		if limit > 0 {
			asked = min(asked, limit)
		}
		if meter.Hold(asked * bytesEach); ctx.Err() != nil {
			meter.Hold(0)
			return nil, context.Cause(ctx)
		}
		items, err := fetch(asked)
		if err != nil || len(items) < asked || asked == limit {
			meter.Hold(len(items) * bytesEach)
			return items, err
		}
		asked = max(min(4*asked, max(asked+meter.Free()/bytesEach/2, asked+asked/2)), meter.Free()/share/bytesEach)
	}
}
