package api

import (
	"net/url"
	"strings"
)

// The routes of the right admin. Their JSON is that of package admin.
const (
	RouteAdmin         = "/api/admin"
	RouteInvitations   = RouteAdmin + "/invitations"
	RouteAdminPartners = RouteAdmin + "/partners"
	RoutePeople        = RouteAdmin + "/people"
	RouteFiles         = RouteAdmin + "/files"
	RouteReadings      = RouteAdmin + "/readings"
)

// Shown follows the route of a partner, for the report of what it sees.
const Shown = "/shown"

// SignIn is the answer to adding a person. The server does not keep it.
type SignIn struct {
	Token string `json:"token"`
	Link  string `json:"link"`
}

// SignInLink opens a server's page with a token, which is in the fragment so that no log or proxy gets it.
func SignInLink(server, token string) string {
	return strings.TrimSuffix(server, "/") + "/#token=" + url.QueryEscape(token)
}
