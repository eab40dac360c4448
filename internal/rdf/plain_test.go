package rdf

import "testing"

func TestPlainTextHasNoOddByteAtAnyPlace(t *testing.T) {
	for value := range 256 {
		for at := range 19 {
			text := []byte("<x: ~abcdefghijk!#]")
			text[at] = byte(value)
			if want := value >= ' ' && value < 0x7F && value != '"' && value != '\\'; IsPlainText(string(text)) != want {
				t.Errorf("%q is plain: want %v", text, want)
			}
		}
	}
}
