package walk

import (
	"cmp"
	"errors"
	"slices"

	"pets/internal/evaltree"
	"pets/internal/rdf"
	"pets/internal/walk/protocol"
	"pets/internal/walk/view"
)

// delivery is a batch, and who sent it.
type delivery struct {
	protocol.Batch
	path *evaltree.Path // nil until it is needed
	view *view.CallerView
}

var errNoPath = errors.New("the batch begins a run, and its path has not been parsed")

// deliver puts a batch in the inbox of its run. If no request is working there,
// it returns the slot, and the caller must. It never waits, so overload cannot
// deadlock servers that need each other.
func (g *registry) deliver(d delivery, limits Limits) (*slot, error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	key, grant := slotKey{d.Job, d.view}, d.view.Grant
	s := g.waitingFor(d)
	if known := cmp.Or(s, g.slots[key]); known != nil {
		d.path = known.path
	}
	if d.path == nil {
		return nil, errNoPath
	} else if err := d.Check(d.path); err != nil {
		return nil, err
	}
	switch {
	case s != nil:
		// The findings go to that run's caller, in that caller's view.
		d.Tasks = heldBy(s.grant, d.Tasks)
	case grant != nil && grant.AsksNothing && (!d.Probe || g.busyAmong(d.Via) == nil):
		return nil, ErrNoRights
	case grant != nil && grant.VerdictsOnly && !d.Job.Verdict:
		return nil, ErrOnlyVerdicts
	case d.Probe:
		// A job of its own: a probe counts as work, but joins no other.
		key.job.Attempt, d.Tasks = protocol.FirstAttempt(), nil
	default:
		s = g.slots[key]
	}
	busy := s != nil && s.idle == nil
	if busy && s.inboxTasks > limits.States || !busy && g.woken >= limits.Runs {
		return nil, ErrBusy
	}
	if s == nil {
		s = g.add(key, d.path, grant)
		s.probe = d.Probe
	}
	if s.key == key && s.branchGroup != nil {
		var dropped []rdf.Term
		d.Tasks, dropped = s.branchGroup.admit(d.Batch, limits.States)
		s.dropped = append(s.dropped, dropped...)
	}
	s.inbox = append(s.inbox, d.Batch)
	s.inboxTasks += len(d.Tasks)
	if busy {
		select {
		case s.knock <- struct{}{}:
		default:
		}
		return nil, nil
	}
	g.leaveIdle(s)
	s.woken = true
	g.woken++
	return s, nil
}

// waitingFor returns the run of this server, if any, that a walk has come back to.
func (g *registry) waitingFor(d delivery) *slot {
	if d.Probe {
		return nil
	}
	if s := g.busyAmong(d.Via); s != nil {
		return s
	}
	// An older server on the way does not pass Via on.
	if s := g.slots[slotKey{job: d.Job}]; s != nil && s.entry {
		return s
	}
	return nil
}

func (g *registry) busyAmong(via []protocol.Mark) *slot {
	for _, mark := range via {
		if s := g.byMark[mark]; s != nil && s.idle == nil && !s.probe {
			return s
		}
	}
	return nil
}

// grantOf returns the grant of this server's run among some, if there is one.
func (g *registry) grantOf(via []protocol.Mark) *view.Grant {
	g.mu.Lock()
	defer g.mu.Unlock()
	if s := g.busyAmong(via); s != nil {
		return s.grant
	}
	return nil
}

// heldBy leaves out the tasks at nodes that are outside a grant's view.
func heldBy(grant *view.Grant, tasks []protocol.Task) []protocol.Task {
	if grant == nil {
		return tasks
	}
	return slices.DeleteFunc(slices.Clone(tasks), func(task protocol.Task) bool { return !grant.Holds(task.Node) })
}
