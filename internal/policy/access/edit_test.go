package access_test

import (
	"slices"
	"strings"
	"testing"

	"pets/internal/policy/access"
)

func TestAnEditKeepsWhatWasWrittenByHand(t *testing.T) {
	parties := []string{"007", "true", "a: b # c", "null", "[x], y", "two\nlines"}
	for _, text := range []string{
		"", "null", "{}", "{callers: [], partners: []}", "# top\nanonymous: [] # none\ncallers: [] # later\npartners: # soon\n# end\n",
		"partners:\n  # the old one\n  - &old {name: old, url: 'https://old.example', token: '@old.token'}\n  - {<<: *old, name: copy} # like it\n" +
			"callers:\n- name: old # since May\n  grant: {from: [Old/^soldTo], steps: [a]}\n",
	} {
		added, err := access.Edit([]byte(text), func(d *access.Document) error {
			d.AddCaller("1", "token", 0)
			d.AddPartner(access.Partner{Name: "1", Role: "both", Party: parties})
			return nil
		})
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		policy, _ := access.Parse(added)
		if caller, _ := policy.Identify("token"); caller.Name != "1" || !slices.Equal(policy.RoleOf("1").Parties, parties) {
			t.Errorf("%q became\n%s", text, added)
		}
		removed, err := access.Edit(added, func(d *access.Document) error { d.Remove("1"); return nil })
		for word := range strings.FieldsSeq(text) {
			if err != nil || strings.Contains(string(removed), "sha256") || strings.Contains(text, "#") && !strings.Contains(string(removed), word) {
				t.Fatalf("%q lost %s: %v\n%s", text, word, err, removed)
			}
		}
	}
}

func TestAnEditThatWouldSpoilTheFileIsRefused(t *testing.T) {
	const text = "partners:\n  - &a {name: a}\n  - {<<: *a, name: b}\ncallers: [{name: b, grant: {from: []}}]\n"
	for name, change := range map[string]func(*access.Document){
		"a role beside a grant": func(d *access.Document) { d.SetRole(access.Partner{Name: "b", Role: "both", Party: []string{"B"}}) },
		"a role with no party":  func(d *access.Document) { d.SetRole(access.Partner{Name: "a", Role: "both"}) },
		"an anchor in use":      func(d *access.Document) { d.Remove("a") },
	} {
		if changed, err := access.Edit([]byte(text), func(d *access.Document) error { change(d); return nil }); err == nil {
			t.Errorf("%s:\n%s", name, changed)
		}
	}
}
