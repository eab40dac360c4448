package store

import (
	"bufio"
	"encoding/binary"
	"hash/crc32"
	"io"
	"slices"
	"sync/atomic"
	"time"
)

// A layer's file is its content, and then a checksum for each block of that.
const (
	// blockSize is small, so that a look-up checks little more than it reads.
	blockSize    = 256
	checksumSize = 4
	// trustPeriod is how long a block counts as sound once it is checked. A
	// server runs for months, and a disk can go bad under it.
	trustPeriod = time.Second
	// patrolSize is how much of each layer a probe of the server's health checks.
	patrolSize = 1 << 20
)

func blockCount(size int) int { return (size + blockSize - 1) / blockSize }

// summer makes checksums that also tell a block from one of another place or file.
type summer struct {
	table *crc32.Table
	seed  uint32
}

func newSummer(id uint64) summer { return summer{crc32.MakeTable(crc32.Castagnoli), uint32(id)} }

func (s summer) sum(number int, block []byte) uint32 {
	return crc32.Update(s.seed+uint32(number), s.table, block)
}

// blocks reads the content of a mapped file, and hands out no byte unchecked.
type blocks struct {
	name          string
	summer        summer
	content, sums []byte
	trusted       []atomic.Uint64 // a bit for each block
	trustedSince  atomic.Pointer[time.Time]
	// patrolled is the next block that patrol checks. A block that fails draws it to itself.
	patrolled atomic.Int64
}

func newBlocks(name string, id uint64, file []byte, size int) *blocks {
	return &blocks{
		name: name, summer: newSummer(id), content: file[:size:size], sums: file[size:],
		trusted: make([]atomic.Uint64, blockCount(size)/64+1),
	}
}

// read panics at damage, for guard to report.
func (b *blocks) read(at, size int) []byte {
	for number := uint(at) / blockSize; number*blockSize < uint(at+size); number++ {
		if b.trusted[number/64].Load()&(1<<(number%64)) == 0 {
			b.check(int(number))
		}
	}
	return b.content[at : at+size]
}

func (b *blocks) check(number int) {
	block := b.content[number*blockSize : min(len(b.content), (number+1)*blockSize)]
	if b.summer.sum(number, block) != binary.LittleEndian.Uint32(b.sums[number*checksumSize:]) {
		b.patrolled.Store(int64(number))
		panic(b.name + " is altered")
	}
	b.trusted[number/64].Or(1 << (number % 64))
}

// patrol checks the next few blocks. It gets past a damaged one only when that is sound again.
func (b *blocks) patrol() {
	count, first := blockCount(len(b.content)), b.patrolled.Load()
	for i := range min(count, patrolSize/blockSize) {
		b.check((int(first) + i) % count)
	}
	b.patrolled.CompareAndSwap(first, (first+patrolSize/blockSize)%int64(max(count, 1)))
}

// expireTrust has each block checked again, if trustPeriod has passed.
func (b *blocks) expireTrust(now time.Time) {
	if since := b.trustedSince.Load(); since != nil && now.Sub(*since) < trustPeriod {
		return
	}
	b.trustedSince.Store(new(now))
	for i := range b.trusted {
		if b.trusted[i].Load() != 0 {
			b.trusted[i].Store(0)
		}
	}
}

// blockWriter writes a file for blocks to read. It keeps its first error.
type blockWriter struct {
	out     *bufio.Writer
	summer  summer
	pending []byte
	sums    []byte
	err     error
}

func newBlockWriter(file io.Writer, id uint64) *blockWriter {
	return &blockWriter{out: bufio.NewWriterSize(file, fileBuffer), summer: newSummer(id)}
}

const fileBuffer = 64 << 10

func (w *blockWriter) write(data []byte) {
	if w.pending = append(w.pending, data...); len(w.pending) >= 16*blockSize {
		w.flush(len(w.pending) / blockSize * blockSize)
	}
}

func (w *blockWriter) writeNumbers(numbers []uint32) {
	for some := range slices.Chunk(numbers, fileBuffer/numberSize) {
		for _, number := range some {
			w.pending = binary.LittleEndian.AppendUint32(w.pending, number)
		}
		w.write(nil)
	}
}

func (w *blockWriter) flush(size int) {
	for at := 0; at < size; at += blockSize {
		w.sums = binary.LittleEndian.AppendUint32(w.sums, w.summer.sum(len(w.sums)/checksumSize, w.pending[at:min(size, at+blockSize)]))
	}
	_, w.err = w.out.Write(w.pending[:size])
	w.pending = append(w.pending[:0], w.pending[size:]...)
}

func (w *blockWriter) finish() error {
	w.flush(len(w.pending))
	_, _ = w.out.Write(w.sums) // Flush repeats an error
	return w.out.Flush()
}
