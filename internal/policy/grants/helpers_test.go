package grants_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"go.uber.org/goleak"

	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/testkit/nettest"
	"pets/internal/testkit/sketch"
	"pets/internal/wire"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// The token of each caller is its name, and staff may read on every server.
const (
	asStaff = "token=staff"
	buyer   = "buyer"
)

// callers gives each caller of one server the rest of its entry, such as "rights: [read]".
type callers map[string]string

func (c callers) policy(t testing.TB) *access.Policy {
	t.Helper()
	text := fmt.Sprintf("callers:\n- {name: staff, hash: %q, rights: [read]}\n", access.Hash("staff"))
	for name, rest := range c {
		text += fmt.Sprintf("- {name: %s, hash: %q, %s}\n", name, access.Hash(name), rest)
	}
	policy, err := access.Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return policy
}

// grant spells one with a single query to begin from.
func grant(from, steps string, more ...string) string {
	return fmt.Sprintf("grant: {from: [%q], steps: [%s], %s}", from, steps, strings.Join(more, ", "))
}

const (
	nothing      = "grant: {from: []}"
	onlyVerdicts = "answers: verdicts"
)

// admitting gives each server its callers, and has it show its name to the others.
func admitting(t testing.TB, files map[string]callers, options nettest.Options) nettest.Options {
	also := options.Configure
	options.Configure = func(name string, server *node.Config, peers *wire.NetworkConfig) {
		server.Access = files[name].policy(t)
		for i := range server.Partners.List {
			server.Partners.List[i].Token = name
		}
		for peer := range peers.Peers {
			peers.Tokens[peer] = name
		}
		if also != nil {
			also(name, server, peers)
		}
	}
	return options
}

func sketched(texts map[string]string) nettest.Data {
	data := nettest.Data{}
	for name, text := range texts {
		data[name] = sketch.Triples(text)
	}
	return data
}

// tied joins each pair, such as "a-b".
func tied(pairs ...string) nettest.Ties {
	ties := nettest.Ties{}
	for _, pair := range pairs {
		a, b, _ := strings.Cut(pair, "-")
		ties.Join(a, b)
	}
	return ties
}

// want holds an answer to its matches, and to errors such as "denied b".
func want(t *testing.T, answer nettest.Answer, matches string, errors ...string) {
	t.Helper()
	nettest.Same(t, "matches", answer.Matches, strings.Fields(matches))
	var got []string
	for _, problem := range answer.Errors {
		got = append(got, string(problem.Kind)+" "+problem.Server)
	}
	slices.Sort(got)
	if nettest.Same(t, "errors", slices.Compact(got), errors); t.Failed() {
		t.Fatalf("errors %v, warnings %q", answer.Errors, answer.Warnings)
	}
}

func warns(answer nettest.Answer, fragment string) bool {
	return slices.ContainsFunc(answer.Warnings, func(warning string) bool { return strings.Contains(warning, fragment) })
}

func get(t testing.TB, server *nettest.Server, target, token string) (status int, body string) {
	t.Helper()
	response, body := server.Do(t, "GET", target, "", "Authorization: Bearer "+token)
	return response.StatusCode, body
}

func verdict(t *testing.T, server *nettest.Server, query, token string) string {
	t.Helper()
	_, body := server.Query(t, query, "format=verdict", "token="+token)
	return strings.TrimSpace(body)
}
