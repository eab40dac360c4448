package postgres_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/testkit/storetest"
)

// checkTwin holds a store to the embedded one, in what the model of feeds leaves out.
func checkTwin(t *testing.T, store source.Source) {
	random, model, twin := rand.New(rand.NewPCG(6, 31)), sourcetest.Feeds{}, storetest.OpenDisk(t, nil)
	var sum source.Written
	for number := range 70 {
		step := model.Next(random)
		write := varied(step.Write, random, number)
		var told [2]string
		for i, data := range []source.Source{store, twin} {
			written, err := data.(source.Writer).Write(t.Context(), write)
			told[i] = fmt.Sprintf("%+v, %v\n%s", written, err, described(t, sourcetest.Now(t, data)))
			sum.Kept, sum.Dropped, sum.Rebound = sum.Kept+written.Kept, sum.Dropped+written.Dropped, append(sum.Rebound, written.Rebound...)
		}
		if model = step.After; told[0] != told[1] {
			t.Fatalf("step %d: got %.1000s\nwant %.1000s", number, told[0], told[1])
		}
	}
	if sum.Kept == 0 || sum.Dropped == 0 || sum.Rebound == nil {
		t.Errorf("the writes came to only %+v", sum)
	}
}

func varied(write source.Write, random *rand.Rand, number int) source.Write {
	add, prefix, thing := write.Add, []string{"", "a"}[random.IntN(2)], rdf.IRI(fmt.Sprint("urn:test:thing", random.IntN(14)))
	write.Feed.Loaded, write.Feed.Every, write.KeepBareNames = time.Unix(int64(number+1), 0), time.Duration(random.IntN(2))*time.Hour, random.IntN(2) == 0
	if add == nil {
		return write
	}
	write.Add = func(emit func(rdf.Triple) error) (rdf.Prefixes, error) {
		_, err := add(emit)
		return rdf.Prefixes{prefix: thing.Value()}, err
	}
	if random.IntN(4) == 0 {
		write.Plan = source.Removing(rdf.Triple{O: thing}).Plan
	}
	switch kind := random.IntN(4); {
	case write.Replace == nil && kind == 0:
		feed, both := write.Feed, write.Add
		write.Add, write.AddFeeds = nil, func(begin func(source.Feed) error, emit func(rdf.Triple) error) (prefixes rdf.Prefixes, err error) {
			for _, name := range []string{feed.Name, "restored"} {
				err = errors.Join(err, begin(source.Feed{Name: name, Loaded: feed.Loaded, Kept: 2, Origin: "a backup"}))
				prefixes, _ = both(emit)
			}
			return prefixes, err
		}
	case write.Replace != nil && kind < 2:
		write.Replace.Keep = func(old, given source.Matcher) (func(rdf.Triple) bool, error) {
			had, err := old.Match(context.Background(), rdf.Triple{S: thing}, 0)
			return func(t rdf.Triple) bool {
				isNamed, _ := given.Match(context.Background(), rdf.Triple{S: t.S}, 1)
				return slices.Contains(had, t) || isNamed == nil
			}, err
		}
	case write.Replace != nil && kind == 2:
		write.Replace.Check = func(t rdf.Triple) error { return map[bool]error{true: errors.ErrUnsupported}[t.S == thing] }
	}
	return write
}

func described(t *testing.T, state source.Snapshot) string {
	fed := state.(source.Fed)
	prefixes, err := fed.Prefixes(t.Context())
	var lines []string
	for _, feed := range fed.Feeds() {
		err = errors.Join(err, fed.EachIn(t.Context(), feed.Name, func(t rdf.Triple) error {
			lines = append(lines, feed.Name+" "+t.String())
			return nil
		}))
	}
	err = errors.Join(err, fed.EachName(t.Context(), func(name rdf.Term) error {
		lines = append(lines, string(name))
		return nil
	}))
	for _, pattern := range []rdf.Triple{{}, {P: rdf.Uses}, {S: "<urn:test:thing1>"}, {P: "<urn:test:p0>", O: "<urn:test:thing1>"}, {S: "<urn:test:thing1>", O: "<urn:test:thing2>"}} {
		feeds, failure := fed.FeedsOf(t.Context(), pattern)
		lines, err = append(lines, fmt.Sprint(pattern, feeds)), errors.Join(err, failure)
	}
	if slices.Sort(lines); err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("%v %+v\n%s", prefixes, fed.Feeds(), strings.Join(slices.Compact(lines), "\n"))
}
