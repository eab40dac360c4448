package main

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"pets/internal/api"
	"pets/internal/wire/joining"
)

func TestEitherFirmMayTakeNoConnections(t *testing.T) {
	for name, flags := range map[string][2][]string{
		"over HTTP":                        {},
		"the joiner takes no connections":  {{"--tls", "self"}, {"--url", "none"}},
		"the inviter takes no connections": {{"--url", "none"}, {"--tls", "self"}},
	} {
		t.Run(name, func(t *testing.T) {
			harbor, nutco := newHome(t, "harbor", flags[0]...).start(), newHome(t, "nutco", flags[1]...).start()
			code := harbor.does("invite", "nutco", "--as", "supplier", "--party", "Nutco", "--party", "0042", "--shows", "chain")
			if told := nutco.does("join", code, "--dry-run"); !strings.Contains(told, "invites you as its supplier") || !strings.Contains(told, "who received that") || strings.Contains(nutco.file(homeAccessFile), "harbor") {
				t.Errorf("a dry run says\n%s", told)
			}
			nutco.refuses("needs a party", "join", code)
			harbor.restart()
			if answer := nutco.does("join", code[:70]+"\r\n  "+code[70:], "--party", "Harbor"); joining.IsAnswer(answer) {
				harbor.does("join", answer)
				harbor.refuses("works only once", "join", answer)
			} else if strings.Contains(name, "inviter") {
				t.Fatalf("no answer, but %s", answer)
			}
			harbor.awaitPartner("nutco", "linked")
			nutco.awaitPartner("harbor", "linked")
			for f, want := range map[*site]string{
				harbor: `role: supplier party: [Nutco, "0042"] shows: chain base: https://nutco.example/`, nutco: "role: customer party: [Harbor] shows: own base: https://harbor.example/",
			} {
				if !strings.Contains(strings.Join(strings.Fields(f.file(homeAccessFile)), " "), want) || !strings.Contains(f.file(homeAuditFile), `"text":"join `) {
					t.Errorf("%s%s", f.file(homeAccessFile), f.file(homeAuditFile))
				}
			}
			if both := harbor.file(homeAccessFile) + nutco.file(homeAccessFile); strings.Count(both, "https://127") != strings.Count(both, "pin: sha256:") {
				t.Errorf("an address has no pin:\n%s", both)
			}
			harbor.restart().awaitPartner("nutco", "linked")
			if got := harbor.does("partners", "set", "nutco", "--as", "both", "--shows", "own"); !strings.Contains(got, `supplier and customer, known as ["Nutco" "0042"]`) {
				t.Error(got)
			}
			harbor.does("partners", "remove", "nutco")
			nutco.await(t, "a partner is not linked.*(link broke|does not know the token)")
			if strings.Contains(harbor.file(homeAccessFile)+harbor.does("partners"), "nutco") {
				t.Errorf("it is still there:\n%s", harbor.file(homeAccessFile))
			}
		})
	}
}

func altered(t *testing.T, code string, change func(*joining.Invitation)) string {
	invitation, err := joining.ReadInvitation(code)
	if err != nil {
		t.Fatal(err)
	}
	change(&invitation)
	return invitation.Code()
}

func TestABadCodeIsRefused(t *testing.T) {
	harbor, nutco, rival := newHome(t, "harbor", "--tls", "self").start(), newHome(t, "nutco").start(), newHome(t, "rival", "--tls", "self").start()
	invite := func(name string) string { return harbor.does("invite", name, "--as", "supplier") }
	replaced, withdrawn, code := invite("nutco"), invite("gone"), invite("nutco")
	harbor.does("partners", "remove", "gone")
	for wrong, because := range map[string]string{
		"hello": "is no code", code[:len(code)-1]: "cut or altered", code + "A": "cut or altered", strings.Replace(code, "eyJ", "eyK", 1): "cut or altered",
		replaced: "a newer one", withdrawn: "withdrawn",
		altered(t, code, func(i *joining.Invitation) { i.As = "both" }):                          "no such invitation",
		altered(t, code, func(i *joining.Invitation) { i.Expires = i.Expires.AddDate(1, 0, 0) }): "no such invitation",
		altered(t, code, func(i *joining.Invitation) { i.Expires = time.Unix(0, 0) }):            "expired on",
		altered(t, code, func(i *joining.Invitation) { i.From.URL = rival.url }):                 "another key",
		altered(t, code, func(i *joining.Invitation) { i.From.Base = "https://nutco.example/" }): "a base and a url of its own",
		altered(t, code, func(i *joining.Invitation) { i.From.Name = "admin" }):                  "already the name",
	} {
		nutco.refuses(because, "join", wrong, "--party", "Harbor")
	}
	harbor.refuses("this server's own", "join", code, "--party", "Harbor")
	if text := harbor.file(homeAccessFile) + nutco.file(homeAccessFile) + rival.file(homeAuditFile); text != firstAccessFile+firstAccessFile {
		t.Fatalf("something was changed or sent:\n%s", text)
	}
	harbor.stop()
	nutco.refuses("--by-hand", "join", code, "--party", "Harbor")
	harbor.restart()
	nutco.does("join", code, "--party", "Harbor")
	nutco.refuses("works only once", "join", code, "--party", "Harbor")
	rival.refuses("works only once", "join", code, "--party", "Harbor")
	harbor.refuses("already the name", "invite", "nutco", "--as", "customer")
	nutco.awaitPartner("harbor", "linked")

	harbor.does("partners", "remove", "nutco")
	nutco.does("partners", "remove", "harbor")
	nutco.refuses("works only once", "join", code, "--party", "Harbor")
}

func TestAPartnerWithAnotherKeyIsNotDialled(t *testing.T) {
	harbor, nutco := newHome(t, "harbor", "--tls", "self").start(), newHome(t, "nutco", "--url", "none").start()
	nutco.does("join", harbor.does("invite", "nutco", "--as", "supplier"), "--party", "Harbor")
	nutco.awaitPartner("harbor", "linked")
	if err := os.Remove(filepath.Join(harbor.home, certificateFile)); err != nil {
		t.Fatal(err)
	}
	harbor.restart()
	nutco.await(t, "a partner is not linked.*another key")
	harbor.awaitPartner("nutco", "down")
	lonely := newHome(t, "lonely", "--url", "none").start()
	lonely.refuses("neither server takes connections", "join", nutco.does("invite", "lonely", "--as", "both"), "--party", "Nutco")
}

func TestAnotherSitesPageChangesNothing(t *testing.T) {
	f := newHome(t, "harbor").start()
	token := tokenIn(f.does("link"))
	for header, want := range map[string]int{"Origin: https://other.example": 403, "Sec-Fetch-Site: cross-site": 403, "Sec-Fetch-Site: same-site": 403, "Authorization: ": 401, "Sec-Fetch-Site: same-origin": 200} {
		request, _ := http.NewRequestWithContext(t.Context(), http.MethodPost, f.url+api.RouteInvitations, strings.NewReader(`{"name": "a", "role": "both"}`))
		name, value, _ := strings.Cut(header, ": ")
		request.Header.Set("Authorization", "Bearer "+token)
		request.Header.Set(name, value)
		request.Close = true
		response, err := http.DefaultClient.Do(request)
		if err != nil || response.Body.Close() != nil || response.StatusCode != want {
			t.Errorf("%s: %v, %v", header, response, err)
		}
	}
}

func TestOnlyAnAdministratorsBackupHasTheSecrets(t *testing.T) {
	f := newHome(t, "harbor").start()
	code, auditor := f.does("invite", "nutco", "--as", "supplier"), tokenIn(f.does("people", "add", "auditor", "--rights", "read,private"))
	for token, want := range map[string]bool{auditor: false, tokenIn(f.does("link")): true} {
		copied, restored := filepath.Join(t.TempDir(), "copy"), newHome(t, "restored").start()
		f.does("backup", copied, "--token", token)
		restored.does("load", copied)
		if _, _, stderr := pets(t, "join", code, "--dry-run", "--home", restored.home); strings.Contains(stderr, "this server's own") != want {
			t.Errorf("it has the invitation: %v, and says %s", want, stderr)
		}
	}
}
