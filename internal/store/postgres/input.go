package postgres

import (
	"context"
	"encoding/binary"

	"pets/internal/base/spool"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/index"
)

// maxBatchText ends a batch of long terms early.
const maxBatchText = 32 << 20

func (l limits) isFull(batch *index.Rows) bool {
	return len(batch.Triples) >= l.batch || len(batch.Terms.List().Text()) >= maxBatchText
}

// input is what a write adds. It is read to its end before the write takes its turn.
type input struct {
	feeds     []source.Feed
	latest    index.Rows  // of the last feed
	earlier   spool.Spool // batches, each under the number of its feed
	prefixes  rdf.Prefixes
	withdrawn rdf.Withdrawals
	triples   int
	// onPutAside, if set, may keep and change the batch.
	onPutAside func(batchOfFeed)
}

// batches passes each with the name of its feed.
type batches func(each func(batch *index.Rows, feed string) error) error

func (s *Store) read(ctx context.Context, write source.Write, in *input) (err error) {
	in.withdrawn = rdf.Withdrawals{}
	in.prefixes, err = write.Read(func(f source.Feed) error {
		err := in.putAside()
		in.feeds = append(in.feeds, f)
		return err
	}, func(t rdf.Triple) error {
		if in.triples%index.CancelInterval == 0 && ctx.Err() != nil {
			return s.db.stopped(ctx)
		}
		in.latest.Add(t)
		in.withdrawn.Note(t)
		if in.triples++; s.limits.isFull(&in.latest) {
			return in.putAside()
		}
		return nil
	})
	return err
}

func (in *input) putAside() error {
	if len(in.latest.Triples) == 0 {
		return nil
	}
	var terms, triples []byte
	var before rdf.Term
	for id := range rdf.ID(in.latest.Terms.Len()) {
		term := in.latest.Terms.Term(id)
		terms, before = appendTerm(terms, before, term), term
	}
	for _, ids := range in.latest.Triples {
		for _, id := range ids {
			triples = binary.AppendUvarint(triples, uint64(id))
		}
	}
	batch := in.latest
	if in.latest = (index.Rows{}); in.onPutAside != nil {
		in.onPutAside(batchOfFeed{&batch, in.feeds[len(in.feeds)-1].Name})
	}
	return in.earlier.Put(len(in.feeds)-1, string(terms), string(triples))
}

func (in *input) eachBatch(each func(batch *index.Rows, feed string) error) error {
	err := in.earlier.Each(func(feed int, fields []string) error {
		var batch index.Rows
		var term []byte
		for d := (decoder{data: []byte(fields[0])}); d.hasMore(); {
			term = d.term(term)
			batch.Terms.ID(lent(term))
		}
		for d := (decoder{data: []byte(fields[1])}); d.hasMore(); {
			batch.Triples = append(batch.Triples, [3]rdf.ID{rdf.ID(d.number()), rdf.ID(d.number()), rdf.ID(d.number())})
		}
		return each(&batch, in.feeds[feed].Name)
	})
	if err != nil || len(in.latest.Triples) == 0 {
		return err
	}
	return each(&in.latest, in.feeds[len(in.feeds)-1].Name)
}

func tripleOf(batch *index.Rows, ids [3]rdf.ID) rdf.Triple {
	return rdf.Triple{S: batch.Terms.Term(ids[0]), P: batch.Terms.Term(ids[1]), O: batch.Terms.Term(ids[2])}
}
