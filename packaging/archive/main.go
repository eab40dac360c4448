// Command archive packs a folder as .tar.gz or .zip. It leaves out owners and
// takes all times from SOURCE_DATE_EPOCH, so the same files give the same bytes
// on any system.
package main

import (
	"archive/tar"
	"archive/zip"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// entry begins a file in an archive.
type entry func(name string, mode fs.FileMode, size int64) (io.Writer, error)

func main() {
	epoch, err := strconv.ParseInt(os.Getenv("SOURCE_DATE_EPOCH"), 10, 64)
	if len(os.Args) != 3 || err != nil {
		log.Fatal("the call is: SOURCE_DATE_EPOCH=SECONDS archive DIR FILE")
	}
	out, err := os.Create(os.Args[2])
	if err != nil {
		log.Fatal(err)
	}
	write := writeTar
	if strings.HasSuffix(out.Name(), ".zip") {
		write = writeZip
	}
	if err := errors.Join(write(out, os.Args[1], time.Unix(epoch, 0).UTC()), out.Close()); err != nil {
		log.Fatal(err)
	}
}

func writeTar(out io.Writer, dir string, modified time.Time) error {
	compressed := gzip.NewWriter(out)
	archive := tar.NewWriter(compressed)
	err := copyFiles(dir, func(name string, mode fs.FileMode, size int64) (io.Writer, error) {
		return archive, archive.WriteHeader(&tar.Header{Name: name, Mode: int64(mode), Size: size, ModTime: modified})
	})
	return errors.Join(err, archive.Close(), compressed.Close())
}

func writeZip(out io.Writer, dir string, modified time.Time) error {
	archive := zip.NewWriter(out)
	err := copyFiles(dir, func(name string, mode fs.FileMode, _ int64) (io.Writer, error) {
		header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: modified}
		header.SetMode(mode)
		return archive.CreateHeader(header)
	})
	return errors.Join(err, archive.Close())
}

func copyFiles(dir string, begin entry) error {
	parent := os.DirFS(filepath.Dir(dir))
	return fs.WalkDir(parent, filepath.Base(dir), func(name string, file fs.DirEntry, err error) error {
		if err != nil || file.IsDir() {
			return err
		}
		content, err := fs.ReadFile(parent, name)
		if err != nil {
			return err
		}
		mode := fs.FileMode(0o644)
		if strings.TrimSuffix(file.Name(), ".exe") == "pets" {
			mode = 0o755
		}
		w, err := begin(name, mode, int64(len(content)))
		if err == nil {
			_, err = w.Write(content)
		}
		return err
	})
}
