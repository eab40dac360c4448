package report

import (
	"context"
	"maps"
	"slices"

	"pets/internal/rdf"
	"pets/internal/source"
)

// Age is when a server last loaded data, as RFC 3339 spells it in UTC.
type Age struct {
	Server string `json:"server"`
	Loaded string `json:"loaded"`
}

// noteAge keeps the older time, where replicas differ.
func (a *asker) noteAge(server, loaded string) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if a.loaded == nil {
		a.loaded = map[string]string{}
	}
	if known := a.loaded[server]; known == "" || loaded < known {
		a.loaded[server] = loaded
	}
}

func (a *asker) ages() (ages []Age) {
	for _, server := range slices.Sorted(maps.Keys(a.loaded)) {
		ages = append(ages, Age{server, a.loaded[server]})
	}
	return ages
}

// fillFeeds names the feeds of the asked server that have a fact about each row.
func (r *Report) fillFeeds(ctx context.Context, data source.Fed, local func(rdf.Term) rdf.Term) error {
	r.feeds = map[*vertex][]string{}
	var names []rdf.Term
	var owners []*vertex
	for _, thing := range r.things {
		for _, name := range append([]rdf.Term{thing.node}, thing.otherNames...) {
			names, owners = append(names, local(name)), append(owners, thing)
		}
	}
	for i, name := range source.Prefetched(ctx, data, names) {
		feeds := r.feeds[owners[i]]
		for _, pattern := range []rdf.Triple{{S: name}, {O: name}} {
			some, err := data.FeedsOf(ctx, pattern)
			if err != nil {
				return err
			}
			feeds = append(feeds, some...)
		}
		slices.Sort(feeds)
		r.feeds[owners[i]] = slices.Compact(feeds)
	}
	return nil
}
