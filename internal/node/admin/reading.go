package admin

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"pets/internal/ingest"
	"pets/internal/ingest/format"
	"pets/internal/ingest/logs"
	"pets/internal/rdf"
	"pets/internal/source"
)

const mostWarnings = 20

// Reading is how a file would be read, and what would come of it.
type Reading struct {
	Tables []logs.Reading `json:"tables"`
	// Zone and Vessels hold for all logs. MayMix are the codes in this file that seem to be vessels too.
	Zone    string   `json:"zone"`
	Vessels []string `json:"vessels"`
	MayMix  []string `json:"may_mix,omitempty"`
	// IsFirst is set if there are no other logs.
	IsFirst bool `json:"first,omitempty"`
	// Roles, by kind, and Meanings are what a mend may choose from.
	Roles    map[string][]string `json:"roles"`
	Meanings []string            `json:"meanings"`

	Triples  int      `json:"triples"`
	Events   int      `json:"events"`
	Warnings []string `json:"warnings,omitempty"`
	// Error is why it would be refused.
	Error string `json:"error,omitempty"`
	// Replaces is set if there is a feed of its name.
	Replaces bool `json:"replaces,omitempty"`
}

// ReadFile reads all of a file as PutFile would, and keeps nothing.
func (a *Admin) ReadFile(ctx context.Context, file Upload) (Reading, error) {
	s, err := a.stage(file)
	if err != nil {
		return Reading{}, err
	}
	defer s.discard()
	return a.read(ctx, s)
}

func (a *Admin) read(ctx context.Context, s *staged) (Reading, error) {
	feed, err := a.feed(ctx, s.Name)
	if err != nil {
		return Reading{}, err
	}
	editor, err := logs.NewEditor(s.before, a.Node.Config.Engine.Name, s.Mends)
	if err != nil {
		return Reading{}, refusal(Invalid, "%v", err)
	}
	reading, options := Reading{Roles: logs.Roles(), Meanings: logs.Meanings(), Replaces: feed.Name != "", IsFirst: editor.IsFirst()}, a.Folder.Options
	if options.Warn = nil; ingest.IsTable(s.path) {
		_, err = ingest.Files(func(paid ingest.Options, _ format.Emit) (rdf.Prefixes, error) {
			return nil, ingest.EachTable([]string{s.path}, paid, editor.Add)
		}).Input(ctx, options, nil)(nil)
	}
	if err == nil {
		s.after, err = editor.Text()
	}
	if err == nil {
		err = a.tryOut(ctx, s, options, &reading)
	}
	if err != nil {
		reading.Error = s.withoutFolder(err)
	}
	reading.Tables = append([]logs.Reading{}, editor.Readings...)
	reading.Zone, reading.Vessels, reading.MayMix = editor.Top()
	return reading, ctx.Err()
}

func (s *staged) withoutFolder(err error) string {
	return strings.ReplaceAll(err.Error(), s.folder+string(filepath.Separator), "")
}

func (a *Admin) tryOut(ctx context.Context, s *staged, options ingest.Options, reading *Reading) error {
	settings := s.after
	if settings == nil {
		settings = s.before
	}
	if options.Logs = ""; settings != nil {
		if err := os.WriteFile(filepath.Join(s.folder, logs.FileName), settings, 0o600); err != nil {
			return err
		}
	}
	listed, err := ingest.List([]string{s.folder}, options)
	if err != nil {
		return err
	} else if len(listed) == 0 {
		return ingest.NoData(s.Name)
	}
	options.Warn = func(warning error) {
		if len(reading.Warnings) < mostWarnings {
			reading.Warnings = append(reading.Warnings, s.withoutFolder(warning))
		}
	}
	return source.Read(ctx, a.Node.Config.Data, func(now source.Snapshot) error {
		stored, err := now.Prefixes(ctx)
		if err != nil {
			return err
		}
		options.Prefixes = options.Prefixes.Over(stored)
		_, err = listed[0].Beside(nil).Input(ctx, options, nil)(func(triple rdf.Triple) error {
			if reading.Triples++; triple.P == rdf.EventTime {
				reading.Events++
			}
			return ctx.Err()
		})
		return err
	})
}
