package web

import (
	"errors"
	"fmt"
	"io"
	"net/http"

	"pets/internal/api"
	"pets/internal/base/flush"
	"pets/internal/node"
	"pets/internal/policy/access"
	"pets/internal/query/render"
	"pets/internal/wire"
	"pets/internal/wire/link"
	"pets/internal/wire/partners"
)

// peerRoutes are those that other servers call, and the one that tells of them.
type peerRoutes struct {
	node      *node.Node
	admission *admission
}

func (p peerRoutes) answerPacket(w http.ResponseWriter, r *http.Request) {
	bound(w, p.node.Config.Engine.Limits.Timeout)
	caller := callerOf(r)
	if !caller.MayAsk() {
		door{p.node}.refuseRight(w, caller, access.Read)
		return
	}
	packet, ok := readBody(w, r, p.node.Config.Limits.RequestBytes)
	if !ok {
		return
	}
	header, payload, err := wire.SplitPacket(packet)
	switch {
	case err != nil:
	case header.Type == wire.TypeBatch:
		err = p.node.AnswerBatch(r.Context(), wire.OverHTTP(w), caller, header, wire.Body{Text: payload})
	case header.Type == wire.TypeMermaid:
		p.admission.admit(p.answerType1(header, payload)).ServeHTTP(w, r)
	default:
		err = fmt.Errorf("type %d is not implemented; this server speaks types 1 and 2", header.Type)
	}
	refusePacket(w, err)
}

func (p peerRoutes) answerType1(header wire.Header, payload string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if !checkQuerySize(w, payload, p.node.Config.Limits) {
			return
		}
		var out *flush.Writer
		err := p.node.AnswerType1(r.Context(), func() io.Writer {
			w.Header().Set("Content-Type", render.Mermaid.ContentType())
			out = flush.NewWriter(w)
			return out
		}, callerOf(r), header, payload)
		if refusePacket(w, err); out != nil {
			out.Close()
		}
	}
}

// refusePacket answers a malformed one with a Mermaid comment: the first
// implementation copies whatever it gets into its own diagram.
func refusePacket(w http.ResponseWriter, err error) {
	if refusal, refused := errors.AsType[*wire.Refusal](err); refused && refusal.Status != wire.Malformed {
		refuse(w, refusal.Status, "%s", refusal.Message)
	} else if err != nil {
		if refused {
			err = errors.New(refusal.Message)
		}
		w.Header().Set("Content-Type", "text/plain; charset=utf-8")
		w.WriteHeader(http.StatusBadRequest)
		_, _ = io.WriteString(w, asComment(err))
	}
}

// acceptLink takes the link of a partner that may ask nothing too, so that it can be asked.
func (p peerRoutes) acceptLink(w http.ResponseWriter, r *http.Request) {
	caller, token := callerOf(r), bearerToken(r)
	identify := func() (access.Caller, error) { return p.node.Identify(token) }
	isKnown := func() bool {
		now, err := identify()
		return err == nil && now.Name == caller.Name
	}
	switch {
	case !caller.MayAsk() && !p.node.Partners.Lists(caller.Name):
		door{p.node}.refuseRight(w, caller, access.Read)
	case !link.IsRequest(r):
		refuse(w, http.StatusUpgradeRequired, "this route takes a partner's WebSocket; a proxy must pass on the headers Upgrade and Connection")
	default:
		if err := p.node.Partners.Accept(w, r, caller.Name, p.node.LinkHost(r.RemoteAddr, identify), isKnown); errors.Is(err, partners.ErrLinked) {
			refuse(w, http.StatusConflict, "%v", err)
		} else if err != nil {
			refuse(w, http.StatusServiceUnavailable, "%v", err)
		}
	}
}

func (p peerRoutes) listPartners(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "no-store")
	if statuses, err := p.node.Statuses(r.Context(), callerOf(r)); err != nil {
		refuse(w, http.StatusServiceUnavailable, "%v", err)
	} else {
		writeJSON(w, http.StatusOK, api.PartnerList{Partners: statuses})
	}
}
