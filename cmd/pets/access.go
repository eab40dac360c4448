package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"pets/internal/ingest/logs"
	"pets/internal/node/admin"
	"pets/internal/node/reload"
	"pets/internal/policy/access"
	"pets/internal/wire"
	"pets/internal/wire/joining"
	"pets/internal/wire/partners"
)

// accessFile is what an access file says, with its partners' tokens read.
type accessFile struct {
	policy     *access.Policy // nil if there is no file
	partners   []partners.Entry
	tokenFiles []string
}

func (r *reloader) readAccess(ctx context.Context) (read accessFile, err error) {
	path := r.flags.accessFile
	if path == "" {
		return read, nil
	}
	if read.policy, err = admin.ReadPolicy(ctx, r.accessFile, r.accessRecord); err != nil {
		return read, err
	}
	if r.flags.home != "" {
		token, err := r.flags.home.token()
		if err = cmp.Or(err, read.policy.AdmitOwner(token)); err != nil {
			return read, err
		}
	}
	for _, partner := range read.policy.Partners {
		if file, inFile := strings.CutPrefix(partner.Token, "@"); inFile {
			if !filepath.IsAbs(file) {
				file = filepath.Join(filepath.Dir(path), file)
			}
			partner.Token, read.tokenFiles = "@"+file, append(read.tokenFiles, file)
		}
		entry := partners.Entry{Name: partner.Name, URL: partner.URL, Pin: wire.Pin(partner.Pin)}
		if entry.Token, err = secret(partner.Token); err == nil {
			err = partners.Check([]partners.Entry{entry})
		}
		if err != nil {
			return read, fmt.Errorf("%s: %w", path, access.MistakeAt(partner.Line, "%w", err))
		}
		read.partners = append(read.partners, entry)
	}
	return read, nil
}

// mayReloadAccess is false if the access file is a pipe.
func (r *reloader) mayReloadAccess() bool { return reload.CanBeReadAgain(r.flags.accessFile) }

func (r *reloader) tokenPaths() []string {
	r.applying.Lock()
	paths := slices.Clone(r.tokenFiles)
	r.applying.Unlock()
	for _, token := range r.flags.peers.tokens.values {
		if file, inFile := strings.CutPrefix(token, "@"); inFile {
			paths = append(paths, file)
		}
	}
	if r.flags.home != "" {
		paths = append(paths, r.flags.home.path(tokenFile))
	}
	slices.Sort(paths)
	return paths
}

func (r *reloader) loadAccess(ctx context.Context) error {
	r.applying.Lock()
	defer r.applying.Unlock()
	file, err := r.readAccess(ctx)
	if r.tokenFiles = file.tokenFiles; err != nil {
		return err
	}
	list, err := r.flags.peers.partnersWith(file.partners)
	if err != nil {
		return err
	}
	before := r.server.PartnersBases()
	defer func() {
		if r.server.PartnersBases() != before {
			select {
			case r.dataOrders <- syscall.SIGHUP:
			default: // an order is waiting, or there is no --data
			}
		}
	}()
	if err := r.server.SetAccess(ctx, file.policy, list); err != nil {
		return fmt.Errorf("%s: %w", r.flags.accessFile, err)
	}
	return nil
}

// admin comes after begin.
func (r *reloader) admin(listening string) *admin.Admin {
	f, machine := r.flags, thisMachine()
	a := &admin.Admin{Node: r.server, Machine: machine, PageURL: f.pageURL(listening), Apply: r.loadAccess, Folder: r.folder, Now: time.Now}
	if r.accessRecord != nil {
		r.server.LoadAccessBy(r.loadAccess)
		a.File, a.Record, a.IsShared = r.accessFile, r.accessRecord, r.server.IsReplica()
	}
	a.Self = func() joining.Firm {
		self := joining.Firm{Name: r.server.Config.Engine.Name, Base: f.namespace()}
		if f.url == noURL {
			return self
		}
		if self.URL = a.PageURL; f.url == "" && isLoopback(listening) {
			self.Machine = machine
		}
		if f.certFile == f.home.path(certificateFile) && strings.HasPrefix(self.URL, "https:") { // any other is renewed, with a new key
			self.Pin = wire.PinOf(r.certificate.Load().Leaf)
		}
		return self
	}
	return a
}

// namespace is that of the logs, which their own settings may give in place of --base.
func (f *serveFlags) namespace() string {
	if path := f.source.files.logs; path != "" || f.watch != "" {
		if settings, err := logs.ReadSettings(cmp.Or(path, filepath.Join(f.watch, logs.FileName))); err == nil && settings.Base() != "" {
			return settings.Base()
		}
	}
	if logs.IsNamespace(f.source.files.base) {
		return f.source.files.base
	}
	return ""
}
