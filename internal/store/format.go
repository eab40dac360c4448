package store

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"

	bolt "go.etcd.io/bbolt"

	"pets/internal/rdf"
)

// formatVersion numbers the layout below. Stores outlive releases: a change to
// the layout takes a new number, and code that still opens the old ones.
const formatVersion = 1

// The files of a store's folder.
const (
	dataFile       = "pets.db"
	lockFile       = "pets.lock"
	scratchPattern = "pets.scratch-*"
)

// digest stands for a term in keys. Since it is computed and not handed out, a
// load of any size needs no dictionary, and a damaged term shows. At 80 bits,
// two of a billion terms share one in about one store of two million; the
// second is then refused.
type digest [digestSize]byte

const (
	digestSize = 10
	rowSize    = 3 * digestSize
)

func digestOf[T rdf.Term | []byte](spelling T) digest {
	sum := sha256.Sum256([]byte(spelling))
	return digest(sum[:digestSize])
}

func digestsOf(terms []rdf.Term) []digest {
	digests := make([]digest, len(terms))
	for i, term := range terms {
		digests[i] = digestOf(term)
	}
	return digests
}

func appendKey(key []byte, digests ...digest) []byte {
	for _, d := range digests {
		key = append(key, d[:]...)
	}
	return key
}

func rowOf(key []byte) [3]digest {
	return [3]digest{digest(key), digest(key[digestSize:]), digest(key[2*digestSize:])}
}

// table is a bucket of sorted keys. The first three are the orders, whose keys
// are rows of digests with no value. The last maps a digest to its term.
type table int

const (
	termTable  table = orderCount
	tableCount       = orderCount + 1
)

func (t table) name() []byte { return []byte([tableCount]string{"spo", "pos", "osp", "terms"}[t]) }

func (t table) keySize() int {
	if t == termTable {
		return digestSize
	}
	return rowSize
}

// The header is one JSON value in a bucket of its own.
const headerBucket, headerKey = "meta", "header"

type header struct {
	Format   int          `json:"format"`
	Triples  int          `json:"triples"`
	Prefixes rdf.Prefixes `json:"prefixes"`
}

func readHeader(tx *bolt.Tx) (header, error) {
	bucket := tx.Bucket([]byte(headerBucket))
	if bucket == nil {
		return header{}, damaged("it has no header")
	}
	// Unmarshal goes on past a field of another type, so a later format's
	// number is found whatever else has changed.
	var h header
	err := json.Unmarshal(bucket.Get([]byte(headerKey)), &h)
	switch {
	case h.Format > formatVersion:
		return h, fmt.Errorf("it has format %d, and this pets reads formats up to %d; use a newer pets", h.Format, formatVersion)
	case err != nil || h.Format < 1:
		return h, damaged("its header cannot be read")
	default:
		return h, nil
	}
}

func (h header) write(tx *bolt.Tx) error {
	bucket, err := tx.CreateBucketIfNotExists([]byte(headerBucket))
	if err != nil {
		return err
	}
	value, err := json.Marshal(h)
	if err != nil {
		return err
	}
	return bucket.Put([]byte(headerKey), value)
}
