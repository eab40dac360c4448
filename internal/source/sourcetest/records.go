package sourcetest

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"pets/internal/source"
)

// RunRecords holds records, of which there must be none yet, to their contract.
// The two are as two servers have them, and may be the same.
func RunRecords(t *testing.T, one, other source.Records) {
	t.Run("they are a map, and a save is all or nothing", func(t *testing.T) { recordsAreAMap(t, one, other) })
	t.Run("what no store takes is refused", func(t *testing.T) { badRecordsAreRefused(t, one) })
	t.Run("no update is lost", func(t *testing.T) { noUpdateIsLost(t, one, other) })
	t.Run("a save is heard of", func(t *testing.T) {
		next := other.NextSave()
		if err := one.Save(t.Context(), source.Record{Key: "heard", Value: []byte("1")}); err != nil {
			t.Fatal(err)
		}
		select {
		case <-next:
		case <-time.After(time.Minute):
			t.Error("the channel stays open")
		}
	})
}

func isSameRecord(a, b source.Record) bool {
	return a.Key == b.Key && a.Version == b.Version && bytes.Equal(a.Value, b.Value) && (a.Value == nil) == (b.Value == nil)
}

func recordsAreAMap(t *testing.T, one, other source.Records) {
	// In the order of their bytes, which is not that of a language; some have a pattern's wild cards.
	keys := []string{"Case/1", "c%", "c_se/1", `ca\`, "case", "case/1", "case/10", "case/2", "case0", "casé/1", "\U0010FFFF"}
	values := [][]byte{nil, nil, {}, []byte("a"), {0, 0xff, '\n'}, bytes.Repeat([]byte("long"), 5000)}
	random, ctx := rand.New(rand.NewPCG(1, 1)), t.Context()
	model, versions := map[string]source.Record{}, map[string][]uint64{}
	for step := range 150 {
		var changes []source.Record
		for _, at := range random.Perm(len(keys))[:random.IntN(4)] {
			changes = append(changes, source.Record{Key: keys[at], Value: bytes.Clone(values[random.IntN(len(values))]), Version: model[keys[at]].Version})
		}
		var want error
		if len(changes) > 0 && random.IntN(3) == 0 {
			late := &changes[random.IntN(len(changes))]
			earlier := append([]uint64{0}, versions[late.Key]...)
			if version := earlier[random.IntN(len(earlier))]; version != late.Version {
				late.Version, want = version, source.ErrOvertaken
			}
		}
		if one, other = other, one; !errors.Is(one.Save(ctx, changes...), want) {
			t.Fatalf("step %d: the save does not end with %v", step, want)
		}
		for _, change := range changes {
			expected := model[change.Key]
			if want == nil {
				expected = source.Record{Value: bytes.Clone(change.Value)}
			}
			clear(change.Value) // which is the caller's again
			got, err := other.Record(ctx, change.Key)
			if expected.Key = change.Key; want == nil && expected.Value != nil {
				if got.Version == 0 || slices.Contains(versions[got.Key], got.Version) {
					t.Fatalf("step %d: the version %d of %s is not new", step, got.Version, got.Key)
				}
				expected.Version, versions[got.Key] = got.Version, append(versions[got.Key], got.Version)
			}
			if err != nil || !isSameRecord(got, expected) {
				t.Fatalf("step %d: got %.20v and %v, want %.20v", step, got, err, expected)
			}
			clear(got.Value)
			model[change.Key] = expected
		}
		key := []rune(keys[random.IntN(len(keys))])
		prefix := string(key[:random.IntN(len(key)+1)])
		var listed []source.Record
		for _, key := range keys {
			if strings.HasPrefix(key, prefix) && model[key].Value != nil {
				listed = append(listed, model[key])
			}
		}
		if got, err := other.Records(ctx, prefix); err != nil || !slices.EqualFunc(got, listed, isSameRecord) {
			t.Fatalf("step %d: %q lists %d records and %v, want %d in order", step, prefix, len(got), err, len(listed))
		}
	}
}

func badRecordsAreRefused(t *testing.T, records source.Records) {
	good := source.Record{Key: "good", Value: []byte("1")}
	for _, bad := range []source.Record{
		good, {}, {Key: "a\x00"}, {Key: "\xff"}, {Key: strings.Repeat("k", source.MaxRecordKey+1)}, {Key: "large", Value: make([]byte, source.MaxRecordValue+1)},
	} {
		if err := records.Save(t.Context(), good, bad); err == nil || errors.Is(err, source.ErrOvertaken) {
			t.Errorf("%.20q: %v", bad.Key, err)
		}
	}
	if got, err := records.Record(t.Context(), good.Key); err != nil || got.Version != 0 {
		t.Errorf("they left %v, %v", got, err)
	}
}

func noUpdateIsLost(t *testing.T, one, other source.Records) {
	const each = 15
	var writers sync.WaitGroup
	for _, records := range []source.Records{one, other, one, other} {
		writers.Go(func() {
			for range each {
				if err := source.UpdateRecord(t.Context(), records, "tally", func(old []byte) ([]byte, error) { return append(old, 'x'), nil }); err != nil {
					t.Error(err)
				}
			}
		})
	}
	writers.Wait()
	if got, err := one.Record(t.Context(), "tally"); err != nil || len(got.Value) != 4*each {
		t.Errorf("%d of %d updates are there, %v", len(got.Value), 4*each, err)
	}
}
