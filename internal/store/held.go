package store

import (
	"context"

	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/index"
)

// held is a source.Snapshot. The files of its layers stay until it is released, whatever is merged meanwhile.
type held struct {
	disk     *Disk
	state    *snapshot // nil once released
	revision source.Revision
}

// Snapshot implements source.Source.
func (d *Disk) Snapshot(context.Context) (now source.Snapshot, err error) {
	err = d.view(func(s *snapshot) error {
		now = d.hold(s)
		return nil
	})
	return now, d.explain(err)
}

func (d *Disk) hold(s *snapshot) *held { return &held{d, s.clone(), s.revision} }

func (h *held) view(read func(*snapshot) error) error {
	return h.disk.explain(h.disk.viewOf(&h.state, read))
}

func (h *held) Revision() source.Revision { return h.revision }

func (h *held) Clone() source.Snapshot {
	clone := &held{disk: h.disk, revision: h.revision}
	_ = h.view(func(s *snapshot) error { // else its reads fail too
		clone = h.disk.hold(s)
		return nil
	})
	return clone
}

func (h *held) Release() {
	h.disk.swapping.Lock()
	state := h.state
	h.state = nil
	h.disk.swapping.Unlock()
	if state != nil {
		state.release()
	}
}

func (h *held) NewReader() source.Reader {
	r := &diskReader{readerTerms: readerTerms{cachedTerms: new(cachedTerms), uncached: map[rdf.ID]rdf.Term{}}, held: h, memos: map[uint64]*memo{}}
	_ = h.view(func(s *snapshot) error { // a read that meets the fault reports it
		r.cachedTerms = h.disk.cache.of(s, h.disk.limits.cachedText)
		return nil
	})
	return r
}

func (h *held) Prefixes(context.Context) (prefixes rdf.Prefixes, err error) {
	err = h.view(func(s *snapshot) error {
		prefixes = s.prefixes.Over(nil)
		return nil
	})
	return prefixes, err
}

func (h *held) Match(ctx context.Context, pattern rdf.Triple, limit int) (found []rdf.Triple, err error) {
	err = h.view(func(s *snapshot) error {
		found, err = index.Take(ctx, s.matching(pattern), limit)
		return err
	})
	return found, err
}

func (h *held) Names(ctx context.Context, search source.Search) (found []rdf.Term, err error) {
	err = h.view(func(s *snapshot) error {
		names := s.namesLeading(spo, osp, pos)
		if search.Keys != nil {
			names = h.disk.namesUnder(s, search.Keys)
		}
		found, err = index.Names(ctx, names, search)
		return err
	})
	return found, err
}

func (h *held) EachName(ctx context.Context, each func(rdf.Term) error) error {
	return h.view(func(s *snapshot) error { return index.EachName(ctx, s.namesLeading(spo, osp), each) })
}
