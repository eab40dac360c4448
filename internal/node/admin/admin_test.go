package admin_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"pets/internal/node"
	"pets/internal/node/admin"
	"pets/internal/policy/access"
	"pets/internal/source"
	"pets/internal/source/memory"
	"pets/internal/testkit/nettest"
	"pets/internal/web"
	"pets/internal/wire"
	"pets/internal/wire/joining"
	"pets/internal/wire/partners"
)

// server is one of a firm. Those that are given the same records are replicas.
type server struct {
	*admin.Admin
	daysLater    atomic.Int64
	losesReceipt atomic.Bool
}

func start(t *testing.T, name string, records source.Records) *server {
	path := filepath.Join(t.TempDir(), "access.yaml")
	if err := os.WriteFile(path, fmt.Appendf(nil, "callers: [{name: written, hash: %q}]", access.Hash("written")), 0o600); err != nil {
		t.Fatal(err)
	}
	network, _ := wire.NewNetwork(wire.NetworkConfig{})
	n := node.New(node.Config{Data: memory.New(nil, nil), Partners: partners.Config{Network: network}})
	n.Records = records
	s := &server{Admin: &admin.Admin{Node: n, File: admin.NewFile(path), Record: admin.Record{Records: records}, IsShared: true}}
	handler := web.NewWithAdmin(s.Admin)
	listening := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == joining.Route && s.losesReceipt.Swap(false) {
			handler.ServeHTTP(httptest.NewRecorder(), r)
			panic(http.ErrAbortHandler)
		}
		handler.ServeHTTP(w, r)
	}))
	s.Self = func() joining.Firm {
		return joining.Firm{Name: name, URL: listening.URL, Base: "https://" + name + ".example/"}
	}
	s.Now = func() time.Time { return time.Now().AddDate(0, 0, int(s.daysLater.Load())) }
	var applying sync.Mutex
	s.Apply = func(ctx context.Context) error {
		applying.Lock()
		defer applying.Unlock()
		policy, err := admin.ReadPolicy(ctx, s.File, s.Record)
		if err != nil {
			return err
		}
		var list []partners.Entry
		for _, p := range policy.Partners {
			list = append(list, partners.Entry{Name: p.Name, URL: p.URL, Token: p.Token})
		}
		return n.SetAccess(ctx, policy, list)
	}
	var watching sync.WaitGroup
	watching.Go(func() { s.Record.Watch(t.Context(), s.Apply, slog.New(slog.DiscardHandler)) })
	t.Cleanup(func() { watching.Wait(); n.Close(); listening.Close(); network.Close() })
	return s
}

func (s *server) invite(t *testing.T, name string) string {
	invitation, err := s.Invite(t.Context(), admin.Terms{Name: name, Role: "supplier"})
	if err != nil {
		t.Fatal(err)
	}
	return invitation.Code
}

func (s *server) join(code string, byHand bool) (answer string, refused admin.Code) {
	joined, err := s.Join(context.Background(), admin.Join{Code: code, Terms: admin.Terms{Party: []string{"H"}}, ByHand: byHand})
	return joined.Answer, codeOf(err)
}

func (s *server) accept(answer string) admin.Code {
	_, _, err := s.Accept(context.Background(), answer)
	return codeOf(err)
}

func codeOf(err error) admin.Code {
	if refusal, is := errors.AsType[*admin.Refusal](err); is {
		return refusal.Code
	} else if err != nil {
		return admin.Code(err.Error())
	}
	return ""
}

func TestTheInviterSaysWhenACodeExpires(t *testing.T) {
	for days, want := range map[int64]admin.Code{6: "", 7: admin.Expired} {
		harbor, nutco := start(t, "harbor", memory.NewRecords()), start(t, "nutco", memory.NewRecords())
		code := harbor.invite(t, "nutco")
		harbor.daysLater.Store(days)
		if _, got := nutco.join(code, false); got != want || harbor.Node.Partners.Lists("nutco") != (want == "") || nutco.Node.Partners.Lists("harbor") != (want == "") {
			t.Errorf("after %d days: %q", days, got)
		}
	}
}

func TestJoiningAgainAfterALostReceipt(t *testing.T) {
	harbor, nutco := start(t, "harbor", memory.NewRecords()), start(t, "nutco", memory.NewRecords())
	code := harbor.invite(t, "nutco")
	harbor.losesReceipt.Store(true)
	for _, want := range []admin.Code{admin.Unreachable, "", admin.Used} {
		if _, got := nutco.join(code, false); got != want {
			t.Fatalf("got %q, want %q", got, want)
		}
	}
	nettest.Eventually(t, "they are linked", func() bool { return nutco.Node.Partners.Statuses(false)[0].State == partners.Linked })
}

func TestAnAlteredAnswerIsRefused(t *testing.T) {
	harbor, nutco := start(t, "harbor", memory.NewRecords()), start(t, "nutco", memory.NewRecords())
	code, _ := nutco.join(harbor.invite(t, "nutco"), true)
	for i, change := range []func(*joining.Answer){
		func(a *joining.Answer) { a.From.URL = harbor.Self().URL + "/other" }, func(a *joining.Answer) { a.From.Base += "x/" }, func(a *joining.Answer) { a.Shows = "chain" },
		func(a *joining.Answer) { a.Key = joining.NewSecret().Public() }, func(a *joining.Answer) { a.Key = make([]byte, 32) }, func(a *joining.Answer) { a.Proof = nil },
	} {
		answer, _ := joining.ReadAnswer(code)
		if change(&answer); harbor.accept(answer.Code()) != admin.Altered {
			t.Errorf("change %d: %q", i, harbor.accept(answer.Code()))
		}
	}
	if got := nutco.accept(code); got != admin.Unknown {
		t.Errorf("at another server: %q", got)
	}
	if got := harbor.accept(code); got != "" {
		t.Errorf("the true one: %q", got)
	}
	if err := harbor.RemovePartner(t.Context(), "nutco"); err != nil || harbor.accept(code) != admin.Used {
		t.Errorf("after the end: %v, %q", err, harbor.accept(code))
	}
}

func TestACodeTellsNothingOfOtherPartners(t *testing.T) {
	harbor, nutco, twin := start(t, "harbor", memory.NewRecords()), start(t, "nutco", memory.NewRecords()), start(t, "nutco", memory.NewRecords())
	nutco.join(harbor.invite(t, "rival"), false)
	code := harbor.invite(t, "twin")
	_, err := twin.Join(t.Context(), admin.Join{Code: code, Terms: admin.Terms{Party: []string{"H"}}})
	if codeOf(err) != admin.Taken || strings.Contains(err.Error(), "rival") {
		t.Errorf("with a partner's namespace: %v", err)
	}
	if _, got := start(t, "third", memory.NewRecords()).join(code, false); got != admin.Used {
		t.Errorf("a second try: %q", got)
	}
}

func TestWhatOneReplicaChangesHoldsAtAll(t *testing.T) {
	shared := memory.NewRecords()
	replicas := []*server{start(t, "harbor", shared), start(t, "harbor", shared), start(t, "harbor", shared)}
	atAll := func(what string, holds func(*node.Node) bool) {
		for _, replica := range replicas {
			nettest.Eventually(t, what, func() bool { return holds(replica.Node) })
		}
	}
	code := replicas[0].invite(t, "nutco")
	var racing sync.WaitGroup
	var taken atomic.Int64
	tokens := make([]string, len(replicas))
	for i, replica := range replicas {
		answer, _ := start(t, fmt.Sprint("firm", i), memory.NewRecords()).join(code, true)
		racing.Go(func() {
			if tokens[i], _ = replica.AddPerson(t.Context(), admin.Person{Name: fmt.Sprint("person ", i), Rights: []string{"read"}}); replica.accept(answer) == "" {
				taken.Add(1)
			}
		})
	}
	if racing.Wait(); taken.Load() != 1 {
		t.Fatalf("%d answers to one code were taken", taken.Load())
	}
	for _, token := range tokens {
		atAll("a person is known", func(n *node.Node) bool { caller, _ := n.Identify(token); return caller.May(access.Read) })
	}
	if err := errors.Join(replicas[1].ChangePartner(t.Context(), admin.Terms{Name: "nutco", Shows: "chain"}), replicas[2].RemovePerson(t.Context(), "person 0")); err != nil {
		t.Fatal(err)
	}
	atAll("both changes hold", func(n *node.Node) bool {
		_, err := n.Identify(tokens[0])
		return err != nil && n.Guard.Access().RoleOf("nutco").ShowsChain
	})
	if got := codeOf(replicas[0].RemovePerson(t.Context(), "written")); got != admin.Fixed {
		t.Errorf("a change to one replica's file: %q", got)
	}
}
