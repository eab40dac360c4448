// Package access decides what a caller may do, from the token that it shows.
package access

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
)

// Rights is a set of things that a caller may do.
type Rights uint8

// The rights.
const (
	Read    Rights = 1 << iota // run queries
	Private                    // see what is marked private
	Write                      // add and remove triples
	Capture                    // add to the feed of its own name
	Admin                      // change partners, people and feeds
	Cases                      // open, read and answer cases
)

var rightNames = []string{"read", "private", "write", "capture", "admin", "cases"}

// ParseRights reads the names of rights.
func ParseRights(names []string) (rights Rights, err error) {
	for _, name := range names {
		bit := slices.Index(rightNames, name)
		if bit < 0 {
			return 0, fmt.Errorf("there is no right %q; the rights are %s", name, strings.Join(rightNames, ", "))
		}
		rights |= 1 << bit
	}
	return rights, nil
}

func (r Rights) String() string { return strings.Join(r.Names(), ", ") }

// Names undoes ParseRights.
func (r Rights) Names() []string {
	names := []string{}
	for bit, name := range rightNames {
		if r&(1<<bit) != 0 {
			names = append(names, name)
		}
	}
	return names
}

// Caller is who sent a request. An anonymous one has no name.
type Caller struct {
	Name   string
	Rights Rights
	// Grant is what it may see without the right read.
	Grant *Grant
}

// IsUnderGrant reports whether the caller sees only the view of its grant.
func (c Caller) IsUnderGrant() bool { return c.Grant != nil && !c.May(Read) }

// IsUnderRole reports whether that grant is a partner's role.
func (c Caller) IsUnderRole() bool { return c.IsUnderGrant() && c.Grant.Role != nil }

// MayAsk reports whether the caller may see anything.
func (c Caller) MayAsk() bool { return c.May(Read) || c.Grant != nil && !c.Grant.HasExpired() }

// Lacking says that the caller has not got a right.
func (c Caller) Lacking(right Rights) string {
	if right == Read && c.Grant != nil {
		return fmt.Sprintf("the grant of %s expired at %s", c.Name, c.Grant.Until.UTC().Format(time.RFC3339))
	}
	return fmt.Sprintf("%s lacks the right %s", cmp.Or(c.Name, "a caller without a token"), right)
}

// May reports whether the caller has all of some rights.
func (c Caller) May(rights Rights) bool { return c.Rights&rights == rights }

// ErrUnknownToken refuses a token that is not in the access file.
var ErrUnknownToken = errors.New("this server does not know the token")

// Policy maps tokens to callers. It holds only their hashes.
type Policy struct {
	Anonymous Rights
	Callers   map[string]Caller // by the hash of the token; nil ignores tokens
	Partners  []Partner
	// Warnings are about what the file allows but is unlikely to mean.
	Warnings []string
}

// Identify returns the caller behind a token, which may be empty. A known caller
// may do at least what an anonymous one may.
func (p *Policy) Identify(token string) (Caller, error) {
	if token == "" || p.Callers == nil {
		return Caller{Rights: p.Anonymous}, nil
	}
	caller, known := p.Callers[Hash(token)]
	if !known {
		return Caller{}, ErrUnknownToken
	}
	caller.Rights |= p.Anonymous
	return caller, nil
}

// Named returns the caller of a name, which is how a partner that shows no token
// is known. One that the file lacks has the anonymous rights.
func (p *Policy) Named(name string) Caller {
	named := Caller{Name: name, Rights: p.Anonymous}
	for _, caller := range p.Callers {
		if caller.Name == name {
			named.Rights, named.Grant = named.Rights|caller.Rights, cmp.Or(named.Grant, caller.Grant)
		}
	}
	return named
}

// TokenPrefix begins every token that NewToken makes.
const TokenPrefix = "pets_"

// NewToken returns a random token.
func NewToken() string { return TokenPrefix + rand.Text() }

const hashMark = "sha256:"

// Hash returns what an access file keeps of a token. A token is random, so a
// fast hash is enough.
func Hash(token string) string {
	sum := sha256.Sum256([]byte(token))
	return hashMark + hex.EncodeToString(sum[:])
}
