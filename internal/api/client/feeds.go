package client

import (
	"context"
	"io"
	"net/http"
	"net/url"

	"pets/internal/api"
	"pets/internal/ingest"
)

// Feeds lists the server's.
func (c *Client) Feeds(ctx context.Context) (api.FeedList, error) {
	return call[api.FeedList](ctx, c, http.MethodGet, api.RouteFeeds, nil, nil)
}

// RemoveFeed takes one away.
func (c *Client) RemoveFeed(ctx context.Context, name string) (api.Removed, error) {
	return call[api.Removed](ctx, c, http.MethodDelete, api.RouteFeeds+"/"+url.PathEscape(name), nil, nil)
}

// Restore sends a backup as it is.
func (c *Client) Restore(ctx context.Context, backup io.Reader) (api.Loaded, error) {
	return call[api.Loaded](ctx, c, http.MethodPost, api.RouteTriples, nil, backup)
}

// parametersInto has none that a server of an earlier release refuses, unless a feed is named.
func parametersInto(into ingest.Into) url.Values {
	parameters := url.Values{}
	if into.KeepBareNames {
		parameters.Set("base", api.BaseOfNoNames)
	}
	if into.Feed.Name == "" {
		return parameters
	}
	parameters.Set("feed", into.Feed.Name)
	for name, isSet := range map[string]bool{"replace": into.Replace, "force": into.Force, "several": into.IsSeveral} {
		if isSet {
			parameters.Set(name, "true")
		}
	}
	if into.Feed.Every > 0 {
		parameters.Set("every", into.Feed.Every.String())
	}
	return parameters
}
