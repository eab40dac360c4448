package postgres

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strings"
	"syscall"

	"github.com/jackc/pgx/v5/pgconn"

	"pets/internal/source"
)

var (
	// ErrLogin means that the database does not take the user or the password.
	ErrLogin = errors.New("the database refused the login: check the user, the password and pg_hba.conf")
	// ErrBusy means that no connection came free in time. It goes with source.ErrAway.
	ErrBusy = errors.New("all its connections are in use")
	// ErrGone refuses to read a state that the database does not have.
	ErrGone = errors.New("the database no longer has the state that was being read: ask again")
	// ErrUnsure means that a commit got no plain answer. It goes with source.ErrAway.
	ErrUnsure = errors.New("the write may or may not have been made")

	errDamaged = errors.New("a row is damaged; restore the database from a copy")
)

// The codes are those of PostgreSQL's manual, "Error Codes". A class is the first two letters of one.
const (
	classConnection, classLogin, classShutdown = "08", "28", "57P"
	codeDiskFull, codeTooManyConnections       = "53100", "53300"
	codeReadOnly, codeIdleTooLong              = "25006", "25P03"
)

func hasCode(err error, starts ...string) bool {
	refusal, is := errors.AsType[*pgconn.PgError](err)
	return is && slices.ContainsFunc(starts, func(start string) bool { return strings.HasPrefix(refusal.Code, start) })
}

func isLost(err error) bool {
	if errors.As(err, new(*pgconn.PgError)) {
		return hasCode(err, classConnection, classShutdown, codeIdleTooLong)
	}
	return errors.As(err, new(*pgconn.ConnectError)) || errors.As(err, new(*net.OpError)) ||
		errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, pgconn.ErrConnClosed)
}

// reworded is an error in other words.
type reworded struct {
	words string
	cause error
}

func (r reworded) Error() string { return r.words }
func (r reworded) Unwrap() error { return r.cause }

func withoutAddresses(err error) error {
	if !errors.As(err, new(*pgconn.ConnectError)) && !errors.As(err, new(*net.OpError)) {
		return err
	}
	words := "no primary answers"
	if refusal, is := errors.AsType[*pgconn.PgError](err); is {
		words = "SQLSTATE " + refusal.Code
	} else if cause, is := errors.AsType[syscall.Errno](err); is {
		words = cause.Error()
	}
	if errors.Is(err, ErrUnsure) {
		words = fmt.Sprintf("%v (%s)", ErrUnsure, words)
	}
	return reworded{words, err}
}

// explain sorts an error by what a caller can do about it. Once the store is open, partners may read it, so it names no host or user.
func (db *database) explain(err error) error {
	store := db.name
	if db.isOpen {
		store, err = "in PostgreSQL", withoutAddresses(err)
	}
	switch {
	case err == nil:
		return nil
	case errors.Is(err, ErrUnsure), errors.Is(err, ErrBusy), errors.Is(err, ErrGone), isLost(err), hasCode(err, codeReadOnly):
		err = fmt.Errorf("%w: %w", source.ErrAway, err)
	case hasCode(err, classLogin):
		err = fmt.Errorf("%w (%w)", ErrLogin, err)
	case hasCode(err, codeTooManyConnections):
		err = fmt.Errorf("%w: %w; raise max_connections (%w)", source.ErrAway, ErrBusy, err)
	case hasCode(err, codeDiskFull):
		err = fmt.Errorf("%w, so nothing was changed (%w)", source.ErrFull, err)
	}
	return fmt.Errorf("store %s: %w", store, err)
}

func (db *database) stopped(ctx context.Context) error {
	if ctx.Err() == nil {
		return nil
	}
	return db.explain(fmt.Errorf("the write was stopped, so nothing was changed (%w)", ctx.Err()))
}
