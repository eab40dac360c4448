package budget

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"
)

const (
	// block is how much a meter takes from the pool at a time.
	block = 64 << 10
	// Stride is the work between two looks at the context, and so the most that
	// a phase does after its query was stopped.
	Stride = 1 << 16
	// wrapUp is how long past its deadline a query may take to put together what it has found.
	wrapUp = 250 * time.Millisecond
)

// Meter is one part's share in a query's budget, for one goroutine at a time.
// Most calls cost an addition and a comparison. A nil Meter has no limit.
type Meter struct {
	ctx        context.Context
	account    *account
	held, paid int
	steps      int
	spent      bool
}

// NewMeter returns a meter that draws on a context's budget.
func NewMeter(ctx context.Context) *Meter { return &Meter{ctx: ctx, account: accountOf(ctx)} }

// Keep pays for more bytes. If the pool cannot give them, the context ends.
func (m *Meter) Keep(bytes int) {
	if m != nil {
		if m.held += bytes; m.held > m.paid {
			m.settle()
		}
	}
}

// Hold says how many bytes the part holds in all. Hold(0) gives everything back.
func (m *Meter) Hold(bytes int) {
	if m != nil {
		m.held = bytes
		m.settle()
	}
}

func (m *Meter) settle() {
	due := (m.held + block - 1) / block * block
	if due != m.paid && m.account != nil {
		m.account.change(int64(due - m.paid))
	}
	if m.paid = due; due > 0 {
		m.account.giveWay(m.ctx)
	}
}

// HeedHeap is for work that cannot tell all that it holds. It ends the context of
// a large query if the heap has grown past the pool's room since that began.
func (m *Meter) HeedHeap() {
	a := m.account
	if a == nil || !a.large.Load() {
		return
	}
	a.pool.mu.Lock()
	defer a.pool.mu.Unlock()
	if a.isLarge() && a.pool.overrun.After(a.opened) {
		a.pool.stop(a)
	}
}

// Free returns how many more bytes could be had just now at no other query's cost.
func (m *Meter) Free() int {
	if m == nil || m.account == nil {
		return math.MaxInt
	}
	pool := m.account.pool
	pool.mu.Lock()
	defer pool.mu.Unlock()
	return int(max(pool.free(), 0))
}

// Work counts steps of a loop that has no other reason to look at the context,
// and reports whether to go on. Whoever stops must report that: see Why.
func (m *Meter) Work(steps int) bool {
	if m == nil {
		return true
	}
	if m.steps += steps; m.steps >= Stride {
		m.look()
	}
	return !m.spent
}

func (m *Meter) look() {
	m.steps = 0
	m.account.giveWay(m.ctx)
	err := m.ctx.Err()
	if deadline, _ := m.ctx.Deadline(); !errors.Is(err, context.DeadlineExceeded) || time.Since(deadline) > wrapUp {
		m.spent = err != nil
	}
}

// IsSpent reports whether Work has said to stop.
func (m *Meter) IsSpent() bool { return m != nil && m.spent }

// Why words the end of the meter's context.
func (m *Meter) Why() string { return Why(m.ctx) }

// Why words the end of a context, for a limit error.
func Why(ctx context.Context) string {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return "the query's time ran out"
	}
	return "the query was stopped: " + context.Cause(ctx).Error()
}

// Sort sorts, unless the meter is spent first. It reports whether it did; if
// not, the items are all there, in no order.
func Sort[T any](m *Meter, items []T, compare func(a, b T) int) bool {
	// Items that are all equal take one pass.
	slices.SortFunc(items, func(a, b T) int {
		if !m.Work(1) {
			return 0
		}
		return compare(a, b)
	})
	return !m.IsSpent()
}
