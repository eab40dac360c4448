// Package joining is how two servers become partners. One makes an invitation, and the other an answer, which it
// delivers itself or has a person carry. Each has a public key, from which both sides work out their tokens:
// whoever reads both codes later learns neither.
package joining

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"strings"
	"time"

	"pets/internal/wire"
)

// The marks that codes begin with.
const (
	invitationMark = "pets-invite-"
	answerMark     = "pets-answer-"
)

// MaxCodeBytes is several times a real code.
const MaxCodeBytes = 16 << 10

const checksumBytes = 6

// The faults of a text that is given as a code.
var (
	ErrNoCode  = errors.New("that is no code: one begins with " + invitationMark + " or " + answerMark)
	ErrAltered = errors.New("the code is cut or altered: copy all of it again")
)

// Firm is what a server says of itself.
type Firm struct {
	Name string `json:"name"`
	// URL is empty if it takes no connections.
	URL string   `json:"url,omitempty"`
	Pin wire.Pin `json:"pin,omitempty"`
	// Machine is set if the URL holds only on that machine.
	Machine string `json:"machine,omitempty"`
	// Base is its namespace.
	Base string `json:"base,omitempty"`
}

// SeenFrom drops an address that is of no use on a machine.
func (f Firm) SeenFrom(machine string) Firm {
	if f.Machine != "" && f.Machine != machine {
		f.URL, f.Pin = "", ""
	}
	return f
}

// Invitation is what its code says.
type Invitation struct {
	From Firm `json:"from"`
	// To is the inviter's name for the other firm, As what that is to it, and Shows what it shows that firm.
	To      string    `json:"to"`
	As      string    `json:"as"`
	Shows   string    `json:"shows"`
	Expires time.Time `json:"expires"`
	// Machine is the inviter's, by which the other side knows whether its own address is of use.
	Machine string `json:"machine"`
	Key     []byte `json:"key"`
}

// Answer accepts an invitation.
type Answer struct {
	Invitation string `json:"invitation"` // its ID
	From       Firm   `json:"from"`
	// As is what the inviter is to the other firm, and Shows what that shows it.
	As    string `json:"as"`
	Shows string `json:"shows"`
	Key   []byte `json:"key"`
	// Proof shows that its maker had the invitation, and that nothing was changed since.
	Proof []byte `json:"proof,omitempty"`
}

// Code spells the invitation.
func (i Invitation) Code() string { return spell(invitationMark, i) }

// Code spells the answer.
func (a Answer) Code() string { return spell(answerMark, a) }

// IsAnswer tells the two kinds of code apart.
func IsAnswer(code string) bool { return strings.HasPrefix(unwrapped(code), answerMark) }

// ReadInvitation undoes Code.
func ReadInvitation(code string) (Invitation, error) { return read[Invitation](invitationMark, code) }

// ReadAnswer undoes Code.
func ReadAnswer(code string) (Answer, error) { return read[Answer](answerMark, code) }

func spell(mark string, content any) string {
	text, _ := json.Marshal(content) // it has only texts, bytes and a time that was read or is near
	return mark + base64.RawURLEncoding.EncodeToString(append(text, checksum(text)...))
}

func checksum(text []byte) []byte {
	sum := sha256.Sum256(text)
	return sum[:checksumBytes]
}

// unwrapped undoes what a mail program does to a long line.
func unwrapped(code string) string { return strings.Join(strings.Fields(code), "") }

func read[Content any](mark, code string) (content Content, err error) {
	spelt, isMarked := strings.CutPrefix(unwrapped(code), mark)
	if !isMarked {
		return content, ErrNoCode
	}
	data, err := base64.RawURLEncoding.Strict().DecodeString(spelt)
	end := len(data) - checksumBytes
	if err != nil || end < 0 || len(code) > MaxCodeBytes || !bytes.Equal(data[end:], checksum(data[:end])) || json.Unmarshal(data[:end], &content) != nil {
		return content, ErrAltered
	}
	return content, nil
}
