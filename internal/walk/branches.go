package walk

import (
	"slices"

	"pets/internal/rdf"
	"pets/internal/walk/protocol"
	"pets/internal/walk/refs"
)

// mostWays is how many branches of a job may do the same task on one server. A
// name that many firms have would else go along every route between them.
const mostWays = 8

// branchGroup is the runs that one caller has for the branches of one job. What one
// finds, another would too, unless the walk goes back to a view on its own way.
type branchGroup struct {
	key   slotKey
	slots int
	doers map[protocol.Task]doers // by the task without its TTL
}

type doers struct {
	branches []protocol.Mark
	bestTTL  int
}

// admit returns the tasks of a batch that its branch is to do, and the nodes of those that it is not.
func (f *branchGroup) admit(batch protocol.Batch, limit int) (tasks []protocol.Task, dropped []rdf.Term) {
	tasks = slices.DeleteFunc(slices.Clone(batch.Tasks), func(task protocol.Task) bool {
		ttl := task.TTL
		task.TTL, task.Hint = 0, refs.Hint{}
		known := f.doers[task]
		if !slices.Contains(known.branches, batch.Job.Branch) {
			if len(known.branches) >= mostWays && (known.bestTTL >= ttl || !batch.Job.ExactTTL) {
				dropped = append(dropped, task.Node)
				return true
			}
			known.branches = append(known.branches, batch.Job.Branch)
		}
		if known.bestTTL = max(known.bestTTL, ttl); len(f.doers) < limit {
			f.doers[task] = known
		}
		return false
	})
	return tasks, dropped
}
