// Package audit keeps a line of JSON for each request that a server answers or refuses.
package audit

import (
	"context"
	"encoding/json"
	"log/slog"
	"os"
	"sync"
	"time"

	"github.com/google/uuid"
)

// Entry is one line. Whoever serves a request fills in what it knows.
type Entry struct {
	Time    time.Time `json:"time"`
	Caller  string    `json:"caller"` // empty without a known token
	Address string    `json:"address,omitempty"`
	Method  string    `json:"method"`
	Route   string    `json:"route"`
	Query   uuid.UUID `json:"query,omitzero"`
	Text    string    `json:"text,omitempty"` // of the query, or else the URL's parameters
	// Nodes are the first few of those that a peer asked about, and Tasks counts them all.
	Nodes []string `json:"nodes,omitempty"`
	Tasks int      `json:"tasks,omitempty"`

	Status     int    `json:"status"`
	Refusal    string `json:"refusal,omitempty"`
	Denied     bool   `json:"denied,omitempty"`
	Incomplete bool   `json:"incomplete,omitempty"`

	Bytes   int `json:"bytes"`
	Edges   int `json:"edges,omitempty"`
	Matches int `json:"matches,omitempty"`
	Triples int `json:"triples,omitempty"` // listed, added or removed
	Names   int `json:"names,omitempty"`   // in the list that a partner was told
}

type entryKey struct{}

// With returns a context whose request is noted in an entry.
func With(ctx context.Context, entry *Entry) context.Context {
	return context.WithValue(ctx, entryKey{}, entry)
}

// Of returns the entry of a request. Without a log, it is one that no one reads.
func Of(ctx context.Context) *Entry {
	if entry, kept := ctx.Value(entryKey{}).(*Entry); kept {
		return entry
	}
	return new(Entry)
}

// IsKept reports whether anyone reads the entry of a request.
func IsKept(ctx context.Context) bool { return ctx.Value(entryKey{}) != nil }

// Log is a file of entries. It is safe for concurrent use, and a nil one keeps nothing.
type Log struct {
	path   string
	logger *slog.Logger

	mu   sync.Mutex
	file *os.File
	lost int // lines since the last that was written
}

// Open appends to a file, which only its owner may read if it is new.
func Open(path string, logger *slog.Logger) (*Log, error) {
	l := &Log{path: path, logger: logger}
	return l, l.Reopen()
}

// Reopen goes on in whatever file has the path now, after the old one was moved away.
func (l *Log) Reopen() error {
	file, err := os.OpenFile(l.path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600)
	if err != nil {
		return err
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.file != nil {
		defer l.file.Close()
	}
	l.file = file
	return nil
}

// Close ends the log.
func (l *Log) Close() error {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.file.Close()
}

// Add writes a line. If that fails the server goes on, and its own log says so.
func (l *Log) Add(entry *Entry) {
	if l == nil {
		return
	}
	entry.Time = entry.Time.UTC()
	line, _ := json.Marshal(entry) // it has only texts and numbers
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.lost > 0 {
		line = append([]byte{'\n'}, line...) // the last line may be cut
	}
	switch _, err := l.file.Write(append(line, '\n')); {
	case err != nil:
		if l.lost++; l.lost == 1 {
			l.logger.Error("the audit file cannot be written, and requests are answered all the same", "error", err)
		}
	case l.lost > 0:
		l.logger.Error("the audit file is written again", "lost_lines", l.lost)
		l.lost = 0
	}
}
