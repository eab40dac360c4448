package traverse

import (
	"cmp"
	"context"
	"math/rand/v2"

	"github.com/google/uuid"

	"pets/internal/evaltree"
	"pets/internal/rdf"
	"pets/internal/result"
)

// DefaultTTL is the most edges from the start, unless a query says otherwise.
const DefaultTTL = 100

// maxRecoveries is how often a query is walked again after results were lost.
const maxRecoveries = 2

// Query is a walk that begins on this server.
type Query struct {
	ID   uuid.UUID // made up if zero
	Path *evaltree.Path
	TTL  int

	// Starts, if not nil, replace the path's own start.
	Starts []rdf.Term
	// Resume, if set, is where another server left off, in place of any start.
	Resume *Resumption

	Private     bool // the caller may see private data
	Prune       bool // keep only the edges on a way to a match
	MatchesOnly bool // leave out edges and ends
	EachLeaf    bool // report a hiddenPath edge once for each FromLeaf and ToLeaf
}

// Resumption says that the walk has just reached Node along Leaf.
type Resumption struct {
	Node rdf.Term
	Leaf int
}

// Walk answers a query across the network. Whatever goes wrong on the way, the
// end of the context included, reaches the sink as a Problem.
//
// Most queries take one attempt. Another follows if a peer failed while it may
// have carried others' results, or if the TTL cut an attempt that did not keep
// to the shortest ways. The sink gets each part once all the same.
func (e *Engine) Walk(ctx context.Context, query Query, sink result.Sink) result.Stats {
	ctx, cost := result.WithCost(ctx)
	ctx, cancel := context.WithTimeout(ctx, e.config.Limits.Timeout)
	defer cancel()

	job := Job{
		Query:       cmp.Or(query.ID, uuid.New()),
		Attempt:     firstAttempt(),
		Path:        query.Path.String(),
		Private:     query.Private,
		MatchesOnly: query.MatchesOnly,
		Prune:       query.Prune && !query.MatchesOnly,
		ExactTTL:    query.TTL < DefaultTTL, // whoever lowers the TTL expects it to cut
	}
	found := newCollector(query, e.newTerms(), sink)
	for recoveries := 0; e.attempt(ctx, job, query, found); job.Attempt++ {
		if len(found.cuts) > 0 && !job.ExactTTL {
			job.ExactTTL = true
		} else if recoveries++; found.flags&flagLost == 0 || recoveries > maxRecoveries {
			break
		}
	}
	found.finish()
	return cost.Stats()
}

const attemptCountBits = 8

func firstAttempt() uint64 { return rand.Uint64() << attemptCountBits }

// attempt reports false if the context ended first.
func (e *Engine) attempt(ctx context.Context, job Job, query Query, found *collector) bool {
	found.attemptState = attemptState{}
	r := e.newRun(job, query.Path, found.terms)
	r.slot, r.out = e.runs.open(job, query.Path), found
	defer e.runs.remove(r.slot)

	if query.Resume != nil {
		r.visit(state{node: r.terms.ofLocal(query.Resume.Node), ttl: int32(query.TTL), leaf: int16(query.Resume.Leaf), pointed: true})
		return r.workToTheEnd(ctx)
	}
	return r.walkFromStarts(ctx, query, found)
}

// workToTheEnd returns when the whole network is done: the entry server is the
// root of the tree of open requests.
func (r *run) workToTheEnd(ctx context.Context) bool {
	for r.work(ctx) {
		if !r.engine.runs.hasMail(r.slot) {
			return true
		}
	}
	return false
}
