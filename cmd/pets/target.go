package main

import (
	"context"
	"io"
	"math"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pets/internal/api"
	"pets/internal/ingest"
	"pets/internal/node/backup"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/store"
)

// target is data that can be changed: a store, or a server that holds one.
type target interface {
	Prefixes(ctx context.Context) (rdf.Prefixes, error)
	Load(ctx context.Context, input source.Input, into ingest.Into) (api.Loaded, error)
	Restore(ctx context.Context, backup io.Reader) (api.Loaded, error)
	Feeds(ctx context.Context) (api.FeedList, error)
	RemoveFeed(ctx context.Context, name string) (api.Removed, error)
	Remove(ctx context.Context, pattern rdf.Triple) (api.Removed, error)
}

// localTarget reads the state from before its write.
type localTarget struct {
	source.Snapshot
	writer   source.Writer
	progress func(share float64)
}

func (t localTarget) Load(ctx context.Context, input source.Input, into ingest.Into) (api.Loaded, error) {
	loaded, err := into.Write(ctx, t.writer, source.Write{Add: input, Progress: t.progress})
	return api.LoadedBy(loaded, nil), err
}

func (t localTarget) Restore(ctx context.Context, copied io.Reader) (api.Loaded, error) {
	records, _ := t.writer.(source.Records)
	written, warnings, err := backup.Restore{Writer: t.writer, Records: records, Limit: math.MaxInt64, Progress: t.progress}.From(ctx, copied)
	return api.LoadedBy(ingest.Loaded{Written: written}, warnings), err
}

func (t localTarget) Feeds(context.Context) (api.FeedList, error) {
	list := api.FeedList{Feeds: []api.Feed{}}
	for _, feed := range source.FeedsIn(t.Snapshot) {
		list.Feeds = append(list.Feeds, api.FeedOf(feed))
	}
	return list, nil
}

func (t localTarget) RemoveFeed(ctx context.Context, name string) (api.Removed, error) {
	written, err := t.writer.Write(ctx, source.Write{Feed: source.Feed{Name: name}, Drop: true, Replace: &source.Replacement{Force: true}})
	return api.Removed{Removed: written.Removed}, err
}

func (t localTarget) Remove(ctx context.Context, pattern rdf.Triple) (api.Removed, error) {
	written, err := t.writer.Write(ctx, source.Removing(pattern))
	return api.Removed{Removed: written.Removed}, err
}

// targetFlags name the data that a command changes.
type targetFlags struct {
	store  string
	remote remoteFlags
	prefix prefixFlag

	progress func(share float64) // of a large load into a store; may be nil
}

func (f *targetFlags) register(flags *pflag.FlagSet) {
	flags.SortFlags = false
	flags.StringVar(&f.store, "store", "", "the `DIR` of a store, or its postgres:// URL")
	f.remote.register(flags)
	f.prefix.register(flags)
}

// with calls change with the target, and all the prefixes that names may use.
func (f *targetFlags) with(command *cobra.Command, mode store.Mode, change func(target, rdf.Prefixes) error) (err error) {
	var data target
	switch {
	case (f.store == "") == (f.remote.server == ""):
		return wrongCallf("give either --store DIR or --server URL")
	case f.store != "":
		opened, err := openStore(command, f.store, mode)
		if err != nil {
			return err
		}
		defer opened.Close()
		before, err := opened.Snapshot(command.Context())
		if err != nil {
			return err
		}
		defer before.Release()
		data = localTarget{before, opened, f.progress}
	default:
		if data, err = f.remote.client(); err != nil {
			return err
		}
	}
	stored, err := data.Prefixes(command.Context())
	if err != nil {
		return err
	}
	return change(data, f.prefix.prefixes().OverData(stored))
}

func (f *targetFlags) given() bool { return f.store != "" || f.remote.server != "" }
