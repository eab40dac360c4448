package timing

import "strings"

// Link is what a walk has worked out about an edge that it took.
type Link struct {
	// Times are those of the node that the edge led to. An event has those of its container.
	Times
	// Levels are set between an event and a child that it packs.
	Levels Levels
}

// String spells the link for another server.
func (l Link) String() string { return l.Times.String() + "|" + l.Levels.String() }

// ReadLink undoes String.
func ReadLink(text string) Link {
	times, levels, _ := strings.Cut(text, "|")
	return Link{ReadTimes(times), readLevels(levels)}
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
		number, known := level.value()
		before, _ := most.value()
		if isEmpty := known && number.IsZero(); i == 0 || !isEmpty && (level.At.Before(at) || !known || most.Number != "" && number.GreaterThan(before)) {
			most = level.Quantity
		}
	}
	return most
}

// String spells the levels for another server.
func (l Levels) String() string {
	var text []byte
	for _, level := range l {
		text = level.Quantity.appendTo(level.At.appendTo(text))
	}
	return string(text)
}

func readLevels(text string) (levels Levels) {
	for line := range strings.SplitSeq(text, ";") {
		fields := strings.Split(line, " ")
		if at, ok := readSpan(fields); ok && len(fields) == 6 {
			levels = append(levels, Level{at, Quantity{fields[4], fields[5]}})
		}
	}
	return levels
}
