package webhook_test

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"pets/internal/wire/webhook"
)

func TestAnEventIsSignedAndOnlyASuccessTakesIt(t *testing.T) {
	receiver := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		signature := hmac.New(sha256.New, []byte("key"))
		signature.Write([]byte(r.Header.Get("webhook-id") + "." + r.Header.Get("webhook-timestamp") + "." + string(body)))
		switch {
		case r.URL.Path == "/moved":
			http.Redirect(w, r, "/", http.StatusTemporaryRedirect)
		case r.Header.Get("webhook-signature") != "v1,"+base64.StdEncoding.EncodeToString(signature.Sum(nil)) || r.Header.Get("webhook-id") != "7":
			w.WriteHeader(http.StatusUnauthorized)
		}
	}))
	defer receiver.Close()
	for _, c := range []struct {
		path, secret string
		isTaken      bool
	}{{"/", "key", true}, {"/", "whsec_a2V5", true}, {"/", "other", false}, {"/moved", "key", false}} {
		hook, err := webhook.New(receiver.URL+c.path, c.secret)
		if err != nil {
			t.Fatal(err)
		}
		if err := hook.Post(t.Context(), "7", []byte(`{"type":"reply"}`)); (err == nil) != c.isTaken {
			t.Errorf("%v: %v", c, err)
		}
	}
	hook, _ := webhook.New(receiver.URL+"/hidden", webhook.NewSecret())
	receiver.Close()
	if err := hook.Post(t.Context(), "7", nil); err == nil || strings.Contains(err.Error(), "hidden") {
		t.Errorf("a receiver that is down gives %v", err)
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	for _, c := range [][2]string{{"hooks.example", "key"}, {"ftp://hooks.example", "key"}, {"https://hooks.example", ""}, {"https://hooks.example", "whsec_?"}} {
		if _, err := webhook.New(c[0], c[1]); err == nil {
			t.Errorf("%q is taken", c)
		}
	}
}
