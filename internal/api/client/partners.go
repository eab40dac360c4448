package client

import (
	"context"
	"net/http"

	"pets/internal/api"
	"pets/internal/wire/partners"
)

// Partners returns what the server knows of its partners.
func (c *Client) Partners(ctx context.Context) ([]partners.Status, error) {
	list, err := call[api.PartnerList](ctx, c, http.MethodGet, api.RoutePartners, nil, nil)
	return list.Partners, err
}
