package web

import (
	"errors"
	"fmt"
	"io"
	"net/http"

	"pets/internal/node/audit"
	"pets/internal/policy/access"
	"pets/internal/policy/grants"
	"pets/internal/walk"
	"pets/internal/wire"
	"pets/internal/wire/type1"
)

func (s *Server) answerPacket(w http.ResponseWriter, r *http.Request) {
	s.bound(w)
	caller := callerOf(r)
	if !mayAsk(caller) {
		s.gate.refuseRight(w, caller, access.Read)
		return
	}
	packet, ok := readBody(w, r, s.limits.RequestBytes)
	if !ok {
		return
	}
	header, payload, err := wire.SplitPacket(packet)
	switch {
	case err != nil:
	case header.Type == wire.TypeBatch:
		err = s.gate.answerBatch(r.Context(), wire.OverHTTP(w), caller, header, wire.Body{Text: payload})
	case header.Type == wire.TypeMermaid:
		s.gate.needs(access.Read)(s.admit(s.answerType1(header, payload))).ServeHTTP(w, r)
	default:
		err = fmt.Errorf("type %d is not implemented; this server speaks types 1 and 2", header.Type)
	}
	refusePacket(w, err)
}

func (s *Server) answerType1(header wire.Header, payload string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if s.checkQuerySize(w, payload) {
			s.logger.Info("taking part in a query", "query", header.Query, "type", header.Type)
			entry := audit.Of(r.Context())
			entry.Query, entry.Text = header.Query, payload
			prefixes, _ := queriesOf(r).KnownPrefixes(r.Context()) // the built-in ones are enough, and the walk reports a failing source
			refusePacket(w, type1.Answer(r.Context(), w, queriesOf(r).Engine, header.Query, int(header.TTL), payload, prefixes))
		}
	}
}

// refusePacket answers an error, if there is one, as a Mermaid comment: the
// first implementation copies whatever it gets into its own diagram.
func refusePacket(w http.ResponseWriter, err error) {
	if err == nil {
		return
	}
	if status := statusOfPacket(err); status != http.StatusBadRequest {
		refuse(w, status, "%v", err)
	} else {
		w.Header().Set("Content-Type", "text/plain; charset=utf-8")
		w.WriteHeader(http.StatusBadRequest)
		_, _ = io.WriteString(w, asComment(err))
	}
}

func statusOfPacket(err error) int {
	switch {
	case errors.Is(err, walk.ErrBusy), errors.Is(err, grants.ErrUnmade):
		return http.StatusServiceUnavailable
	case errors.Is(err, walk.ErrOnlyVerdicts), errors.Is(err, walk.ErrNoRights):
		return http.StatusForbidden
	default:
		return http.StatusBadRequest
	}
}
