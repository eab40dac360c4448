package traverse

type nodeState struct {
	flags nodeFlags
	homes uint32 // indexes directory.homeSets; 0 unless the node is false
}

type nodeFlags uint16

const (
	isReached    nodeFlags = 1 << iota
	isPointedTo            // a peer's false node led here
	isHandedOver           // its homes will say whether it is an end
	isMatched
	isLeft      // a step was taken from it, or a problem cut one
	isListed    // among the objects to inspect
	isInspected // its pointers are known
	isHidden    // an alias inside a hidden stretch
	isSought    // a start that this server does not describe
	isSuggested
	isUnjudged // a probe of it failed
)

func (r *run) has(node Ref, flags nodeFlags) bool { return r.nodes.at(node).flags&flags != 0 }

// mark sets a flag, and reports whether that is news.
func (r *run) mark(node Ref, flag nodeFlags) bool {
	state := r.nodes.at(node)
	before := state.flags
	state.flags |= flag
	return state.flags != before
}
