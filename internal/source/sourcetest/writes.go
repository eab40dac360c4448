package sourcetest

import (
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"pets/internal/rdf"
	"pets/internal/source"
)

// Adding returns the input of some triples.
func Adding(triples ...rdf.Triple) source.Input {
	return func(emit func(rdf.Triple) error) (rdf.Prefixes, error) {
		for _, triple := range triples {
			if err := emit(triple); err != nil {
				return nil, err
			}
		}
		return nil, nil
	}
}

// RunWrites holds a kind of source that is a source.Writer to a map: every snapshot
// stays as it was, and the changes lead from each to each later one.
func RunWrites(t *testing.T, open Opener) {
	random, data := rand.New(rand.NewPCG(3, 3)), open(t, nil)
	states, models := []source.Snapshot{Now(t, data)}, []map[rdf.Triple]bool{{}}
	for range 30 {
		before, model := states[len(states)-1], maps.Clone(models[len(models)-1])
		added, pattern, written := randomGraph(random, 12, 0, random.IntN(12)), rdf.Triple{S: randomGraph(random, 12, 0, 1)[0].S}, data.Watch(before.Revision())
		callOff := random.IntN(5) == 0
		_, err := data.(source.Writer).Write(t.Context(), source.Write{Add: Adding(added...), Plan: func(now source.Snapshot) (*source.Removal, error) {
			wantState(t, "what a write replaces", now, model)
			if callOff {
				return nil, errors.ErrUnsupported
			}
			return &source.Removal{Pattern: pattern}, nil
		}})
		if callOff != errors.Is(err, errors.ErrUnsupported) || !callOff && err != nil || isClosed(written) == callOff {
			t.Fatalf("called off %v: got %v, and a watcher was woken: %v", callOff, err, isClosed(written))
		}
		if !callOff {
			maps.DeleteFunc(model, func(t rdf.Triple, _ bool) bool { return t.Fits(pattern) })
			for _, triple := range added {
				model[triple] = true
			}
		}
		states, models = append(states, Now(t, data)), append(models, model)
	}
	for i, state := range states {
		clone := state.Clone()
		state.Release()
		wantState(t, "an earlier state", clone, models[i])
		checkArcs(t, clone, slices.Collect(maps.Keys(models[i])))
		clone.Release()
		later := i + random.IntN(len(states)-i)
		checkChanges(t, data, state.Revision(), states[later].Revision(), maps.Clone(models[i]), models[later])
	}
}

func checkChanges(t *testing.T, data source.Source, since, until source.Revision, model, want map[rdf.Triple]bool) {
	changes, listed := data.Changes(since, until)
	for _, change := range changes {
		if delete(model, change.Triple); !change.Removed {
			model[change.Triple] = true
		}
	}
	if !listed || !maps.Equal(model, want) {
		t.Errorf("the changes from %d to %d (listed: %v) lead to %v, want %v", since, until, listed, model, want)
	}
}

func wantState(t *testing.T, what string, state source.Snapshot, model map[rdf.Triple]bool) {
	t.Helper()
	got, err := state.Match(t.Context(), rdf.Triple{}, 0)
	if wantTriples(t, what, got, slices.Collect(maps.Keys(model))); err != nil {
		t.Fatal(err)
	}
}

func isClosed(signal <-chan struct{}) bool {
	select {
	case <-signal:
		return true
	default:
		return false
	}
}
