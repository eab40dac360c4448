package plaintext_test

import (
	"strings"
	"testing"

	"pets/internal/base/plaintext"
)

func TestLines(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{plaintext.Count(0, "lot"), "0 lots"},
		{plaintext.Count(1, "lot"), "1 lot"},
		{plaintext.Fold(" a \r\n\tb "), "a b"},
		{plaintext.Clip("木木木", 3), "木木木"},
		{plaintext.Clip("木木木", 2), "木木…"},
		{plaintext.OneLine("a\nb\x1b\u0085\u2028\u202ec"), "a b    c"},
		{plaintext.OneLine("5\u00a0kg\u200d"), "5\u00a0kg\u200d"},
		{plaintext.Printable("a\x1b\u200db"), "a  b"},
		{plaintext.Printable(strings.Repeat("é", 301)), strings.Repeat("é", 300) + "…"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}
