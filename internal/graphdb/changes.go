package graphdb

import "pets/internal/source"

// Changes implements source.Source. An endpoint does not say when it is written to.
func (*Source) Changes(uint64) source.Changes { return source.Changes{} }
