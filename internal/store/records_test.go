package store_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/store"
)

func TestRecords(t *testing.T) {
	disk := open(t, t.TempDir(), store.Create)
	sourcetest.RunRecords(t, disk, disk)
}

func TestRecordsLastAndShowDamage(t *testing.T) {
	dir, ctx, value := t.TempDir(), t.Context(), []byte("a case that is open")
	disk := open(t, dir, store.Create)
	if err := errors.Join(disk.Save(ctx, source.Record{Key: "case/1", Value: value}), disk.Close()); err != nil {
		t.Fatal(err)
	}
	if _, err := disk.Record(ctx, "case/1"); err == nil {
		t.Error("a closed store answers")
	}
	disk = open(t, dir, store.Read)
	got, err := disk.Record(ctx, "case/1")
	if err != nil || !bytes.Equal(got.Value, value) || disk.Save(ctx, got) == nil {
		t.Errorf("a reader got %v and %v, or could save", got, err)
	}
	disk.Close()
	path := filepath.Join(dir, "pets.db")
	file, _ := os.ReadFile(path)
	if err := os.WriteFile(path, bytes.ReplaceAll(file, []byte("open"), []byte("shut")), 0o600); err != nil {
		t.Fatal(err)
	}
	disk = open(t, dir, store.Write)
	if got, err := disk.Record(ctx, "case/1"); err == nil || disk.Verify(ctx) == nil {
		t.Errorf("an altered record passes: %v, %v", got, err)
	}
}
