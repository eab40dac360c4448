package nettest

import (
	"bytes"
	"sync"
)

// Tap keeps what any goroutine writes to it.
type Tap struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (p *Tap) Write(data []byte) (int, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.text.Write(data)
}

// Take returns what was written since it was last called.
func (p *Tap) Take() string {
	p.mu.Lock()
	defer p.mu.Unlock()
	defer p.text.Reset()
	return p.text.String()
}
