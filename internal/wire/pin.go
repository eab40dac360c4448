package wire

import (
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"regexp"
)

// Pin names the key of a server's certificate. It stands in place of a CA, a host name and an expiry.
type Pin string

// ErrOtherKey refuses a server before anything is sent to it.
var ErrOtherKey = errors.New("it has another key than the one that is pinned")

var pinForm = regexp.MustCompile(`^sha256:[0-9a-f]{64}$`)

// PinOf returns the pin of a certificate.
func PinOf(certificate *x509.Certificate) Pin {
	return Pin(fmt.Sprintf("sha256:%x", sha256.Sum256(certificate.RawSubjectPublicKeyInfo)))
}

// Check reports why a pin cannot guard an address. An empty one guards none.
func (p Pin) Check(address string) error {
	switch base, err := ParseAddress(address); {
	case p == "":
		return nil
	case !pinForm.MatchString(string(p)):
		return errors.New(`a pin is "sha256:" and 64 hex digits`)
	case err != nil || base.Scheme != "https":
		return errors.New("a pin needs an https URL")
	default:
		return nil
	}
}

// TLS returns a setting that trusts this key and no other.
func (p Pin) TLS() *tls.Config {
	return &tls.Config{InsecureSkipVerify: true, VerifyConnection: func(state tls.ConnectionState) error {
		if len(state.PeerCertificates) == 0 || PinOf(state.PeerCertificates[0]) != p {
			return ErrOtherKey
		}
		return nil
	}}
}
