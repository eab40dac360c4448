package sbom

import "fmt"

// shownOfAKind keeps a tool's habit from filling the screen.
const shownOfAKind = 5

type warnings struct {
	warn   func(error)
	counts map[string]int // by message
	unseen int
}

// Warn tells of a doubt, unless there have been many like it.
func (w *warnings) Warn(message string, args ...any) {
	if w.counts[message]++; w.counts[message] > shownOfAKind {
		w.unseen++
	} else if w.warn != nil {
		w.warn(fmt.Errorf(message, args...))
	}
}

func (w *warnings) summarize() {
	if w.unseen > 0 {
		w.Warn("and %d more warnings like these", w.unseen)
	}
}
