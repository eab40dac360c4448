package web

import (
	_ "embed"
	"errors"
	"html/template"
	"net/http"
	"net/url"

	"github.com/go-chi/chi/v5"

	"pets/internal/node"
	"pets/internal/node/cases"
	"pets/internal/policy/access"
)

//go:embed reply.html
var replyText string

var replyPage = template.Must(template.New("reply").Parse(replyText))

// The page has no script, so that it works in whatever opens a mail's links.
const replyPolicy = "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'"

// longestReply has room for the longest note, in any script.
const longestReply = 32 << 10

// replyRoutes are for whoever has a letter. Its token is all the right that they need.
type replyRoutes struct{ node *node.Node }

type replyView struct {
	*cases.Page
	// Typed is what the form holds, and Fault why it was not taken, or why there is no page.
	Typed url.Values
	Fault string
}

func (h replyRoutes) route(router chi.Router) {
	router.Get(cases.ReplyPath+"{token}", h.serve)
	router.Post(cases.ReplyPath+"{token}", h.serve)
}

func (h replyRoutes) serve(w http.ResponseWriter, r *http.Request) {
	for name, value := range map[string]string{
		"Content-Security-Policy": replyPolicy, "Referrer-Policy": "no-referrer", "Cache-Control": "no-store",
		"X-Content-Type-Options": "nosniff", "X-Robots-Tag": "noindex", "Content-Type": "text/html; charset=utf-8",
	} {
		w.Header().Set(name, value)
	}
	bound(w, 0)
	view, token := replyView{Typed: url.Values{}}, chi.URLParam(r, "token")
	var err error = &cases.Error{Code: cases.TooMany, Message: "Too many requests have come from this address."}
	if h.node.Rates.Allow(access.Caller{}, r.RemoteAddr, false) {
		view.Page, err = h.node.Cases.Page(r.Context(), token, hostOf(r.RemoteAddr))
	}
	if err == nil && r.Method == http.MethodPost {
		if view.Typed, err = h.take(w, r, token); err == nil {
			w.Header().Set("Location", token) // relative, for a proxy that serves PETS below a path
			w.WriteHeader(http.StatusSeeOther)
			return
		}
	} else if err == nil && view.Answer != nil {
		view.Typed = url.Values{"status": {view.Answer.Status}, "note": {view.Answer.Note}}
		if held := view.Answer.Held; held != nil {
			view.Typed.Set("held", string(held.Quantity)+" "+held.Unit)
		}
	}
	if refused, is := errors.AsType[*cases.Error](err); is {
		view.Fault = refused.Message
		w.WriteHeader(map[bool]int{false: refused.Code.Status(), true: http.StatusGone}[refused.Code == cases.Over])
	} else if err != nil {
		h.node.Logger.Error("a letter's link cannot be answered", "error", err)
		view.Fault = "The server cannot do that just now. Please try again."
		w.WriteHeader(http.StatusServiceUnavailable)
	}
	_ = replyPage.Execute(w, view) // it fails only if the caller has left
}

func (h replyRoutes) take(w http.ResponseWriter, r *http.Request, token string) (url.Values, error) {
	if r.Body = http.MaxBytesReader(w, r.Body, longestReply); r.ParseForm() != nil {
		return url.Values{}, invalid(errors.New("the reply is too long, or did not arrive whole"))
	}
	answer, err := cases.ParseAnswer(r.PostForm)
	if err != nil {
		return r.PostForm, err
	}
	return r.PostForm, h.node.Cases.AnswerLetter(r.Context(), token, hostOf(r.RemoteAddr), answer)
}
