package flush_test

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"

	"pets/internal/base/flush"
)

func TestALineArrivesWithoutAFlush(t *testing.T) {
	reader, writer := io.Pipe()
	out := flush.NewWriter(writer)
	defer out.Close()
	if _, err := out.Write([]byte("line\n")); err != nil {
		t.Fatal(err)
	}
	got := make([]byte, 5)
	if _, err := io.ReadFull(reader, got); err != nil || string(got) != "line\n" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestPiecesOfAnySizeKeepTheirOrder(t *testing.T) {
	var got, want bytes.Buffer
	out := flush.NewWriter(&got)
	for i, size := range []int{1, 70_000, 0, 40_000, 40_000, 200_000, 3} {
		if _, err := io.WriteString(io.MultiWriter(out, &want), strings.Repeat(string(rune('a'+i)), size)); err != nil {
			t.Fatal(err)
		}
	}
	if err := out.Close(); err != nil || !bytes.Equal(got.Bytes(), want.Bytes()) {
		t.Errorf("%d of %d bytes, %v", got.Len(), want.Len(), err)
	}
}

func TestAFailureIsReported(t *testing.T) {
	reader, writer := io.Pipe()
	gone := errors.New("the reader has gone")
	reader.CloseWithError(gone)
	out := flush.NewWriter(writer)
	if _, err := out.Write([]byte("line\n")); err != nil {
		t.Fatal(err)
	}
	if err := out.Close(); !errors.Is(err, gone) {
		t.Errorf("got %v", err)
	}
}
