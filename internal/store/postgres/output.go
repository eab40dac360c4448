package postgres

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"pets/internal/rdf"
	"pets/internal/source"
)

// output is what an edit changes in the tables.
type output struct {
	*draft
	nodes, lists             copied
	oldNodes, oldStretches   []int64
	newCodes, oldCodes       []codeEntry
	shapeIDs, shapePredicate []int64
	shapeFeeds               []int32
	predicates               map[rdf.Term]bool
	room                     []byte
}

type codeEntry struct{ key, node int64 }

type shapeEntry struct {
	shape     int64
	feed      int32
	predicate rdf.Term
}

// store replaces the rows that have changed.
func (e *edit) store() error {
	out := &output{draft: e.draft, predicates: map[rdf.Term]bool{}}
	for l, lost := range e.unlisted {
		if err := out.shorten(l, lost); err != nil {
			return err
		}
	}
	for _, rows := range e.rows {
		was, is := false, false
		for _, r := range rows {
			if was = was || r.id != 0; r.isChanged {
				out.replace(r)
			}
			is = is || !r.isEmpty()
		}
		if is && !was {
			out.newCodes = appendCodes(out.newCodes, rows[0].name)
		} else if was && !is {
			out.oldCodes = appendCodes(out.oldCodes, rows[0].name)
		}
	}
	slices.SortFunc(out.newCodes, func(a, b codeEntry) int { return cmp.Compare(a.key, b.key) }) // which spares the index
	out.last, out.unsent = e, out
	return nil
}

func appendCodes(codes []codeEntry, name rdf.Term) []codeEntry {
	start, node := len(codes), hash(name)
	source.EachKey(name, func(key string) {
		if entry := (codeEntry{hash(key), node}); !slices.Contains(codes[start:], entry) {
			codes = append(codes, entry)
		}
	})
	return codes
}

// shorten reads a list from its newest edges until it has met all that go.
func (out *output) shorten(l list, lost map[rdf.Term]bool) error {
	left := len(lost)
	err := out.eachStretch(l, func(some stretch) error {
		if kept := slices.DeleteFunc(some.others, func(other rdf.Term) bool { return lost[other] }); len(kept) < len(some.others) {
			out.oldStretches, left = append(out.oldStretches, some.id), left-len(some.others)+len(kept)
			out.lengthen(l, kept)
		}
		if left == 0 {
			return errEnough
		}
		return nil
	})
	if err == nil {
		return out.db.explain(errDamaged)
	}
	return unlessEnough(err)
}

func (out *output) lengthen(l list, others []rdf.Term) {
	for some := range slices.Chunk(others, out.limits.list) {
		out.LastRow++
		out.room = appendTerms(out.room[:0], "", some)
		out.lists.begin(6).bigints(hash(l), out.LastRow, out.revision, lasting).bytea([]byte(l)).bytea(out.room)
	}
}

func (out *output) replace(r *row) {
	node := hash(r.name)
	out.changes.touch(node)
	if r.id != 0 {
		out.oldNodes = append(out.oldNodes, r.id)
	}
	for s, groups := range r.sides {
		for i, g := range groups {
			if len(g.others) > out.limits.inline {
				out.lengthen(listOf(r.feed, r.name, side(s), g.predicate), g.others)
				groups[i].others, groups[i].listed = nil, g.listed+len(g.others)
			}
		}
		r.sides[s] = slices.DeleteFunc(groups, group.isEmpty)
	}
	if r.isEmpty() {
		return
	}
	shape := r.shape()
	for _, g := range r.sides[forward] {
		if entry := (shapeEntry{shape, r.feed, g.predicate}); !out.shapes[entry] {
			entry.predicate = rdf.Term(strings.Clone(string(g.predicate)))
			out.shapes[entry], out.predicates[g.predicate] = true, true
			out.shapeIDs, out.shapeFeeds, out.shapePredicate = append(out.shapeIDs, shape), append(out.shapeFeeds, r.feed), append(out.shapePredicate, hash(g.predicate))
		}
	}
	out.LastRow++
	r.id = out.LastRow
	out.nodes.begin(9).bigints(node, r.id, shape, out.revision, lasting).integer(r.feed).bytea([]byte(r.name))
	for s := range r.sides {
		out.room = r.appendSide(out.room[:0], side(s))
		out.nodes.bytea(out.room)
	}
}

func (out *output) send() error {
	batch := new(pgx.Batch)
	for table, ids := range map[string][]int64{"nodes": out.oldNodes, "lists": out.oldStretches} {
		if len(ids) > 0 {
			batch.Queue("UPDATE "+table+" SET removed = $1 WHERE id = ANY($2)", out.revision, ids)
		}
	}
	for _, entry := range out.oldCodes {
		batch.Queue("UPDATE codes SET removed = $1 WHERE key = $2 AND node = $3 AND removed = "+lastingSQL, out.revision, entry.key, entry.node)
	}
	if len(out.predicates) > 0 {
		var digests, names [][]byte
		for name := range out.predicates {
			digest := sha256.Sum256([]byte(name))
			digests, names = append(digests, digest[:]), append(names, []byte(name))
		}
		batch.Queue("INSERT INTO predicates SELECT * FROM unnest($1::bytea[], $2::bytea[]) ON CONFLICT DO NOTHING", digests, names)
		batch.Queue("INSERT INTO shapes SELECT *, "+lastingSQL+" FROM unnest($1::bigint[], $2::integer[], $3::bigint[]) ON CONFLICT DO NOTHING",
			out.shapePredicate, out.shapeFeeds, out.shapeIDs)
	}
	var codes copied
	for _, entry := range out.newCodes {
		codes.begin(3).bigints(entry.key, entry.node, lasting)
	}
	err := out.draft.send(batch)
	for table, rows := range map[string]copied{"nodes": out.nodes, "lists": out.lists, "codes": codes} {
		if err == nil && len(rows) > 0 {
			_, err = out.tx.Conn().PgConn().CopyFrom(out.ctx, bytes.NewReader(rows.ended()), "COPY "+table+" FROM STDIN (FORMAT binary)")
			err = out.db.explain(err)
		}
	}
	return err
}

// copied is rows in the binary format of COPY. pgx would take an allocation for each value, and a round trip for each table.
type copied []byte

func (c *copied) begin(columns uint16) *copied {
	if len(*c) == 0 {
		*c = append(*c, "PGCOPY\n\xff\r\n\x00"+"\x00\x00\x00\x00"+"\x00\x00\x00\x00"...) // no flags, and no extension
	} else if cap(*c)-len(*c) < 1<<12 {
		*c = slices.Grow(*c, len(*c))
	}
	*c = binary.BigEndian.AppendUint16(*c, columns)
	return c
}

func (c *copied) bigints(numbers ...int64) *copied {
	for _, number := range numbers {
		*c = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint32(*c, 8), uint64(number))
	}
	return c
}

func (c *copied) integer(number int32) *copied {
	*c = binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(*c, 4), uint32(number))
	return c
}

func (c *copied) bytea(value []byte) *copied {
	*c = append(binary.BigEndian.AppendUint32(*c, uint32(len(value))), value...)
	return c
}

func (c *copied) ended() []byte { return append(*c, 0xff, 0xff) }
