package whole_test

import (
	"strings"
	"testing"

	"pets/internal/ingest/format"
	"pets/internal/ingest/whole"
)

func TestTheLimitIsExact(t *testing.T) {
	megabyte := strings.Repeat(" ", 1<<20)
	if data, err := whole.Read(strings.NewReader(megabyte), "X", 1, whole.Cost{}, format.Options{}); err != nil || len(data) != len(megabyte) {
		t.Errorf("got %d bytes, %v", len(data), err)
	}
	if _, err := whole.Read(strings.NewReader(megabyte+" "), "X", 1, whole.Cost{}, format.Options{}); err == nil || !strings.Contains(err.Error(), "at most 1 MB") {
		t.Errorf("got %v", err)
	}
}

func TestAKeyMayRecurInAnotherObjectOrAString(t *testing.T) {
	if err := whole.CheckJSON([]byte(`{"a": {"a": "\"a\": }"}, "b\\": [{"a": 1}, {"a": "a"}]}`)); err != nil {
		t.Error(err)
	}
}
