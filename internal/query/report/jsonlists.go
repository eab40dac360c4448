package report

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"slices"

	"golang.org/x/sync/errgroup"
)

// itemsAtOnce are spelt by one goroutine, while another does the next as many.
const itemsAtOnce = 256

// jsonLists writes the long fields of an object, with an item on each line. It keeps its first error.
type jsonLists struct {
	out     *bufio.Writer
	buffers [2]bytes.Buffer
	err     error
}

// writeList calls spell from two goroutines.
func writeList[T any](l *jsonLists, name string, items []T, spell func(item T, put func(any))) {
	_, _ = l.out.WriteString(`,"` + name + "\":[\n") // an error stays until the flush
	isFirst := true
	for both := range slices.Chunk(items, 2*itemsAtOnce) {
		var second errgroup.Group
		if len(both) > itemsAtOnce {
			second.Go(func() error { return spellItems(&l.buffers[1], both[itemsAtOnce:], spell) })
		}
		if l.err = cmp.Or(l.err, spellItems(&l.buffers[0], both[:min(len(both), itemsAtOnce)], spell), second.Wait()); l.err != nil {
			return
		}
		for i := range l.buffers {
			if isFirst && l.buffers[i].Len() > 0 {
				l.buffers[i].Next(len(","))
				isFirst = false
			}
			_, _ = l.buffers[i].WriteTo(l.out)
			l.buffers[i].Reset()
		}
	}
	_ = l.out.WriteByte(']')
}

// spellItems puts a comma before each.
func spellItems[T any](buffer *bytes.Buffer, items []T, spell func(T, func(any))) (err error) {
	encoder := json.NewEncoder(buffer)
	encoder.SetEscapeHTML(false)
	put := func(value any) {
		buffer.WriteByte(',')
		err = cmp.Or(err, encoder.Encode(value))
	}
	for _, item := range items {
		spell(item, put)
	}
	return err
}
