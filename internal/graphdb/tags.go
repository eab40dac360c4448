package graphdb

import (
	"slices"
	"strings"
	"sync"
)

// These bound what odd data can make a source remember and send.
const (
	mostTags      = 1000
	mostSpellings = 8
)

// tagSpellings knows the cases in which an endpoint may keep a language tag. Our
// terms have it in lower case, but Jena 4 finds it only as it was written.
type tagSpellings struct {
	mu   sync.RWMutex
	seen map[string][]string
}

// of returns the tag, its usual spelling, and any other that the endpoint has shown.
func (t *tagSpellings) of(tag string) []string {
	t.mu.RLock()
	defer t.mu.RUnlock()
	return t.known(tag)
}

func (t *tagSpellings) known(tag string) []string {
	if seen := t.seen[tag]; seen != nil {
		return seen
	}
	return slices.Compact([]string{tag, usualCase(tag)})
}

// learn takes a tag that is well formed, as the endpoint wrote it.
func (t *tagSpellings) learn(written string) {
	tag := strings.ToLower(written)
	if tag == written {
		return
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	if known := t.known(tag); !slices.Contains(known, written) && len(known) < mostSpellings && len(t.seen) < mostTags {
		t.seen[tag] = append(slices.Clip(known), written)
	}
}

// usualCase follows RFC 5646, 2.1.1: zh-Hant-TW, but en-x-ab.
func usualCase(tag string) string {
	parts := strings.Split(tag, "-")
	for i := 1; i < len(parts) && len(parts[i-1]) > 1; i++ {
		switch part := parts[i]; len(part) {
		case 2:
			parts[i] = strings.ToUpper(part)
		case 4:
			parts[i] = strings.ToUpper(part[:1]) + part[1:]
		}
	}
	return strings.Join(parts, "-")
}
