package store

// SetLimits makes a few triples take the paths that many do. With a mergeTerms of 0, each batch stays a layer.
func (d *Disk) SetLimits(batch, mergeTerms int) {
	d.limits.batch, d.limits.mergeTerms = batch, mergeTerms
}

// CacheNoTerms makes a small store read as a large one does.
func (d *Disk) CacheNoTerms() { d.limits.cachedTerms = 0 }

// SetBriefSize makes a small merge count as a long one.
func (d *Disk) SetBriefSize(bytes int) { d.limits.briefSize = bytes }

// SetDefaultBatch is SetLimits for an upgrade, which Open makes.
func SetDefaultBatch(batch int) { defaultLimits.batch = batch }

// TrustPeriod is how long a checked block is taken for sound.
const TrustPeriod = trustPeriod
