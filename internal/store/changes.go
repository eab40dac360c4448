package store

import "pets/internal/source"

// Changes implements source.Source.
func (d *Disk) Changes(since, until source.Revision) (changes []source.Change, listed bool) {
	return d.journal.Changes(since, until)
}

// Watch implements source.Source.
func (d *Disk) Watch(after source.Revision) <-chan struct{} { return d.written.After(after) }
