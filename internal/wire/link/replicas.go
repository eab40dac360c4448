package link

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"pets/internal/walk/protocol"
)

const (
	// replicaHeader marks the side that is one of several replicas. With the value unlinked, those cannot dial the other side.
	replicaHeader, unlinked = "Pets-Replica", "unlinked"
	// linkedHeader lists the instances with which the side that dials has a link.
	linkedHeader = "Pets-Linked"
)

// Option adds to what one side says of itself.
type Option func(http.Header)

// AsReplica says nothing for a server that is none.
func AsReplica(isReplica, canDial bool) Option {
	return func(header http.Header) {
		if isReplica && canDial {
			header.Set(replicaHeader, "1")
		} else if isReplica {
			header.Set(replicaHeader, unlinked)
		}
	}
}

// Beside asks for a link only if the other side is none of some.
func Beside(links []*Link) Option {
	return func(header http.Header) {
		var instances []string
		for _, l := range links {
			instances = append(instances, spell(l.Instance))
		}
		header.Set(linkedHeader, strings.Join(instances, ","))
	}
}

func spell(instance protocol.Instance) string { return fmt.Sprintf("%x", uint64(instance)) }

// IsForAnother reports whether a request wants a link with any replica but this one.
func IsForAnother(r *http.Request, self protocol.Instance) bool {
	return slices.Contains(strings.Split(r.Header.Get(linkedHeader), ","), spell(self))
}
