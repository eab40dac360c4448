package memory_test

import (
	"testing"

	"pets/internal/source/memory"
	"pets/internal/source/sourcetest"
)

func TestRecords(t *testing.T) {
	records := memory.NewRecords()
	sourcetest.RunRecords(t, records, records)
}
