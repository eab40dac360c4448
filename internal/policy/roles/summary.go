package roles

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/google/uuid"

	"pets/internal/rdf"
	"pets/internal/walk/result"
	"pets/internal/walk/view"
)

// Summarize implements view.Trade. It walks what the caller would see under a chain, so a summary turns on nothing else.
func (t *dealings) Summarize(ctx context.Context) {
	for i, way := range []view.Way{{Traces: true}, {Recalls: true}} {
		if len(t.withheld[i]) == t.summed[i] {
			continue
		}
		t.summed[i] = len(t.withheld[i])
		things, leave := t.enter(t.names(t.withheld[i]))
		if len(things) > 0 {
			t.tell(way, t.summarize(ctx, t.query, t.chainView(), way, things))
		}
		leave()
	}
}

// enter leaves out the things that this query is summing up here already, which ends a ring.
func (t *dealings) enter(things []rdf.Term) (entered []rdf.Term, leave func()) {
	var exits []func()
	for _, thing := range things {
		exit, isFirst := t.underWay.enter(t.query, t.caller+" "+string(thing))
		if exits = append(exits, exit); isFirst {
			entered = append(entered, thing)
		}
	}
	return entered, func() {
		for _, exit := range slices.Backward(exits) {
			exit()
		}
	}
}

func (t *dealings) chainView() *view.CallerView {
	wide, shown := t.config, &view.CallerView{Caller: t.caller}
	wide.showsChain, wide.isNarrow = true, true
	wide.restrict(shown)
	shown.NewTrade = wide.newTrade
	return shown
}

func (t *dealings) tell(way view.Way, summary view.Summary) {
	if summary.IsUnheard {
		t.problems = append(t.problems, result.Problem{Kind: result.ProblemPeer, Code: result.BehindIt, Server: t.self})
	} else if summary.IsCut {
		t.problems = append(t.problems, result.Problem{Kind: result.ProblemDenied, Code: result.CutBehind, Server: t.self})
	}
	if way.Recalls {
		t.warnings = append(t.warnings, result.Warning{Code: result.Beyond, Server: t.self, Subject: fmt.Sprint(summary.Lots, " ", summary.Deliveries), Detail: t.caller})
	}
}

// underWay counts the work that each query has begun on this server, and not ended.
type underWay struct {
	mu     sync.Mutex
	counts map[work]int
}

type work struct {
	query uuid.UUID
	what  string
}

func (u *underWay) enter(query uuid.UUID, what string) (leave func(), isFirst bool) {
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.counts == nil {
		u.counts = map[work]int{}
	}
	key := work{query, what}
	u.counts[key]++
	return func() {
		u.mu.Lock()
		defer u.mu.Unlock()
		if u.counts[key]--; u.counts[key] == 0 {
			delete(u.counts, key)
		}
	}, u.counts[key] == 1
}

func (u *underWay) has(query uuid.UUID, what string) bool {
	u.mu.Lock()
	defer u.mu.Unlock()
	return u.counts[work{query, what}] > 0
}
