package timing

// Link is what a walk has worked out about an edge that it took.
type Link struct {
	// Times are those of the node that the edge led to. An event has those of its container.
	Times
	// Levels are set between an event and a child that it packs.
	Levels Levels
}

// Level is how much of a child its container holds from some time on.
type Level struct {
	At Span
	Quantity
}

// Levels are in order of time.
type Levels []Level

// During returns the most that is held at some time or, if nothing is, what was packed nearest to it.
func (l Levels) During(at Span) (most Quantity) {
	for i, level := range l {
		if i > 0 && at.Before(level.At) {
			break
		}
		number, known := level.Value()
		before, _ := most.Value()
		if isEmpty := known && number.IsZero(); i == 0 || !isEmpty && (level.At.Before(at) || !known || most.Number != "" && number.GreaterThan(before)) {
			most = level.Quantity
		}
	}
	return most
}
