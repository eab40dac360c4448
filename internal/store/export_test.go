package store

import (
	"context"

	"pets/internal/rdf"
	"pets/internal/source"
)

// SetLimits makes a few triples take the paths that many do. With a mergeTerms of 0, each batch stays a layer.
func (d *Disk) SetLimits(batch, mergeTerms int) {
	d.limits.batch, d.limits.mergeTerms = batch, mergeTerms
}

// CacheText makes a small store read as a large one does.
func (d *Disk) CacheText(bytes int) { d.limits.cachedText = bytes }

// SetBriefSize makes a small merge count as a long one.
func (d *Disk) SetBriefSize(bytes int) { d.limits.briefSize = bytes }

// SetSmallSize leaves even small merges to the background.
func (d *Disk) SetSmallSize(bytes int) { d.limits.smallSize = bytes }

// SetDefaultBatch is SetLimits for an upgrade, which Open makes.
func SetDefaultBatch(batch int) { defaultLimits.batch = batch }

// TrustPeriod is how long a checked block is taken for sound.
const TrustPeriod = trustPeriod

// The rest lets a test read the newest state, or make a plain write, in one call.

func (d *Disk) now() source.Snapshot {
	now, err := d.Snapshot(context.Background())
	if err != nil {
		return &held{disk: d}
	}
	return now
}

func (d *Disk) Match(ctx context.Context, pattern rdf.Triple, limit int) ([]rdf.Triple, error) {
	now := d.now()
	defer now.Release()
	return now.Match(ctx, pattern, limit)
}

func (d *Disk) Prefixes(ctx context.Context) (rdf.Prefixes, error) {
	now := d.now()
	defer now.Release()
	return now.Prefixes(ctx)
}

func (d *Disk) Load(ctx context.Context, input source.Input, progress func(float64)) (source.Written, error) {
	return d.Write(ctx, source.Write{Add: input, Progress: progress})
}

func (d *Disk) Remove(ctx context.Context, pattern rdf.Triple) (int, error) {
	written, err := d.Write(ctx, source.Removing(pattern))
	return written.Removed, err
}

func (d *Disk) Names(ctx context.Context, search source.Search) ([]rdf.Term, error) {
	now := d.now()
	defer now.Release()
	return now.Names(ctx, search)
}
