package budget

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"time"
)

// remeasure is how old a measure of the heap may be that keeps queries out.
const remeasure = 5 * time.Second

// process sizes a pool by what the rest of the process holds: data, caches, and
// whatever the meters miss. The pool's lock guards it.
type process struct {
	pool     *Pool
	limit    int64
	atRest   int64 // the live heap with next to no query at work
	measured time.Time
	released bool
}

// ForProcess returns the pool of a process that is to stay within so many bytes,
// and sets the garbage collector to that end, until release is called.
func ForProcess(limit int64) (pool *Pool, release func()) {
	// The rest is for the program itself, and for the collector to be late.
	before := debug.SetMemoryLimit(-1)
	debug.SetMemoryLimit(min(before, limit/5*4))
	p := &process{pool: &Pool{reserve: limit / 16}, limit: limit}
	p.pool.onShortage = p.measureSoon
	p.measure()
	return p.pool, func() {
		p.pool.mu.Lock()
		defer p.pool.mu.Unlock()
		p.released = true
		debug.SetMemoryLimit(before)
	}
}

// measure runs again after each collection.
func (p *process) measure() {
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	live, pool := int64(sample[0].Value.Uint64()), p.pool
	pool.mu.Lock()
	defer pool.mu.Unlock()
	if live < p.atRest || pool.peak <= Small {
		p.atRest = live
	}
	// With more of the limit alive than this, collecting would take most of the time.
	room := p.limit/5*3 - max(p.atRest, live-pool.peak)
	pool.size, pool.peak, p.measured = max(room, p.limit/16), pool.used, time.Now()
	if room < p.limit/8 && live > p.atRest+p.limit/16 {
		pool.overrun = p.measured
	}
	if !p.released {
		runtime.AddCleanup(new([32]byte), (*process).measure, p)
	}
}

// measureSoon keeps memory that was freed long ago from counting: a server that
// refuses its queries makes too little garbage to be collected.
func (p *process) measureSoon() {
	if time.Since(p.measured) > remeasure {
		p.measured = time.Now()
		go runtime.GC()
	}
}
