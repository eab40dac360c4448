package graphdb

import (
	"net/http"
	"sync/atomic"

	"github.com/icholy/digest"
)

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
