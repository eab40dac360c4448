package protocol

import (
	"math/rand/v2"
	"slices"
	"strings"
)

// NewInstance returns a number that tells one running server from every other.
func NewInstance() Instance { return Instance(rand.Uint64() | 1) }

// Capability names something that a server does, and that one of an earlier release does not.
type Capability string

// OneState is that of a server which reads one state of its data for all the batches of a query.
const OneState Capability = "one-state"

// InTime is that of a server which keeps a walk to time.
const InTime Capability = "in-time"

// PushedLists is that of a server which renews its copy of a list of names when it is told to.
const PushedLists Capability = "pushed-lists"

// Roles is that of a server which answers the questions of a partner that has a role.
const Roles Capability = "roles"

// Cases is that of a server which takes the notices and replies of cases.
const Cases Capability = "cases"

// Capabilities is a list of them, parted by commas.
type Capabilities string

// OwnCapabilities are those of this release.
const OwnCapabilities = Capabilities(OneState + "," + InTime + "," + PushedLists + "," + Roles + "," + Cases)

// Has reports whether the list names one.
func (c Capabilities) Has(wanted Capability) bool {
	return slices.ContainsFunc(strings.Split(string(c), ","), func(name string) bool { return Capability(strings.TrimSpace(name)) == wanted })
}
