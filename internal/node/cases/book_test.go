package cases

import (
	"bytes"
	"fmt"
	"testing"

	"pets/internal/rdf"
	"pets/internal/source"
)

func TestACaseOfFiftyThousandSerialsFitsInARecord(t *testing.T) {
	told := &line{Number: 1}
	for serial := range 50_000 {
		node := rdf.IRI(fmt.Sprint("https://id.gs1.org/01/09521000000018/21/", serial))
		told.Due = append(told.Due, Delivery{ID: digestOf(serial), Node: node, Time: "2026-03-01T12:00:00Z", Document: "Invoice 2026-0001", Serials: []rdf.Term{node}})
	}
	told.Given = told.Due
	large := &record{ID: "1", Lines: []*line{told}}
	plain := encode(large)
	if len(plain) <= source.MaxRecordValue {
		t.Fatalf("its JSON has only %d bytes", len(plain))
	}
	stored := source.Record{Key: keyCase + large.ID, Value: encodeCase(large)}
	if err := source.CheckRecords([]source.Record{stored}); err != nil {
		t.Fatal(err)
	}
	if read, err := decodeCase(stored); err != nil || !bytes.Equal(encode(read), plain) {
		t.Errorf("it is read as another case: %v", err)
	}
}
