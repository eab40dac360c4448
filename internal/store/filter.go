package store

// A layer has a Bloom filter of its triples, so a load learns that a triple is new
// from one read. A triple's bits lie in one cell, which its subject picks: a file
// gives a subject's triples together, and then they share that read.
const (
	cellSize       = 64
	cellBits       = 9 // number a cell's bits
	bitsPerTriple  = 7
	triplesPerCell = 20
)

// filterBits takes the scattered hashes of a triple's terms.
func (s shape) filterBits(hashes [3]uint32) (cellAt int, bits [bitsPerTriple]int) {
	const goldenRatio = 0x9E3779B97F4A7C15
	var mixed uint64
	for _, hash := range hashes {
		mixed = (mixed ^ uint64(hash)) * goldenRatio
		mixed ^= mixed >> 32
	}
	for i := range bits {
		bits[i] = int(mixed >> (i * cellBits) % (1 << cellBits))
	}
	return int(uint64(hashes[subject])*uint64(s.Cells)>>32) * cellSize, bits
}

func (s shape) addToFilter(filter []byte, hashes [3]uint32) {
	cellAt, bits := s.filterBits(hashes)
	for _, bit := range bits {
		filter[cellAt+bit/8] |= 1 << (bit % 8)
	}
}

// mayHold is false for nearly all the triples that a layer lacks. It takes the hashes of a triple's terms.
func (l *layer) mayHold(s, p, o uint64) bool {
	cellAt, bits := l.filterBits([3]uint32{l.scatter(s), l.scatter(p), l.scatter(o)})
	cell := l.blocks.read(l.filterAt()+cellAt, cellSize)
	for _, bit := range bits {
		if cell[bit/8]&(1<<(bit%8)) == 0 {
			return false
		}
	}
	return true
}
