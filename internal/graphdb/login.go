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
	challenged := &digest.Transport{Username: c.user, Password: c.password, Probe: true, Transport: signedOnly{pool}}
	return &login{Transport: pool, credentials: c, digest: challenged}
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
	if err == nil && (response.StatusCode == http.StatusUnauthorized || isSigned(response.Request)) {
		l.wantsDigest.Store(response.StatusCode != http.StatusUnauthorized)
	}
	return response, err
}

// signedOnly lies below Digest, whose first request has no credentials and no
// body. It lets that one bring only a challenge: an endpoint that serves anonymous
// callers too would answer from their smaller view.
type signedOnly struct{ http.RoundTripper }

func (s signedOnly) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := s.RoundTripper.RoundTrip(request)
	if err == nil && !isSigned(request) && response.StatusCode != http.StatusUnauthorized && !isBusy(response.StatusCode) {
		response.Body.Close()
		response.StatusCode, response.Body = http.StatusUnauthorized, http.NoBody
	}
	return response, err
}

func isSigned(request *http.Request) bool { return request.Header.Get("Authorization") != "" }

// mayWantDigest allows for Virtuoso, which answers Basic with no challenge at all.
func mayWantDigest(response *http.Response) bool {
	challenge := response.Header.Get("WWW-Authenticate")
	return response.StatusCode == http.StatusUnauthorized && (challenge == "" || digest.IsDigest(challenge))
}
