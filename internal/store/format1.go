package store

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"iter"
	"os"

	bolt "go.etcd.io/bbolt"

	"pets/internal/rdf"
	"pets/internal/source"
)

// Format 1 is all in the format file. Its bucket "terms" maps a digest, the start
// of a term's SHA-256, to the term. The keys of "spo" are three digests each.
const digestSize = 10

// openFormat1 converts the store: a writer for good, and a reader, which must change nothing, into a temporary folder.
func (d *Disk) openFormat1(ctx context.Context, h header, announce func(string)) error {
	if err := checkMetaPages(d.format); err != nil {
		return err
	}
	fill := func(next *draft) error {
		return d.format.View(func(tx *bolt.Tx) error {
			next.prefixes, next.changes.Unlisted = h.Prefixes, true
			own := next.feed(source.DefaultFeed)
			if info, err := os.Stat(d.dir.path(formatFile)); err == nil {
				own.Loaded = info.ModTime().UTC()
			}
			if err := next.inBatches(format1Triples(tx), func(b *batch) error { return next.flip(b, comes, &next.stack, &own.stack) }); err != nil {
				return err
			}
			if next.triples != h.Triples {
				return damaged("its table spo has %d of %d triples", next.triples, h.Triples)
			}
			return nil
		})
	}
	if d.mode != Read {
		announce(d.upgradeNotice())
		if err := d.establish(ctx, fill); err != nil {
			return fmt.Errorf("upgrading it from format 1: %w", err)
		}
		return nil
	}
	announce(fmt.Sprintf("the store %s has format 1, and is slow to open until pets serve or a write upgrades it", d.dir))
	temporary, err := os.MkdirTemp("", "pets-")
	if err == nil {
		// Open files outlast their names, except on Windows, where Close removes them.
		defer os.RemoveAll(temporary)
		d.layerDir, d.current = folder(temporary), emptySnapshot()
		err = d.update(ctx, fill)
	}
	if err != nil {
		return fmt.Errorf("converting it from format 1 in %s: %w", os.TempDir(), err)
	}
	return nil
}

// format1Triples panics at damage, for guard to report.
func format1Triples(tx *bolt.Tx) iter.Seq[rdf.Triple] {
	return func(yield func(rdf.Triple) bool) {
		rows, terms := tx.Bucket([]byte("spo")), tx.Bucket([]byte("terms"))
		if rows == nil || terms == nil {
			panic("a table is missing")
		}
		var places [3]rdf.Term
		var last []byte
		cursor, lookUp, count := rows.Cursor(), terms.Cursor(), 0
		for key, _ := cursor.First(); key != nil; key, _ = cursor.Next() {
			if len(key) != len(places)*digestSize || bytes.Compare(last, key) >= 0 {
				panic("its table spo is out of order")
			}
			for place := range places {
				if digest := key[place*digestSize:][:digestSize]; last == nil || !bytes.HasPrefix(last[place*digestSize:], digest) {
					places[place] = format1Term(lookUp, digest)
				}
			}
			if last = key; !yield(spo.Triple(places)) {
				return
			}
			if count++; count%releaseInterval == 0 {
				releasePages(tx.DB().Info().Data, int(tx.Size()))
			}
		}
	}
}

func format1Term(terms *bolt.Cursor, digest []byte) rdf.Term {
	_, spelling := terms.Seek(digest)
	if sum := sha256.Sum256(spelling); !bytes.HasPrefix(sum[:], digest) {
		panic("a term is missing or altered")
	}
	return rdf.Term(spelling)
}
