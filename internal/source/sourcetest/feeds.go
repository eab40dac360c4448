package sourcetest

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pets/internal/rdf"
	"pets/internal/source"
)

// Feeds is a source so simple that it is plainly right: the triples of each feed, by its name.
type Feeds map[string]map[rdf.Triple]bool

// Union is what the source holds.
func (m Feeds) Union() map[rdf.Triple]bool {
	all := map[rdf.Triple]bool{}
	for _, own := range m {
		maps.Copy(all, own)
	}
	return all
}

func (m Feeds) drop(goes func(rdf.Triple) bool) {
	for _, own := range m {
		maps.DeleteFunc(own, func(t rdf.Triple, _ bool) bool { return goes(t) })
	}
}

func withdrawalsIn(triples []rdf.Triple) rdf.Withdrawals {
	withdrawn := rdf.Withdrawals{}
	for _, t := range triples {
		withdrawn.Note(t)
	}
	return withdrawn
}

// Step is a write, and what comes of it.
type Step struct {
	Write source.Write
	After Feeds
	// IsRefused is set for a cut export, and for dropping a feed that is not there.
	IsRefused   bool
	Added, Lost int
}

// Next draws a load, a replacement, a removal or the end of a feed. Feeds overlap much, and some loads withdraw events.
func (m Feeds) Next(random *rand.Rand) Step {
	name := []string{source.DefaultFeed, "a", "b.csv", "c/d é"}[random.IntN(4)]
	step := Step{Write: source.Write{Feed: source.Feed{Name: name}}, After: Feeds{name: {}}}
	for name, own := range m {
		step.After[name] = maps.Clone(own)
	}
	given, own := randomFacts(random), step.After[name]
	switch kind := random.IntN(12); {
	case kind == 0:
		pattern := rdf.Triple{S: given[0].S}
		if random.IntN(8) == 0 {
			pattern.S = ""
		}
		step.Write, given = source.Removing(pattern), nil
		step.After.drop(func(t rdf.Triple) bool { return t.Fits(pattern) })
		if step.Lost = len(m.Union()) - len(step.After.Union()); m[name] == nil {
			delete(step.After, name)
		}
	case kind == 1:
		step.Write.Replace, step.Write.Drop, step.IsRefused, step.Lost, given = &source.Replacement{Force: true}, true, m[name] == nil, len(own), nil
		delete(step.After, name)
	case kind < 7:
		share := random.Float64()
		given = append(given, slices.DeleteFunc(slices.SortedFunc(maps.Keys(own), rdf.Triple.Compare), func(rdf.Triple) bool { return random.Float64() > share })...)
		step.After.drop(withdrawalsIn(given).Removes)
		before := len(own)
		maps.DeleteFunc(own, func(t rdf.Triple, _ bool) bool { return !slices.Contains(given, t) })
		step.Write.Replace, step.Lost = &source.Replacement{Force: random.IntN(2) == 0}, before-len(own)
		step.IsRefused = !step.Write.Replace.Force && 2*step.Lost > before
	}
	if given != nil {
		step.Write.Add = Adding(given...)
		withdrawn := withdrawalsIn(slices.AppendSeq(slices.Clone(given), maps.Keys(step.After.Union())))
		step.After.drop(withdrawn.Removes)
		for _, t := range given {
			if !own[t] && !withdrawn.Removes(t) {
				own[t], step.Added = true, step.Added+1
			}
		}
	}
	if len(step.After[source.DefaultFeed]) == 0 {
		delete(step.After, source.DefaultFeed)
	}
	if step.IsRefused {
		step.After, step.Added, step.Lost = m, 0, 0
	}
	return step
}

func randomFacts(random *rand.Rand) (triples []rdf.Triple) {
	node := func(word string, among int) rdf.Term {
		return rdf.IRI(fmt.Sprint("urn:test:", word, random.IntN(among)))
	}
	for range 1 + random.IntN([]int{5, 40, 200}[random.IntN(3)]) {
		triples = append(triples, rdf.Triple{S: node("thing", 14), P: node("p", 2), O: node("thing", 14)})
	}
	for range random.IntN(3) {
		event := node("event", 8)
		if part := rdf.Part(event, []byte{1}); random.IntN(4) == 0 {
			triples = append(triples, rdf.Tombstone(event))
		} else {
			triples = append(triples, rdf.Triple{S: node("thing", 14), P: rdf.InEvent, O: event}, rdf.Triple{S: part, P: rdf.Item, O: event}, rdf.Triple{S: event, P: rdf.Uses, O: part})
		}
	}
	return triples
}

// Check says how the outcome of the step's write is wrong, if it is.
func (s Step) Check(written source.Written, err error) error {
	_, isCut := errors.AsType[*source.CutError](err)
	if isRefused := isCut || errors.Is(err, source.ErrNoFeed); isRefused != s.IsRefused || err != nil && !isRefused || written.Added != s.Added || written.Removed != s.Lost {
		return fmt.Errorf("got %+v and the error %w; want %d added, %d removed, and a refusal: %t", written, err, s.Added, s.Lost, s.IsRefused)
	}
	return nil
}

// Differs says how a state is not like the model, if it is not.
func (m Feeds) Differs(t testing.TB, state source.Snapshot) error {
	fed, got := state.(source.Fed), Feeds{}
	for _, f := range fed.Feeds() {
		got[f.Name] = map[rdf.Triple]bool{}
		count := 0
		err := fed.EachIn(t.Context(), f.Name, func(t rdf.Triple) error {
			got[f.Name][t], count = true, count+1
			return nil
		})
		if err != nil || count != f.Triples || count != len(got[f.Name]) || !maps.Equal(got[f.Name], m[f.Name]) || f.Loaded.IsZero() {
			return errors.Join(err, fmt.Errorf("the feed %+v has %d triples, want %d", f, count, len(m[f.Name])))
		}
	}
	all, err := state.Match(t.Context(), rdf.Triple{}, 0)
	union := m.Union()
	if err != nil || len(got) != len(m) || len(all) != len(union) || slices.ContainsFunc(all, func(t rdf.Triple) bool { return !union[t] }) {
		return errors.Join(err, fmt.Errorf("there are %d feeds and %d triples, want %d and %d", len(got), len(all), len(m), len(union)))
	}
	for _, triple := range all[:min(len(all), 10)] {
		want := slices.DeleteFunc(slices.Sorted(maps.Keys(m)), func(name string) bool { return !m[name][triple] })
		if names, err := fed.FeedsOf(t.Context(), triple); err != nil || !slices.Equal(names, want) {
			return errors.Join(err, fmt.Errorf("%v is in %s, want %v", triple, strings.Join(names, ", "), want))
		}
	}
	return nil
}

// RunFeeds holds a source.Writer to Feeds. Its changes must be just those of the union.
func RunFeeds(t *testing.T, seed uint64, data source.Source) {
	random, model, before := rand.New(rand.NewPCG(seed, 5)), Feeds{}, Now(t, data)
	for number := range 60 {
		step := model.Next(random)
		err := step.Check(data.(source.Writer).Write(t.Context(), step.Write))
		after := Now(t, data)
		if err := errors.Join(err, model.Differs(t, before), step.After.Differs(t, after)); err != nil {
			t.Fatalf("seed %d, step %d: %v", seed, number, err)
		}
		had, has := model.Union(), step.After.Union()
		checkArcs(t, after, slices.Collect(maps.Keys(has)))
		changes, _ := data.Changes(before.Revision(), after.Revision())
		for _, change := range changes {
			if had[change.Triple] != change.Removed || has[change.Triple] == change.Removed {
				t.Fatalf("seed %d, step %d: %+v is no change", seed, number, change)
			}
		}
		checkChanges(t, data, before.Revision(), after.Revision(), had, has)
		before.Release()
		model, before = step.After, after
	}
}
