package web

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"time"

	"pets/internal/api"
	"pets/internal/ingest"
	"pets/internal/node"
	"pets/internal/query"
	"pets/internal/source"
)

func listFeeds(w http.ResponseWriter, r *http.Request) {
	feeds, err := sessionOf(r).Feeds(r.Context())
	if err != nil {
		refuseUnread(w, err)
		return
	}
	list := api.FeedList{Feeds: []api.Feed{}}
	for _, feed := range feeds {
		told := api.FeedOf(feed.Feed)
		if told.Missing, told.Stale, told.Watched = feed.IsMissing, feed.IsStale(), feed.IsWatched; feed.Error != nil {
			told.Error = feed.Error.Error()
		}
		list.Feeds = append(list.Feeds, told)
	}
	w.Header().Set("Cache-Control", "no-store")
	writeJSON(w, http.StatusOK, list)
}

func (d dataRoutes) removeFeed(w http.ResponseWriter, r *http.Request, editor *node.Editor) {
	name := nameInPath(r, "*")
	if err := source.CheckFeedName(name); err != nil {
		refuse(w, http.StatusBadRequest, "%v", err)
		return
	}
	written, err := editor.RemoveFeed(r.Context(), name)
	d.answerWrite(w, r, api.Removed{Removed: written.Removed}, err, "removed", written.Removed)
}

// feedOptions reads where an upload goes.
func feedOptions(parameters url.Values) (into ingest.Into, err error) {
	into.Feed.Name, into.KeepBareNames = parameters.Get("feed"), parameters.Get("base") == api.BaseOfNoNames
	for name, flag := range map[string]*bool{"replace": &into.Replace, "force": &into.Force, "several": &into.IsSeveral} {
		if *flag, err = query.ParseSwitch(parameters, name); err != nil {
			return into, err
		}
	}
	if parameters.Has("every") {
		if into.Feed.Every, err = time.ParseDuration(parameters.Get("every")); err != nil || into.Feed.Every <= 0 {
			return into, fmt.Errorf("every is a time such as 24h, not %.20q", parameters.Get("every"))
		}
	}
	switch {
	case into.Force && !into.Replace:
		return into, errors.New("force goes with replace")
	case parameters.Has("feed"):
		return into, source.CheckFeedName(into.Feed.Name)
	case into.Replace || into.Feed.Every > 0:
		return into, errors.New("replace and every need a feed")
	default:
		return into, nil
	}
}
