package turtle

import (
	"strings"
	"testing"
)

// The window starts full, since scanning that much takes a minute under -race.
func TestWindowStopsGrowingAtTheLimit(t *testing.T) {
	in := input{source: strings.NewReader("more"), window: make([]byte, maxTermBytes)}
	if in.at(maxTermBytes) != endOfInput || in.err == nil || !strings.HasPrefix(in.err.Error(), "1:1: this term is longer than 64 MB") {
		t.Errorf("got %v", in.err)
	}
}

func TestOneReadDoesNotPassTheLimit(t *testing.T) {
	in := input{source: strings.NewReader("more"), window: make([]byte, maxTermBytes-1, 2*maxTermBytes)}
	if in.at(maxTermBytes+1) != endOfInput || in.err == nil {
		t.Errorf("got %v", in.err)
	}
}
