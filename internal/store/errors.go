package store

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"strings"
	"syscall"

	"pets/internal/source"

	bolterrors "go.etcd.io/bbolt/errors"
)

// ErrHeld means that another process has the store open.
var ErrHeld = errors.New("another process holds it")

func damaged(format string, args ...any) error {
	return fmt.Errorf("it is damaged (%s); restore it from a copy, or load the files into a new folder", fmt.Sprintf(format, args...))
}

// stopped returns nil while a write may go on.
func stopped(ctx context.Context) error {
	if ctx.Err() == nil {
		return nil
	}
	return fmt.Errorf("the write was stopped, so nothing was changed (%w)", ctx.Err())
}

// guard runs code that reads mapped files, which meets damage with a panic or a memory fault.
func guard(read func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = damaged("%v", cause)
		}
	}()
	return read()
}

// explain names the store in an error, and puts the engine's words plainly.
func (d *Disk) explain(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, bolterrors.ErrInvalid), errors.Is(err, bolterrors.ErrChecksum), errors.Is(err, bolterrors.ErrVersionMismatch):
		err = damaged("%v", err)
	case errors.Is(err, bolterrors.ErrTimeout): // the holder's lock file was removed
		err = ErrHeld
	case isOutOfRoom(err) && !errors.Is(err, errUnsynced):
		err = fmt.Errorf("%w, so nothing was changed (%w)", source.ErrFull, err)
	}
	return fmt.Errorf("store %s: %w", d.dir, err)
}

// isOutOfRoom also goes by the text, since bbolt does not wrap every cause.
func isOutOfRoom(err error) bool {
	for _, cause := range []error{syscall.ENOSPC, syscall.EDQUOT, syscall.EFBIG} {
		if err != nil && (errors.Is(err, cause) || strings.HasSuffix(err.Error(), cause.Error())) {
			return true
		}
	}
	return false
}
