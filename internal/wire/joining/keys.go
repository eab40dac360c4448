package joining

import (
	"crypto/ecdh"
	"crypto/hkdf"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base32"
	"encoding/hex"
)

// Secret is one side's X25519 key, for one invitation.
type Secret []byte

// NewSecret returns a random one.
func NewSecret() Secret {
	secret := make(Secret, 32)
	rand.Read(secret)
	return secret
}

// Public returns the key for a code.
func (s Secret) Public() []byte {
	key, err := ecdh.X25519().NewPrivateKey(s)
	if err != nil {
		return nil // which the other side refuses
	}
	return key.PublicKey().Bytes()
}

// ID names an invitation without giving it away. One that is altered has another.
func (i Invitation) ID() string {
	sum := sha256.Sum256([]byte("id " + i.Code()))
	return hex.EncodeToString(sum[:idBytes])
}

// Pact is what only the two servers know. It rests on both keys, and on all of the invitation.
type Pact struct{ key []byte }

// NewPact takes one side's secret, and the key in the other's code.
func NewPact(invitation Invitation, own Secret, other []byte) (Pact, error) {
	private, err := ecdh.X25519().NewPrivateKey(own)
	if err != nil {
		return Pact{}, err
	}
	public, err := ecdh.X25519().NewPublicKey(other)
	if err != nil {
		return Pact{}, ErrAltered
	}
	shared, err := private.ECDH(public)
	if err != nil {
		return Pact{}, ErrAltered
	}
	key, err := hkdf.Extract(sha256.New, shared, []byte(invitation.Code()))
	return Pact{key}, err
}

func (p Pact) derive(purpose string) []byte {
	mac := hmac.New(sha256.New, p.key)
	mac.Write([]byte(purpose))
	return mac.Sum(nil)
}

func (p Pact) text(purpose string) string {
	return base32.StdEncoding.EncodeToString(p.derive(purpose)[:20])
}

// Tokens returns the one that the inviter shows, and the one that it is shown.
func (p Pact) Tokens() (ofInviter, ofJoiner string) {
	return p.text("inviter's token"), p.text("joiner's token")
}

// Receipt is what the inviter says once it has taken the answer.
func (p Pact) Receipt() Receipt { return Receipt{p.text("receipt")} }

// Sign gives an answer its proof.
func (p Pact) Sign(answer Answer) Answer {
	answer.Proof = nil
	answer.Proof = p.derive(answer.Code())
	return answer
}

// Signed reports whether an answer is as the other side made it.
func (p Pact) Signed(answer Answer) bool { return hmac.Equal(answer.Proof, p.Sign(answer).Proof) }

// IsID reports whether a text has the form of an invitation's.
func IsID(text string) bool {
	id, err := hex.DecodeString(text)
	return err == nil && len(id) == idBytes
}

const idBytes = 16
