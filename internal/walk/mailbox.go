package walk

import (
	"pets/internal/rdf"
	"pets/internal/walk/protocol"
)

// mailbox is a run's own end of its slot.
type mailbox struct {
	registry *registry
	slot     *slot
}

func (m mailbox) take() (batches []protocol.Batch, dropped []rdf.Term) {
	m.registry.mu.Lock()
	defer m.registry.mu.Unlock()
	batches, dropped = m.slot.inbox, m.slot.dropped
	m.slot.inbox, m.slot.inboxTasks, m.slot.dropped = nil, 0, nil
	return batches, dropped
}

func (m mailbox) hasMail() bool {
	m.registry.mu.Lock()
	defer m.registry.mu.Unlock()
	return len(m.slot.inbox) > 0
}

// close ends the slot, and returns the batches that no one will see to now.
func (m mailbox) close() []protocol.Batch { return m.registry.remove(m.slot) }
