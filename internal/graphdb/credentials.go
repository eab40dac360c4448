package graphdb

import (
	"cmp"
	"encoding/base64"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"unicode"

	"github.com/icholy/digest"
)

// credentials are what the client proves itself with.
type credentials struct {
	user, password string
	header         string // for Authorization
	secrets        *strings.Replacer
}

// shortestKey keeps parameters such as infer=false from being taken for secrets.
const shortestKey = 8

func newCredentials(config Config, inURL *url.Userinfo, address address) (credentials, error) {
	passwordInURL, _ := inURL.Password()
	c := credentials{user: cmp.Or(config.User, inURL.Username()), password: cmp.Or(config.Password, passwordInURL)}
	token := strings.TrimSpace(config.Token)
	switch {
	case token != "" && c.user != "":
		return c, errors.New("give the SPARQL endpoint a user or a token, not both")
	case c.password != "" && c.user == "":
		return c, errors.New("the SPARQL endpoint has a password but no user")
	case strings.ContainsFunc(token, unicode.IsControl):
		return c, errors.New("the SPARQL endpoint's token has a line break or another control character")
	case token != "":
		c.header = "Bearer " + token
	case c.user != "":
		token = base64.StdEncoding.EncodeToString([]byte(c.user + ":" + c.password))
		c.header = "Basic " + token
	}
	c.secrets = blankOut(append(keysIn(address), token, c.password))
	return c, nil
}

// keysIn returns the parameters of a URL that could be API keys.
func keysIn(address address) (keys []string) {
	for name, values := range address.url.Query() {
		if !strings.HasSuffix(name, "-graph-uri") {
			keys = append(keys, values...)
		}
	}
	return slices.DeleteFunc(keys, func(key string) bool { return len(key) < shortestKey })
}

func blankOut(secrets []string) *strings.Replacer {
	slices.SortFunc(secrets, func(a, b string) int { return len(b) - len(a) })
	var pairs []string
	for _, secret := range secrets {
		if secret != "" {
			pairs = append(pairs, secret, "***", url.QueryEscape(secret), "***")
		}
	}
	return strings.NewReplacer(pairs...)
}

// redact makes text from outside fit to show: an endpoint may echo a request.
func (c credentials) redact(text string) string { return c.secrets.Replace(text) }

// login is a transport that sends credentials. A password goes as Basic, or as
// Digest where only that works, as with Virtuoso.
type login struct {
	*http.Transport
	credentials credentials
	digest      *digest.Transport
	wantsDigest atomic.Bool
}

func newLogin(c credentials, pool *http.Transport) *login {
	return &login{Transport: pool, credentials: c, digest: &digest.Transport{Username: c.user, Password: c.password, Transport: pool}}
}

func (l *login) RoundTrip(request *http.Request) (*http.Response, error) {
	if l.credentials.header == "" {
		return l.Transport.RoundTrip(request)
	}
	if !l.wantsDigest.Load() {
		signed := request.Clone(request.Context())
		signed.Header.Set("Authorization", l.credentials.header)
		response, err := l.Transport.RoundTrip(signed)
		if err != nil || l.credentials.user == "" || !mayWantDigest(response) {
			return response, err
		}
		response.Body.Close()
	}
	response, err := l.digest.RoundTrip(request)
	if err == nil {
		l.wantsDigest.Store(response.StatusCode != http.StatusUnauthorized)
	}
	return response, err
}

// mayWantDigest allows for Virtuoso, which answers Basic with no challenge at all.
func mayWantDigest(response *http.Response) bool {
	challenge := response.Header.Get("WWW-Authenticate")
	return response.StatusCode == http.StatusUnauthorized && (challenge == "" || digest.IsDigest(challenge))
}
