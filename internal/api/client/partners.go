package client

import (
	"context"
	"net/http"

	"pets/internal/web"
	"pets/internal/wire/partners"
)

// Partners returns what the server knows of its partners.
func (c *Client) Partners(ctx context.Context) ([]partners.Status, error) {
	list, err := call[web.PartnerList](ctx, c, http.MethodGet, web.RoutePartners, nil, nil)
	return list.Partners, err
}
