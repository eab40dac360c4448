package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"pets/internal/source"
	"pets/internal/store"
	"pets/internal/store/postgres"
)

// openedStore is a folder or a database.
type openedStore interface {
	source.Source
	source.Writer
	io.Closer
}

// openStore points to --server where a server may be what holds the store.
func openStore(command *cobra.Command, place string, mode store.Mode) (openedStore, error) {
	if postgres.IsURL(place) {
		return postgres.Open(command.Context(), place, mode == store.Create)
	} else if strings.Contains(place, "://") || strings.Contains(place, "password=") { // which must not name a new folder
		return nil, wrongCallf("--store takes a folder, or a URL that begins with postgres://")
	}
	disk, err := store.OpenContext(command.Context(), place, mode, func(message string) { warn(command, message) })
	if errors.Is(err, store.ErrHeld) {
		return nil, fmt.Errorf("%w; if that is a server, reach the data through it with --server URL in place of --store", err)
	}
	return disk, err
}

// storeName has no password.
func storeName(place string, opened source.Source) string {
	if database, is := opened.(*postgres.Store); is {
		return database.String()
	}
	return place
}

// folderIn is for what outlasts a restart. A store in a database has none.
func folderIn(place, name string) string {
	if postgres.IsURL(place) {
		return ""
	}
	return filepath.Join(place, name)
}
