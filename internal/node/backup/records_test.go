package backup_test

import (
	"bufio"
	"bytes"
	"errors"
	"strings"
	"testing"

	"pets/internal/ingest"
	"pets/internal/node/backup"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/store"
	"pets/internal/testkit/storetest"
)

func TestABackupHoldsTheRecords(t *testing.T) {
	ctx, value := t.Context(), []byte("# \"two\"\nlines\xff")
	records := memory.NewRecords()
	if err := records.Save(ctx, source.Record{Key: "case/\n1", Value: value}, source.Record{Key: "case/2", Value: []byte{}}, source.Record{Key: "case/3", Value: []byte("old")}); err != nil {
		t.Fatal(err)
	}
	data := memory.NewBuilder()
	if err := data.Add(rdf.Triple{S: "<urn:a>", P: "<urn:b>", O: "<urn:c>"}); err != nil {
		t.Fatal(err)
	}
	var file bytes.Buffer
	copied, err := backup.Take(ctx, data.Build(nil), records)
	if err == nil {
		_, err = copied.Write(ctx, &file)
	}
	if err != nil || !backup.HasFeeds(bufio.NewReader(bytes.NewReader(file.Bytes()))) {
		t.Fatal("it is no backup to restore: ", err)
	}
	disk, err := store.Open(t.TempDir(), store.Create)
	if err != nil {
		t.Fatal(err)
	}
	defer disk.Close()
	restore := backup.Restore{Writer: disk, Limit: 1 << 20}
	if _, _, err := restore.From(ctx, bytes.NewReader(file.Bytes())); !errors.Is(err, backup.ErrMayNotRestore) {
		t.Errorf("with no right to the records: %v", err)
	}
	restore.Records = disk
	_, _, err = restore.From(ctx, bytes.NewReader(file.Bytes()[:file.Len()-4]))
	if left, _ := disk.Records(ctx, ""); err == nil || len(left) > 0 {
		t.Errorf("a cut backup gave %v, and left %v", err, left)
	}
	if err := disk.Save(ctx, source.Record{Key: "case/3", Value: []byte("new")}); err != nil {
		t.Fatal(err)
	}
	written, warnings, err := restore.From(ctx, &file)
	got, _ := disk.Records(ctx, "")
	if err != nil || written.Added != 1 || len(warnings) != 1 || len(got) != 3 || !bytes.Equal(got[0].Value, value) || len(got[1].Value) > 0 || string(got[2].Value) != "new" {
		t.Errorf("%+v, %v, %v, %v", written, warnings, err, got)
	}
}

func TestAnAlteredRecordIsNotTakenForAComment(t *testing.T) {
	text := strings.ReplaceAll("# A backup of a PETS server with its feeds, which pets load restores.\n# record {\"key\":\"a\",\"value\":\"\"}\n", " ", "\u00a0") + "# It holds 0 triples.\n"
	writer, _ := storetest.OpenDisk(t, nil).(source.Writer)
	_, _, err := backup.Restore{Writer: writer, Records: memory.NewRecords(), Limit: 1 << 20}.From(t.Context(), strings.NewReader(text))
	if !backup.HasFeeds(bufio.NewReader(strings.NewReader(text))) || !errors.As(err, new(*ingest.Mistake)) {
		t.Errorf("it is read as plain Turtle, or ends with %v", err)
	}
}
