package source

import "context"

// Shared is a source that several servers use at once, as replicas. A source need not offer it.
type Shared interface {
	// Attend has this server answer the others' calls, several at once, until the context ends.
	Attend(ctx context.Context, answer func(ctx context.Context, topic string))
	// Call is for a server that attends. It returns once each other that does has answered, or the context ends.
	Call(ctx context.Context, topic string) error
}
