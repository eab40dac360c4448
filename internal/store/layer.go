package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"reflect"
	"sync/atomic"

	"github.com/edsrzf/mmap-go"
)

const (
	numberSize = 4
	// idBits numbers a layer's terms. A row on disk is its second and third ID.
	idBits  = 24
	idMask  = 1<<idBits - 1
	rowSize = 2 * idBits / 8
)

// shape is what the manifest says of a layer. Where its parts lie follows from it.
type shape struct {
	ID      uint64 `json:"id,string"` // random
	Terms   int    `json:"terms"`
	Text    int    `json:"text"` // the bytes that spell the terms
	Triples int    `json:"triples"`
	Cells   int    `json:"cells"` // of the filter
}

func (s shape) name() string { return fmt.Sprintf("%s%016x", layerPrefix, s.ID) }

func (s shape) startsSize() int { return (s.Terms + 1) * numberSize }

func (s shape) slotCount() int { return 2*s.Terms + 1 }

func (s shape) slotsAt() int { return s.Text + s.startsSize() }

func (s shape) orderAt(o order) int {
	return s.slotsAt() + s.slotCount()*numberSize + int(o)*(s.Triples*rowSize+s.startsSize())
}

func (s shape) filterAt() int { return s.orderAt(orderCount) }

func (s shape) contentSize() int { return s.filterAt() + s.Cells*cellSize }

func (s shape) fileSize() int { return s.contentSize() + blockCount(s.contentSize())*checksumSize }

// layer is a mapped file of terms and triples. It lives for as long as a snapshot holds it.
type layer struct {
	shape
	terms  layerTerms
	orders [orderCount]layerOrder
	codes  layerCodes

	file    *os.File
	mapping mmap.MMap
	blocks  *blocks
	holders atomic.Int32
	listed  atomic.Bool // by the manifest; if not, the file goes with its last holder
	busy    bool        // it is being merged in the background; Disk.writing guards this
}

func openLayer(dir folder, s shape) (*layer, error) {
	if err := s.checkSize(dir); err != nil {
		return nil, err
	}
	file, err := os.Open(dir.path(s.name()))
	if err != nil {
		return nil, err
	}
	l, err := mapLayer(file, s)
	if err != nil {
		file.Close()
		return nil, err
	}
	l.listed.Store(true)
	return l, nil
}

func (s shape) checkSize(dir folder) error {
	switch info, err := os.Stat(dir.path(s.name())); {
	case errors.Is(err, fs.ErrNotExist):
		return damaged("%s is missing", s.name())
	case err == nil && info.Size() != int64(s.fileSize()):
		return damaged("%s is cut short or overwritten", s.name())
	default:
		return err
	}
}

// mapLayer returns a layer that has one holder.
func mapLayer(file *os.File, s shape) (*layer, error) {
	mapping, err := mmap.MapRegion(file, s.fileSize(), mmap.RDONLY, 0, 0)
	if err != nil {
		return nil, err
	}
	l := &layer{shape: s, file: file, mapping: mapping, blocks: newBlocks(s.name(), s.ID, mapping, s.contentSize())}
	l.terms = layerTerms{blocks: l.blocks, shape: s}
	for o := range order(orderCount) {
		l.orders[o] = layerOrder{blocks: l.blocks, rowsAt: s.orderAt(o), startsAt: s.orderAt(o) + s.Triples*rowSize, count: s.Triples, terms: s.Terms}
	}
	l.holders.Store(1)
	return l, nil
}

// holdIfOpen adds a holder, unless the last has gone.
func (l *layer) holdIfOpen() bool {
	for holders := l.holders.Load(); holders > 0; holders = l.holders.Load() {
		if l.holders.CompareAndSwap(holders, holders+1) {
			return true
		}
	}
	return false
}

func (l *layer) release() {
	if l.holders.Add(-1) > 0 {
		return
	}
	_ = l.mapping.Unmap() // nothing was written through it
	if l.listed.Load() {
		l.file.Close()
	} else {
		discard(l.file)
	}
}

func (l *layer) releasePages() { releasePages(reflect.ValueOf(l.mapping).Pointer(), len(l.mapping)) }
