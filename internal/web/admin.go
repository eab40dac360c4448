package web

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"

	"github.com/go-chi/chi/v5"

	"pets/internal/api"
	"pets/internal/node/admin"
	"pets/internal/node/audit"
	"pets/internal/policy/access"
	"pets/internal/source"
	"pets/internal/wire/joining"
)

const maxAdminBytes = 64 << 10

type adminRoutes struct{ *admin.Admin }

func routeAdmin(known chi.Router, server *admin.Admin, admission *admission) {
	a := adminRoutes{server}
	known.With(fromNoOtherSite).Post(joining.Route, a.acceptAnswer)

	known.Get(api.RouteCaller, tellCaller)

	running := known.With(door{a.Node}.needs(access.Admin), withToken, fromNoOtherSite, admission.admit)
	running.Get(api.RouteAdmin, a.answering(a.overview))
	running.Post(api.RouteInvitations, a.answering(a.invite))
	running.Post(api.RouteAdminPartners, a.answering(a.join))
	running.Post(api.RouteAdminPartners+"/{name}", a.answering(a.changePartner))
	running.Delete(api.RouteAdminPartners+"/{name}", a.answering(a.removePartner))
	running.Get(api.RouteAdminPartners+"/{name}"+api.Shown, a.answerShown)
	running.Post(api.RoutePeople, a.answering(a.addPerson))
	running.Delete(api.RoutePeople+"/{name}", a.answering(a.removePerson))
	running.Post(api.RouteReadings+"/*", withFile(a, a.ReadFile))
	running.Post(api.RouteFiles+"/*", withFile(a, a.PutFile))
	running.Delete(api.RouteFiles+"/*", a.answering(a.removeFile))
}

// withToken holds even if the access file gives anonymous callers the right, so that each change has a name to it.
func withToken(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if callerOf(r).Name == "" {
			askForToken(w, "this needs a token with the right admin")
		} else {
			next.ServeHTTP(w, r)
		}
	})
}

// fromNoOtherSite is for a proxy that signs a browser's requests in by itself.
func fromNoOtherSite(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if new(http.CrossOriginProtection).Check(r) != nil {
			refuse(w, http.StatusForbidden, "a change must not come from another site's page")
		} else {
			next.ServeHTTP(w, r)
		}
	})
}

var statusOfCode = map[admin.Code]int{
	admin.Invalid: http.StatusBadRequest, admin.Altered: http.StatusBadRequest, admin.Missing: http.StatusNotFound, admin.Unknown: http.StatusForbidden,
	admin.TooLarge: http.StatusRequestEntityTooLarge, admin.Used: http.StatusGone, admin.Expired: http.StatusGone, admin.OtherKey: http.StatusBadGateway, admin.Unreachable: http.StatusBadGateway,
}

func (a adminRoutes) answering(work func(*http.Request) (any, error)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-store")
		answer, err := work(r)
		var said api.Refusal
		switch refusal, isRefused := errors.AsType[*admin.Refusal](err); {
		case err == nil:
			writeJSON(w, http.StatusOK, answer)
		case isRefused:
			said.Error.Code, said.Error.Message = string(refusal.Code), refusal.Message
			writeJSON(w, cmp.Or(statusOfCode[refusal.Code], http.StatusConflict), said)
		case errors.Is(err, source.ErrAway):
			refuse(w, http.StatusServiceUnavailable, "%v", err)
		default:
			a.Node.Logger.Error("a change failed", "caller", callerInLogs(r), "error", err)
			refuse(w, http.StatusInternalServerError, "%v", err)
		}
	}
}

// note says in the audit file what a request asks for. The line's status tells whether it was done.
func note(r *http.Request, format string, args ...any) {
	audit.Of(r.Context()).Text = cut(fmt.Sprintf(format, args...))
}

func noteTerms(r *http.Request, verb string, terms admin.Terms) {
	note(r, "%s %s: role=%s party=%q shows=%s", verb, terms.Name, terms.Role, terms.Party, terms.Shows)
}

func decodeRequest[Request any](text io.Reader) (request Request, err error) {
	decoder := json.NewDecoder(io.LimitReader(text, maxAdminBytes))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&request); err != nil {
		return request, &admin.Refusal{Code: admin.Invalid, Message: "that is not the JSON which /openapi.json describes: " + strings.TrimPrefix(err.Error(), "json: ")}
	}
	return request, nil
}

// nameInPath is a route's parameter, unescaped once.
func nameInPath(r *http.Request, parameter string) string {
	name := chi.URLParam(r, parameter)
	if unescaped, err := url.PathUnescape(name); err == nil && r.URL.RawPath != "" { // else the router has done that
		return unescaped
	}
	return name
}

func (a adminRoutes) overview(r *http.Request) (any, error) { return a.Overview(r.Context()) }

func (a adminRoutes) overviewUnless(r *http.Request, err error) (any, error) {
	if err != nil {
		return nil, err
	}
	return a.overview(r)
}

func (a adminRoutes) invite(r *http.Request) (any, error) {
	terms, err := decodeRequest[admin.Terms](r.Body)
	if err != nil {
		return nil, err
	}
	invitation, err := a.Invite(r.Context(), terms)
	if err == nil {
		terms = invitation.Terms
	}
	noteTerms(r, "invite", terms)
	return invitation, err
}

func (a adminRoutes) join(r *http.Request) (any, error) {
	asked, err := decodeRequest[admin.Join](r.Body)
	if err != nil {
		return nil, err
	}
	joined, err := a.Join(r.Context(), asked)
	if err == nil && !asked.DryRun {
		noteTerms(r, "join", joined.Terms)
	}
	return joined, err
}

// acceptAnswer is for a server that has no token yet. Its answer's proof stands for one.
func (a adminRoutes) acceptAnswer(w http.ResponseWriter, r *http.Request) {
	code, ok := readBody(w, r, joining.MaxCodeBytes)
	if !ok {
		return
	}
	a.answering(func(r *http.Request) (any, error) {
		joined, receipt, err := a.Accept(r.Context(), code)
		if err == nil {
			audit.Of(r.Context()).Caller = joined.Name
			noteTerms(r, "join", joined.Terms)
		} else if !errors.As(err, new(*admin.Refusal)) {
			a.Node.Logger.Error("the answer to an invitation could not be taken", "error", err)
			err = &admin.Refusal{Code: admin.Unreachable, Message: "it cannot take the answer just now; its log has the cause"}
		}
		return receipt, err
	})(w, r)
}

func (a adminRoutes) changePartner(r *http.Request) (any, error) {
	terms, err := decodeRequest[admin.Terms](r.Body)
	if err != nil {
		return nil, err
	}
	terms.Name = nameInPath(r, "name")
	noteTerms(r, "change", terms)
	return a.overviewUnless(r, a.ChangePartner(r.Context(), terms))
}

func (a adminRoutes) removePartner(r *http.Request) (any, error) {
	return a.overviewUnless(r, a.RemovePartner(r.Context(), nameInPath(r, "name")))
}

func (a adminRoutes) addPerson(r *http.Request) (any, error) {
	person, err := decodeRequest[admin.Person](r.Body)
	if err != nil {
		return nil, err
	}
	note(r, "admit %s: rights=%s", person.Name, strings.Join(person.Rights, ","))
	token, err := a.AddPerson(r.Context(), person)
	return api.SignIn{Token: token, Link: api.SignInLink(a.PageURL, token)}, err
}

func (a adminRoutes) removePerson(r *http.Request) (any, error) {
	return a.overviewUnless(r, a.RemovePerson(r.Context(), nameInPath(r, "name")))
}

// tellCaller lets the page offer only what a token may do.
func tellCaller(w http.ResponseWriter, r *http.Request) {
	caller := callerOf(r)
	w.Header().Set("Cache-Control", "no-store")
	writeJSON(w, http.StatusOK, admin.Person{Name: caller.Name, Rights: caller.Rights.Names(), HasGrant: caller.Grant != nil})
}
