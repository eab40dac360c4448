package grants_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/sketch"
	"pets/internal/testkit/testenv"
	"pets/internal/testkit/witness"
	"pets/internal/walk/result"
)

// seen returns the merged views, as a walk from a start finds them.
func (w world) seen(start rdf.Term) (merged []rdf.Triple) {
	starts, edges := w.rules[entryFirm][buyer].view(w.data[entryFirm])
	if !slices.Contains(starts, start) && !slices.ContainsFunc(edges, func(t rdf.Triple) bool { return t.S == start || t.O == start }) {
		return nil
	}
	for firm, rules := range w.rules {
		for caller, r := range rules {
			if _, edges := r.view(w.data[firm]); caller == buyer && firm == entryFirm || caller != buyer && caller != rival && firm != entryFirm {
				merged = append(merged, edges...)
			}
		}
	}
	return merged
}

// lacks reports whether a query has a step or a filter that the first grant has not, and whether it has a wildcard.
func (w world) lacks(t *testing.T, text string) (lacks, wild bool) {
	path := sketch.Path(t, text)
	steps := slices.Clone(path.Steps[1:])
	for _, test := range path.Tests {
		steps = append(steps, test.Step)
	}
	for _, step := range steps {
		if wild = wild || step.Negated; !step.Negated {
			name := map[bool]string{true: "^"}[step.Backward] + step.Predicates[0].LocalName()
			lacks = lacks || !slices.Contains(w.rules[entryFirm][buyer].steps, name)
		}
	}
	return lacks, wild
}

// check reports whether the answer could be held to the naive one, and had edges.
func (w world) check(t *testing.T, entry *nettest.Server, start rdf.Term, expression *nettest.Expression) bool {
	text := fmt.Sprintf("%s/%s", start, expression)
	answer, seen := entry.Ask(t, text, "token="+buyer), w.seen(start)
	for _, edge := range answer.Triples() {
		if edge.P != rdf.HiddenPath && !slices.Contains(seen, edge) {
			t.Errorf("%s gives %v, which is in no view", text, edge)
		}
	}
	lacks, wild := w.lacks(t, text)
	denied := slices.ContainsFunc(answer.Errors, func(p nettest.Error) bool {
		return p.Kind == result.ProblemDenied && p.Node == "" && p.Server == entryFirm && p.Code == result.NotGranted
	})
	if denied != lacks {
		t.Errorf("%s under the steps %v has the errors %v", text, w.rules[entryFirm][buyer].steps, answer.Errors)
	}
	if !w.isPlain || lacks || wild || warns(answer, "does not put a step to all") {
		return false
	}
	naive := nettest.Evaluate(seen, start, expression, 100)
	nettest.Same(t, text+": edges", answer.Triples(), naive.Edges)
	nettest.Same(t, text+": matches", answer.Matches, naive.Matches)
	nettest.Same(t, text+": ends", answer.Ends, naive.Ends)
	nettest.Same(t, text+": errors", answer.Errors, []string{})
	if got, want := verdict(t, entry, text, buyer), map[bool]string{true: "yes", false: "no"}[len(answer.Matches) > 0]; got != want {
		t.Errorf("%s: the verdict is %s, want %s", text, got, want)
	}
	return len(answer.Edges) > 0
}

// quietWitness asks a world that is not written to, and whose servers can be made to answer in other orders.
type quietWitness struct {
	*witness.Witness
	isJittery atomic.Bool
}

type jitterySource struct {
	source.Source
	isJittery *atomic.Bool
}

func (s jitterySource) Snapshot(ctx context.Context) (source.Snapshot, error) {
	if s.isJittery.Load() && rand.IntN(2) == 0 {
		time.Sleep(rand.N(2 * time.Millisecond))
	}
	return s.Source.Snapshot(ctx)
}

func (w world) startQuiet(t *testing.T, open sourcetest.Opener) *quietWitness {
	quiet := new(quietWitness)
	network := w.start(t, w.data, func(t testing.TB, triples []rdf.Triple) source.Source {
		return jitterySource{open(t, triples), &quiet.isJittery}
	})
	quiet.Witness = witness.New(t, network[entryFirm], buyer)
	return quiet
}

// mostRepeats is how often the quiet world is asked for a reply that turns on the order of answers.
const mostRepeats = 1000

// differences returns the records that the busy world gave and the quiet one never does, and those that it
// left out and the quiet one never does. Only the quiet world is asked again, so a leak that comes and goes is not excused.
func differences(q witness.Question, quiet *quietWitness, busy *witness.Witness) (added, lost witness.Reply, repeats int) {
	got, want := q.Put(busy), q.Put(quiet.Witness)
	added, lost = got.Without(want), want.Without(got)
	defer quiet.isJittery.Store(false)
	for ; len(added)+len(lost) > 0 && repeats < mostRepeats; repeats++ {
		quiet.isJittery.Store(repeats%2 == 0)
		want = q.Put(quiet.Witness)
		added, lost = added.Without(added.Without(got.Without(want))), lost.Without(lost.Without(want.Without(got)))
	}
	return added, lost, repeats
}

// Two networks give the same views. One is never written to. The other began with other views, has other data
// outside them, which is rewritten all the while, and serves a rival under a grant of its own.
func TestNothingOutsideAViewBearsOnWhatItsCallerGets(t *testing.T) {
	var changed, writes, replies, reordered, compared atomic.Int64
	seeds := int64(testenv.Seeds(16))
	t.Cleanup(func() {
		t.Logf("%d changes, %d rewrites, %d pairs of replies of which %d turned on the order of answers, %d answers with edges held to the naive one",
			changed.Load(), writes.Load(), replies.Load(), reordered.Load(), compared.Load())
		if !t.Failed() && (compared.Load() < 40*seeds/24 || changed.Load() < 500*seeds/24 || writes.Load() < 4*seeds) {
			t.Error("too little was compared")
		}
	})
	for seed := range uint64(seeds) {
		kept := []string{"memory", "disk"}[(seed+seed/4)%2]
		t.Run(fmt.Sprint("seed", seed, "/", kept), func(t *testing.T) {
			t.Parallel()
			random := rand.New(rand.NewPCG(seed, 16))
			w := randomWorld(seed, random)
			earlier, _ := w.altered(random, true)
			var states [3]nettest.Data
			for i := range states {
				var changes int
				states[i], changes = w.altered(random, false)
				changed.Add(int64(changes))
			}
			network := w.start(t, earlier, rewritable[kept])
			quiet, busy := w.startQuiet(t, rewritable[kept]), witness.New(t, network[entryFirm], buyer)
			compare := func(q witness.Question) {
				added, lost, repeats := differences(q, quiet, busy)
				if len(added)+len(lost) > 0 {
					t.Fatalf("with other data outside the view, %s also gets %q, and lacks %q", q.Text, added, lost)
				} else if replies.Add(1); repeats > 0 {
					reordered.Add(1)
				}
			}
			// One write only adds and the next only removes, and each has a view to outdate.
			listing, both := witness.Request(http.MethodGet, "/api/triples", ""), nettest.Data{}
			for firm := range earlier {
				both[firm] = slices.Concat(earlier[firm], states[0][firm])
			}
			for _, data := range []nettest.Data{both, states[0]} {
				listing.Put(busy)
				rewrite(t, network, data)
			}
			compare(listing)
			awaitLists(t, network)
			rewrites := meanwhile(t, func(round int) {
				rewrite(t, network, states[(round+1)%len(states)])
				time.Sleep(20 * time.Millisecond)
			})

			questions := witness.Survey()
			for round := range 24 {
				start, expression := nettest.RandomNode(random, w.nodes), nettest.RandomExpression(random, nettest.AllOperators)
				for lacks, _ := w.lacks(t, "S/"+expression.String()); lacks && round%4 != 0; lacks, _ = w.lacks(t, "S/"+expression.String()) {
					expression = nettest.RandomExpression(random, nettest.AllOperators)
				}
				if w.check(t, busy.Server, start, expression) {
					compared.Add(1)
				}
				if starts, _ := w.rules[entryFirm][buyer].view(w.data[entryFirm]); round > 0 && len(starts) > 0 {
					start = starts[random.IntN(len(starts))]
				}
				switch round {
				case 1:
					questions = append(questions, witness.Walks(start, ".*")...)
				case 0, 2:
					questions = append(questions, witness.Walks(start, expression.String())...)
				case 3:
					questions = append(questions, witness.Walks(nettest.Name("Secret1"), expression.String())...)
				}
			}
			for i, q := range questions {
				if i%10 == 0 {
					network[nettest.ServerName(random.IntN(len(network)))].Query(t, "n1/.*", "token="+rival)
				}
				compare(q)
			}
			writes.Add(rewrites.Load())
		})
	}
}
