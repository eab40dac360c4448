// Package webhook posts events to a URL, signed as the Standard Webhooks specification has it.
package webhook

import (
	"bytes"
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"
)

const (
	// secretMark begins a secret whose key is the rest, in base64. Any other secret is its own key.
	secretMark = "whsec_"
	patience   = 10 * time.Second
)

// Hook is one receiver.
type Hook struct {
	url    string
	key    []byte
	client *http.Client
}

// NewSecret returns a random one.
func NewSecret() string { return secretMark + base64.StdEncoding.EncodeToString([]byte(rand.Text())) }

// New checks an address and a secret.
func New(address, secret string) (*Hook, error) {
	if parsed, err := url.Parse(address); err != nil || parsed.Host == "" || parsed.Scheme != "http" && parsed.Scheme != "https" {
		return nil, errors.New("a webhook's URL begins with http:// or https://")
	}
	key := []byte(secret)
	if encoded, isMarked := strings.CutPrefix(secret, secretMark); isMarked {
		var err error
		if key, err = base64.StdEncoding.DecodeString(encoded); err != nil {
			return nil, fmt.Errorf("a secret that begins with %s goes on in base64", secretMark)
		}
	}
	if len(key) == 0 {
		return nil, errors.New("a webhook's secret is empty")
	}
	return &Hook{address, key, &http.Client{
		Timeout: patience, Transport: &http.Transport{Proxy: http.ProxyFromEnvironment, DisableKeepAlives: true},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}, nil
}

// Post sends an event, which has the same id however often that is. Its error does not quote the URL, which may be a secret too.
func (h *Hook) Post(ctx context.Context, id string, body []byte) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, h.url, bytes.NewReader(body))
	if err != nil {
		return errors.Unwrap(err)
	}
	now, signature := strconv.FormatInt(time.Now().Unix(), 10), hmac.New(sha256.New, h.key)
	fmt.Fprintf(signature, "%s.%s.%s", id, now, body)
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Webhook-Id", id)
	request.Header.Set("Webhook-Timestamp", now)
	request.Header.Set("Webhook-Signature", "v1,"+base64.StdEncoding.EncodeToString(signature.Sum(nil)))
	response, err := h.client.Do(request)
	if err != nil {
		return errors.Unwrap(err)
	}
	defer response.Body.Close()
	if response.StatusCode/100 != 2 {
		return fmt.Errorf("it answered %d", response.StatusCode)
	}
	return nil
}
