package node

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"pets/internal/ingest/format"
	"pets/internal/ingest/logs"
	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/wire/partners"
)

const (
	// briefRenaming is how long a change of partners waits for the stored names to follow it.
	briefRenaming = 2 * time.Second
	// renamingRetry serves a fault that may pass, such as a full disk.
	renamingRetry = 10 * time.Second
	// renamingPause lets a stream of writes be looked at in batches.
	renamingPause = 200 * time.Millisecond
)

var errOvertaken = errors.New("the logs changed while their parties were renamed")

// parties keeps the parties of stored logs in their partners' namespaces.
type parties struct {
	work    *source.Followers
	orders  chan chan struct{} // each is closed when it is carried out
	begun   sync.Once
	turn    sync.Mutex // held while names are changed
	checked atomic.Pointer[partyCheck]
}

// partyCheck is how one state stands to one policy.
type partyCheck struct {
	revision source.Revision
	policy   *access.Policy
	unmet    map[string]string
	isDue    bool
}

// PartnersIn lists the partners that have a role, as a reader of logs takes them. It takes nil for no policy.
func PartnersIn(policy *access.Policy) []format.Partner {
	all := []format.Partner{}
	if policy != nil {
		for _, partner := range policy.Partners {
			if role := policy.RoleOf(partner.Name); role != nil {
				all = append(all, format.Partner{Name: partner.Name, Base: role.Base, Words: role.Parties})
			}
		}
	}
	return all
}

// PartnersBases changes when logs would be read in another way. It is empty if no partner has a namespace.
func (n *Node) PartnersBases() string {
	all := PartnersIn(n.Guard.Access())
	if !slices.ContainsFunc(all, hasBase) {
		return ""
	}
	return fmt.Sprintf("%q", all)
}

func hasBase(partner format.Partner) bool { return partner.Base != "" }

func (n *Node) checkParties(ctx context.Context, data source.Snapshot, policy *access.Policy) (*partyCheck, error) {
	last := n.parties.checked.Load()
	if last != nil && last.policy == policy && last.revision == data.Revision() && last.revision != source.Unversioned {
		return last, nil
	}
	check := &partyCheck{revision: data.Revision(), policy: policy}
	if all := PartnersIn(policy); slices.ContainsFunc(all, hasBase) {
		found, err := logs.FindParties(ctx, data, all)
		if err != nil {
			return nil, err
		}
		check.unmet, check.isDue = found.Unmet, found.IsDue()
	}
	n.parties.checked.Store(check)
	return check, nil
}

// unmetPartners says why a walk may stop short of a partner. A caller with a role is told of no rival's.
func (n *Node) unmetPartners(ctx context.Context, caller access.Caller, data source.Snapshot, policy *access.Policy) (reasons []string) {
	check, err := n.checkParties(ctx, data, policy)
	if err != nil {
		return []string{"the logs could not be checked for the partners' namespaces"}
	}
	own := policy.RoleOf(caller.Name)
	for _, name := range slices.Sorted(maps.Keys(check.unmet)) {
		if other := policy.RoleOf(name); own == nil || name == caller.Name || own.Customer && other.Supplier || own.Supplier && other.Customer {
			reasons = append(reasons, name+": "+check.unmet[name])
		}
	}
	return reasons
}

// meetPartners renames what is due, in one write.
func (n *Node) meetPartners(ctx context.Context) error {
	writer, writable := n.Config.Data.(source.Writer)
	if !writable || n.PartnersBases() == "" {
		return nil
	}
	return source.Read(ctx, n.Config.Data, func(now source.Snapshot) error {
		if check, err := n.checkParties(ctx, now, n.Guard.Access()); err != nil || !check.isDue {
			return err
		}
		n.parties.turn.Lock()
		defer n.parties.turn.Unlock()
		for {
			if err := source.Read(ctx, n.Config.Data, func(now source.Snapshot) error { return n.rename(ctx, writer, now) }); !errors.Is(err, errOvertaken) {
				return err
			}
		}
	})
}

func (n *Node) rename(ctx context.Context, writer source.Writer, now source.Snapshot) error {
	all := PartnersIn(n.Guard.Access())
	found, err := logs.FindParties(ctx, now, all)
	if err != nil || !found.IsDue() {
		return err
	}
	renaming, err := found.Renaming()
	if err != nil {
		return err
	}
	_, err = writer.Write(ctx, renaming.Write(func(before source.Snapshot) (*logs.Renaming, error) {
		if before.Revision() == now.Revision() {
			return renaming, nil
		}
		found, err := logs.FindParties(ctx, before, all)
		if err != nil {
			return nil, err
		}
		return found.Renaming()
	}, errOvertaken))
	if err == nil {
		n.Logger.Info("the logs have their partners' namespaces")
		n.announce(ctx)
	}
	return err
}

// followParties looks at the names after each write and each change of partners, and logs what is amiss when that is new.
func (n *Node) followParties(ctx context.Context) {
	var told map[string][]string
	for order := make(chan struct{}); ctx.Err() == nil; {
		var written <-chan struct{}
		var retry <-chan time.Time
		if len(PartnersIn(n.Guard.Access())) > 0 {
			err := source.Read(ctx, n.Config.Data, func(now source.Snapshot) error {
				written = n.Config.Data.Watch(now.Revision())
				return nil
			})
			if err = errors.Join(err, n.meetPartners(ctx)); err != nil && ctx.Err() == nil {
				n.Logger.Error("the logs could not be given their partners' namespaces, so the data is stale", "error", err)
				written, retry = nil, time.After(renamingRetry)
			}
			told = n.warnOfParties(ctx, told)
		}
		close(order)
		select {
		case order = <-n.parties.orders:
			continue
		case <-ctx.Done():
		case <-retry:
		case <-written:
			select {
			case order = <-n.parties.orders:
				continue
			case <-ctx.Done():
			case <-time.After(renamingPause):
			}
		}
		order = make(chan struct{})
	}
}

// beginParties reports whether the server has a partner with a role, and follows its parties from then on.
func (n *Node) beginParties() bool {
	if len(PartnersIn(n.Guard.Access())) == 0 {
		return false
	}
	n.parties.begun.Do(func() { n.parties.work.Go(n.followParties) })
	return true
}

// awaitParties has the names looked at, and gives a small store the time that it needs.
func (n *Node) awaitParties(ctx context.Context) {
	if !n.beginParties() {
		return
	}
	done := make(chan struct{})
	n.parties.work.Go(func(open context.Context) {
		select {
		case n.parties.orders <- done:
		case <-open.Done():
		}
	})
	select {
	case <-done:
	case <-ctx.Done():
	case <-time.After(briefRenaming):
	}
}

func (n *Node) partyNotes(ctx context.Context, now source.Snapshot) (map[string][]string, error) {
	found, err := logs.FindParties(ctx, now, PartnersIn(n.Guard.Access()))
	if err != nil {
		return nil, err
	}
	prefixes, err := now.Prefixes(ctx)
	if err != nil {
		return nil, err
	}
	return found.Notes(n.Config.Prefixes.Over(prefixes)[""])
}

func (n *Node) warnOfParties(ctx context.Context, told map[string][]string) map[string][]string {
	_ = source.Read(ctx, n.Config.Data, func(now source.Snapshot) error { // the source's fault shows in every answer
		notes, err := n.partyNotes(ctx, now)
		if err != nil {
			return err
		}
		for name, own := range notes {
			if !slices.Equal(own, told[name]) {
				n.Logger.Warn(strings.Join(own, "; "), "partner", name)
			}
		}
		told = notes
		return nil
	})
	return told
}

// noteParties adds to some statuses what is amiss with each partner's words, for a caller that may see all records.
func (n *Node) noteParties(ctx context.Context, caller access.Caller, statuses []partners.Status) {
	if len(PartnersIn(n.Guard.Access())) == 0 {
		return
	}
	_ = source.Read(ctx, n.Config.Data, func(now source.Snapshot) error {
		if hides, err := source.Has(ctx, now, rdf.Triple{P: rdf.Private}); err != nil || hides && !caller.May(access.Private) {
			return err
		}
		notes, err := n.partyNotes(ctx, now)
		for i, status := range statuses {
			statuses[i].Note = strings.Trim(strings.Join(append([]string{status.Note}, notes[status.Name]...), "; "), "; ")
		}
		return err
	})
}
