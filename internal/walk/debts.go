package walk

import "pets/internal/walk/protocol"

// debts are the ends of the answers to batches that have joined a run. Each goes within
// milliseconds anyway, and with any frame that goes its way, so the run sends it only
// once someone waits for it. That spares a deep chain half of its messages.
type debts struct {
	awaited, unawaited []func()
	// later is a request that was opened after all of these came. While it is
	// open, the query cannot end. None waits for an earlier one, so there is no ring.
	later *request
}

func (d *debts) add(batch *protocol.Batch) {
	switch {
	case batch.Hurry == nil:
	case batch.Unawaited:
		d.unawaited, d.later = append(d.unawaited, batch.Hurry), nil
	default:
		d.awaited = append(d.awaited, batch.Hurry)
	}
}

// pay follows a dispatch.
func (d *debts) pay() {
	if d.awaited = hurryAll(d.awaited); d.later == nil {
		d.unawaited = hurryAll(d.unawaited)
	}
}

func hurryAll(ends []func()) []func() {
	for _, hurry := range ends {
		hurry()
	}
	clear(ends)
	return ends[:0]
}
