package memory

import "pets/internal/source"

// NoteLeftOut is for before the data is shared.
func (m *Data) NoteLeftOut(leftOut []source.LeftOut) { m.leftOut = leftOut }

// LeftOut serves source.LeftOutOf.
func (m *Data) LeftOut() []source.LeftOut { return m.leftOut }
