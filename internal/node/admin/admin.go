// Package admin is what the right admin does to a running server: it invites, joins and ends partners,
// admits people, and puts files in the watched folder.
package admin

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"time"
	"unicode"
	"unicode/utf8"

	"pets/internal/node"
	"pets/internal/node/reload"
	"pets/internal/policy/access"
	"pets/internal/wire/joining"
)

// Admin is safe for concurrent use. With only a Node, it tells how things stand and changes nothing.
type Admin struct {
	Node *node.Node
	// Self says how others reach the server, and Machine names the one that it runs on.
	Self    func() joining.Firm
	Machine string
	// PageURL is where a colleague opens the page.
	PageURL string

	// File is the access file. Record holds more entries, and takes all changes if the store IsShared.
	File, Record AccessText
	IsShared     bool
	// Apply puts both in force.
	Apply func(context.Context) error

	// Folder is the watched one, if there is one.
	Folder *reload.Folder

	// Now is the clock by which codes expire.
	Now func() time.Time

	changing sync.Mutex
}

// Code says why something is refused.
type Code string

// The codes.
const (
	Invalid     Code = "invalid"
	Missing     Code = "missing"
	Taken       Code = "taken"
	Fixed       Code = "fixed" // it cannot be changed through the server
	TooLarge    Code = "too-large"
	Altered     Code = "altered"
	Unknown     Code = "unknown"
	Used        Code = "used"
	Expired     Code = "expired"
	OtherKey    Code = "other-key"
	Unreachable Code = "unreachable"
)

// Refusal says no, and nothing was changed. Any other error is the server's own fault.
type Refusal struct {
	Code    Code
	Message string
}

func (r *Refusal) Error() string { return r.Message }

func refusal(code Code, format string, args ...any) error {
	return &Refusal{code, fmt.Sprintf(format, args...)}
}

// begin takes a turn at changing the access, and catches up with the changes of others. The caller must end it.
func (a *Admin) begin(ctx context.Context) (end func(), err error) {
	if a.File == nil {
		return nil, refusal(Fixed, "this server has no access file to change: make a home with pets init, or give --access FILE")
	}
	a.changing.Lock()
	if err := a.Apply(ctx); err != nil {
		a.changing.Unlock()
		return nil, fmt.Errorf("nothing can be changed until this is mended: %w", err)
	}
	return a.changing.Unlock, nil
}

func (a *Admin) edit(ctx context.Context, text AccessText, change func(*access.Document) error) error {
	ctx = context.WithoutCancel(ctx) // what is written must come into force
	err := text.Change(ctx, func(old []byte) ([]byte, error) {
		changed, err := access.Edit(old, change)
		if err != nil && !errors.As(err, new(*Refusal)) {
			err = refusal(Invalid, "the access file would be wrong: %v", err)
		}
		return changed, err
	})
	if err != nil {
		return err
	}
	defer a.Node.SpreadAccess(ctx)
	return a.Apply(ctx)
}

// add writes the entries of a new name.
func (a *Admin) add(ctx context.Context, name string, write func(*access.Document)) error {
	text := a.File
	if a.IsShared {
		text = a.Record
	}
	return a.edit(ctx, text, func(document *access.Document) error {
		if document.Lists(name) {
			return nameIsTaken(name)
		}
		write(document)
		return nil
	})
}

// change edits the entries of a name where they are. The edit reports whether it found them.
func (a *Admin) change(ctx context.Context, name string, edit func(*access.Document) bool) error {
	written, err := a.File.Read(ctx)
	if err != nil {
		return err
	}
	text := a.Record
	if policy, err := access.Parse(written); err != nil {
		return err
	} else if policy.Lists(name) {
		if text = a.File; a.IsShared {
			return refusal(Fixed, "%s is in this server's access file, which other servers of the store do not read: change it there, at each", name)
		}
	}
	return a.edit(ctx, text, func(document *access.Document) error {
		if !edit(document) {
			return refusal(Fixed, "%s comes from the server's flags or its home, and not from its access file", name)
		}
		return nil
	})
}

const longestName = 64

// CheckName lets through what is safe in a URL's path, a terminal and a log.
func CheckName(name string) error {
	first, _ := utf8.DecodeRuneInString(name)
	isOdd := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r) && !strings.ContainsRune(" .-_@&':+", r)
	}
	if !unicode.IsLetter(first) && !unicode.IsDigit(first) || strings.ContainsFunc(name, isOdd) || utf8.RuneCountInString(name) > longestName || name != strings.TrimSpace(name) {
		return refusal(Invalid, "%.70q is no name: one begins with a letter or a digit, and has at most %d of those, spaces and .-_@&':+", name, longestName)
	}
	return nil
}

// checkNewName keeps names apart, since a partner has the rights of every caller of its name.
func (a *Admin) checkNewName(name string) error {
	if err := CheckName(name); err != nil {
		return err
	}
	if name == access.Owner || name == a.Node.Config.Engine.Name || a.Node.Guard.Access().Lists(name) || a.Node.Partners.Lists(name) {
		return nameIsTaken(name)
	}
	return nil
}

func nameIsTaken(name string) error {
	return refusal(Taken, "%s is already the name of a partner, of a person or of this server", name)
}
