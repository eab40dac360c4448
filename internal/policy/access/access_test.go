package access

import (
	"errors"
	"strings"
	"testing"
)

func TestAFileAdmitsTheTokenOfItsEntry(t *testing.T) {
	token := NewToken()
	entry, err := Entry("odd: name", token, []string{"private", "write"})
	if err != nil || strings.Contains(entry, token) {
		t.Fatalf("%v:\n%s", err, entry)
	}
	policy, err := Parse([]byte("anonymous: [read]\n" + entry))
	if err != nil {
		t.Fatal(err)
	}
	if caller, _ := policy.Identify(token); caller != (Caller{Name: "odd: name", Rights: Read | Private | Write}) {
		t.Errorf("got %+v", caller)
	}
	if caller, _ := policy.Identify(""); caller != (Caller{Rights: Read}) {
		t.Errorf("anonymous: got %+v", caller)
	}
	if _, err := policy.Identify(Hash(token)); !errors.Is(err, ErrUnknownToken) {
		t.Errorf("the hash passed as a token: %v", err)
	}
}

func TestBadFiles(t *testing.T) {
	hash := Hash("x")
	for text, message := range map[string]string{
		"":                                    "empty",
		"# caf\xe9 owners":                    "not UTF-8",
		"anonymus: [read]":                    "line 1: field anonymus is unknown; a file has anonymous and callers",
		"anonymous: [root]":                   `no right "root"`,
		"callers: [{hash: " + hash + "}]":     "no name",
		"callers: [{name: b, hash: pets_AB}]": "caller 1 (b): its hash must be",
		"callers: [{name: b, hash: " + hash + ", rights: [all]}]":                 `no right "all"`,
		"callers: [{name: a, hash: " + hash + "}, {name: b, hash: " + hash + "}]": "the same token as a",
	} {
		if _, err := Parse([]byte(text)); err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("%q: got %v, want %q", text, err, message)
		}
	}
}
