package store

// SetLimits makes a few triples take the paths that many do.
func (d *Disk) SetLimits(inPlace, batch int) { d.limits = limits{inPlace: inPlace, batch: batch} }
