package walk

import (
	"pets/internal/rdf"
	"pets/internal/walk/collect"
	"pets/internal/walk/expand"
	"pets/internal/walk/refs"
)

// tellKnown passes the starts that needed no search, and those that the search found.
func tellKnown(known func(rdf.Term), names []rdf.Term, starts []expand.State, sought []expand.Task, found *collect.Collector) {
	wasSought := make(map[refs.Ref]bool, len(sought))
	for _, task := range sought {
		wasSought[task.Node] = true
	}
	for i, start := range starts {
		if !wasSought[start.Node] || found.Knows(start.Node) {
			known(names[i])
		}
	}
}
