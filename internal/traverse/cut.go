package traverse

// cut is a step that exists but for which no TTL was left. A shorter way to the
// same node may yet make it good, here or on a replica, so the entry server
// pairs each EventCut with an EventTook before it reports an error.
type cut struct {
	node Ref
	leaf int
}

func (r *run) noteCut(node Ref, leaf int) {
	r.mark(r.visible(node), isLeft)
	r.cuts = append(r.cuts, cut{node, leaf})
}

// noteTaken reports whether this is the first time that the step is taken.
func (r *run) noteTaken(node Ref, leaf int) bool {
	best := r.taken[leaf].at(node)
	if *best&expanded != 0 {
		return false
	}
	*best |= expanded
	r.mark(node, isLeft)
	if r.has(node, isHidden) {
		r.mendHiddenCut(cut{node, leaf})
	} else if r.job.ExactTTL {
		r.out.emit(Event{Kind: EventTook, Node: node, Leaf: uint32(leaf)})
	}
	return true
}

func (r *run) reportCuts() {
	for _, c := range r.cuts {
		switch {
		case *r.taken[c.leaf].at(c.node)&expanded != 0:
		case r.has(c.node, isHidden):
			r.reportHiddenCut(c)
		default:
			r.out.emit(Event{Kind: EventCut, Node: c.node, Server: r.self, Leaf: uint32(c.leaf)})
		}
	}
	r.cuts = r.cuts[:0]
}
