package client

import (
	"bytes"
	"context"
	"encoding/json"
	"net/http"
	"net/url"

	"pets/internal/api"
	"pets/internal/node/admin"
)

func callWithJSON[T any](ctx context.Context, c *Client, method, route string, request any) (answer T, err error) {
	body, err := json.Marshal(request)
	if err != nil {
		return answer, err
	}
	return callWith[T](ctx, c, method, route, nil, "application/json", bytes.NewReader(body))
}

// Overview tells how the server is set up.
func (c *Client) Overview(ctx context.Context) (admin.Overview, error) {
	return call[admin.Overview](ctx, c, http.MethodGet, api.RouteAdmin, nil, nil)
}

// Invite makes a code.
func (c *Client) Invite(ctx context.Context, terms admin.Terms) (admin.Invitation, error) {
	return callWithJSON[admin.Invitation](ctx, c, http.MethodPost, api.RouteInvitations, terms)
}

// Join gives the server a code.
func (c *Client) Join(ctx context.Context, join admin.Join) (admin.Joined, error) {
	return callWithJSON[admin.Joined](ctx, c, http.MethodPost, api.RouteAdminPartners, join)
}

// ChangePartner changes the terms that are given.
func (c *Client) ChangePartner(ctx context.Context, terms admin.Terms) (admin.Overview, error) {
	return callWithJSON[admin.Overview](ctx, c, http.MethodPost, api.RouteAdminPartners+"/"+url.PathEscape(terms.Name), terms)
}

// RemovePartner ends one, or withdraws its invitation.
func (c *Client) RemovePartner(ctx context.Context, name string) (admin.Overview, error) {
	return call[admin.Overview](ctx, c, http.MethodDelete, api.RouteAdminPartners+"/"+url.PathEscape(name), nil, nil)
}

// AddPerson makes a token.
func (c *Client) AddPerson(ctx context.Context, person admin.Person) (api.SignIn, error) {
	return callWithJSON[api.SignIn](ctx, c, http.MethodPost, api.RoutePeople, person)
}

// RemovePerson revokes it.
func (c *Client) RemovePerson(ctx context.Context, name string) (admin.Overview, error) {
	return call[admin.Overview](ctx, c, http.MethodDelete, api.RoutePeople+"/"+url.PathEscape(name), nil, nil)
}
