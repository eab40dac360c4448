package grants_test

import (
	"context"
	"sync"
	"sync/atomic"
	"testing"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/source/sourcetest"
	"pets/internal/testkit/storetest"
)

// rewritable has the openers of the sources that rewriteSource can change, by where they keep their data.
var rewritable = map[string]sourcetest.Opener{
	"memory": func(_ testing.TB, triples []rdf.Triple) source.Source {
		return source.NewLive(memory.New(triples, nil))
	},
	"disk": storetest.OpenDisk,
}

// rewriteSource gives a source other triples in one step: by a reload, or by one write.
func rewriteSource(t testing.TB, data source.Source, triples []rdf.Triple, prefixes rdf.Prefixes) {
	t.Helper()
	if live, reloads := data.(*source.Live); reloads {
		live.Replace(memory.New(triples, prefixes))
		return
	}
	ctx := context.WithoutCancel(t.Context())
	_, err := data.(source.Writer).Write(ctx, source.Write{
		Add: func(emit func(rdf.Triple) error) (rdf.Prefixes, error) {
			_, err := sourcetest.Adding(triples...)(emit)
			return prefixes, err
		},
		Plan: func(before source.Snapshot) (*source.Removal, error) {
			stored, err := before.Match(ctx, rdf.Triple{}, 0)
			gone := map[rdf.Triple]bool{}
			for _, triple := range stored {
				gone[triple] = true
			}
			for _, triple := range triples {
				delete(gone, triple)
			}
			return &source.Removal{Only: gone}, err
		},
	})
	if err != nil {
		t.Error(err)
	}
}

// meanwhile does some writing again and again, until the test ends. It returns the count of rounds so far.
func meanwhile(t testing.TB, write func(round int)) *atomic.Int64 {
	var rounds atomic.Int64
	var writing sync.WaitGroup
	writing.Go(func() {
		for ; t.Context().Err() == nil; rounds.Add(1) {
			write(int(rounds.Load()))
		}
	})
	t.Cleanup(writing.Wait)
	return &rounds
}
