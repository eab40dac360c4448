package ingest

import (
	"context"
	"slices"

	"pets/internal/ingest/logs"
	"pets/internal/rdf"
	"pets/internal/source"
)

// Into says which feed files go to, and how. Its zero value adds them to the default one.
type Into struct {
	Feed    source.Feed
	Replace bool
	// Force keeps no earlier rows of a log. Like IsWhole, it lets a replacement take away most of the feed.
	Force, IsWhole bool
	// IsSeveral is set for more than one file.
	IsSeveral     bool
	KeepBareNames bool
	// Check is that of source.Replacement.
	Check func(rdf.Triple) error
}

// Loaded is what a write of files has done.
type Loaded struct {
	source.Written
	// KeptBefore is the first date of a log whose earlier rows were kept.
	KeptBefore string
}

// Write makes a write go into the feed.
func (into Into) Write(ctx context.Context, writer source.Writer, write source.Write) (loaded Loaded, err error) {
	write.Feed, write.KeepBareNames = into.Feed, into.KeepBareNames
	if into.Replace {
		write.Replace = &source.Replacement{Force: into.Force || into.IsWhole, Check: into.Check}
	}
	if into.Replace && !into.Force {
		write.Replace.Keep = func(old, given source.Matcher) (func(rdf.Triple) bool, error) {
			earlier, err := logs.FindEarlier(ctx, old, given, into.IsSeveral)
			if earlier == nil {
				return func(rdf.Triple) bool { return false }, err
			}
			loaded.KeptBefore = earlier.Before
			return earlier.Stays, err
		}
	}
	if loaded.Written, err = writer.Write(ctx, write); loaded.Kept == 0 {
		loaded.KeptBefore = ""
	}
	return loaded, err
}

// Options gives the blank nodes of a replacement the names that they had the night before, so that they are no change.
func (into Into) Options(options Options) Options {
	if into.Replace {
		options.BlankScope = "feed " + into.Feed.Name
	}
	return options
}

// Rest is the data that a replacement is read beside. Else what is being corrected could tie new rows to a wrong lot.
func (into Into) Rest(data source.Snapshot, all Matcher) Matcher {
	if _, exists := source.FeedIn(data, into.Feed.Name); !exists || !into.Replace {
		return all
	}
	return rest{all, data.(source.Fed), into}
}

type rest struct {
	all  Matcher
	data source.Fed
	into Into
}

// namesOfEarlierRows stay in sight where a log's earlier rows stay, so that later rows join them.
var namesOfEarlierRows = []rdf.Term{rdf.LotWithOrigin, rdf.ProductName, rdf.PartyName, rdf.PartnerBase}

// Sees reports whether a replacement is read beside its feed's own triples of a predicate.
func (into Into) Sees(predicate rdf.Term) bool {
	return !into.Force && slices.Contains(namesOfEarlierRows, predicate)
}

func (r rest) Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	switch feeds, err := r.data.FeedsOf(ctx, pattern); {
	case r.into.Sees(pattern.P), err == nil && !slices.Contains(feeds, r.into.Feed.Name):
		return r.all.Match(ctx, pattern, limit)
	case err != nil || len(feeds) == 1:
		return nil, err
	}
	for asked := limit; ; asked *= 8 {
		found, err := r.all.Match(ctx, pattern, asked)
		var others []rdf.Triple
		for i := 0; err == nil && i < len(found) && (limit == 0 || len(others) < limit); i++ {
			var feeds []string
			if feeds, err = r.data.FeedsOf(ctx, found[i]); !slices.Equal(feeds, []string{r.into.Feed.Name}) {
				others = append(others, found[i])
			}
		}
		if err != nil || limit == 0 || len(others) == limit || len(found) < asked {
			return others, err
		}
	}
}
