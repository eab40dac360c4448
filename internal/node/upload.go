package node

import (
	"bufio"
	"context"
	"errors"
	"io"

	"pets/internal/ingest"
	"pets/internal/node/backup"
	"pets/internal/policy/access"
	"pets/internal/rdf"
	"pets/internal/source"
)

// The refusals of a write that could touch what its caller may not see.
var (
	ErrMayNotWithdraw = errors.New("the upload withdraws an event, which could remove private triples: that needs a token with the right private")
	ErrMayNotRemove   = errors.New("the feed would lose private triples or marks, so nothing was changed: that needs a token with the right private")
)

const maxUploadWarnings = 100

// Upload loads a file in any format, or restores a backup. A fault of the file is an *ingest.Mistake.
func (e *Editor) Upload(ctx context.Context, body io.Reader, name string, options ingest.Options, into ingest.Into) (loaded ingest.Loaded, warnings []string, err error) {
	options.Warn = func(warning error) {
		if len(warnings) < maxUploadWarnings {
			warnings = append(warnings, warning.Error())
		} else if len(warnings) == maxUploadWarnings {
			warnings = append(warnings, "there are more warnings, which are not shown")
		}
	}
	config, buffered := &e.session.node.Config, bufio.NewReader(body)
	if into.Feed.Name == "" && backup.HasFeeds(buffered) {
		return e.restore(ctx, buffered)
	}
	if options.Logs = config.Logs; into.Feed.Name != "" && into.Feed.Every == 0 {
		into.Feed.Every = ingest.EveryOf(config.Logs, name)
	}
	loaded, err = e.Load(ctx, ingest.Upload(buffered, name, config.Limits.UploadBytes), options, into)
	return loaded, warnings, err
}

// Load is Upload for files that the server reads itself.
func (e *Editor) Load(ctx context.Context, files ingest.Files, options ingest.Options, into ingest.Into) (loaded ingest.Loaded, err error) {
	if err := e.checkFeed(into); err != nil {
		return loaded, err
	}
	data := e.session.Walker.Data
	stored, err := data.Prefixes(ctx)
	if err != nil {
		return loaded, err
	}
	options.Prefixes, options.Named = options.Prefixes.Over(stored), ingest.NamedIn(ctx, into.Rest(data, data))
	options.Partners = PartnersIn(e.session.node.Guard.Access())
	var visible ingest.Matcher // the warnings would else give private names away
	if e.mayRead {
		visible = e.session.Walker.Catalog()
	}
	input, vetting := files.Input(ctx, into.Options(options), visible), e.vet(ctx, into.Feed.Name)
	into.Check = vetting.checkLoss
	return into.Write(ctx, e.writer, source.Write{
		Add: func(emit func(rdf.Triple) error) (rdf.Prefixes, error) {
			prefixes, err := input(vetting.before(emit))
			if e.onlyCaptures || options.OnlyEvents {
				prefixes = ingest.EventPrefixes(stored)
			}
			return prefixes, err
		},
		Plan: vetting.plan,
	})
}

func (e *Editor) restore(ctx context.Context, body io.Reader) (ingest.Loaded, []string, error) {
	if e.onlyCaptures {
		return ingest.Loaded{}, nil, ErrOnlyCaptures
	}
	n, vetting := e.session.node, e.vet(ctx, "")
	restore := backup.Restore{Writer: e.writer, Limit: n.Config.Limits.UploadBytes, Vet: vetting.before, Plan: vetting.plan}
	if e.session.Caller.May(access.Admin) {
		restore.Records = n.Records
	}
	written, warnings, err := restore.From(ctx, body)
	return ingest.Loaded{Written: written}, warnings, err
}

// RemoveFeed takes a feed away, with the triples that no other has.
func (e *Editor) RemoveFeed(ctx context.Context, name string) (source.Written, error) {
	vetting := e.vet(ctx, name)
	return e.writer.Write(ctx, source.Write{
		Feed: source.Feed{Name: name}, Drop: true, Replace: &source.Replacement{Force: true, Check: vetting.checkLoss}, Plan: vetting.plan,
	})
}
