// Package cachefile keeps in files what a program could also work out again. A file is read whole and sound, or not at all.
package cachefile

import (
	"crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"sync"
	"unsafe"

	"github.com/cespare/xxhash/v2"
)

// Item is what a file is a list of. It lies there as it does in memory, and a CRC-32C follows the last.
type Item interface{ ~byte | ~uint64 }

const sumSize = 4

var table = crc32.MakeTable(crc32.Castagnoli)

func bytesOf[T Item](items []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(items))), len(items)*int(unsafe.Sizeof(T(0))))
}

// Write replaces a file in one step, for its owner alone. A crash may leave another beside it.
func Write[T Item](path string, items []T) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	file, err := os.CreateTemp(filepath.Dir(path), "writing-")
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	content := bytesOf(items)
	if _, err = file.Write(content); err == nil {
		err = binary.Write(file, binary.NativeEndian, crc32.Checksum(content, table))
	}
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}

// Read undoes Write.
func Read[T Item](path string) ([]T, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	items, sum := make([]T, max(info.Size()-sumSize, 0)/int64(unsafe.Sizeof(T(0)))), uint32(0)
	content := bytesOf(items)
	if _, err = io.ReadFull(file, content); err == nil {
		err = binary.Read(file, binary.NativeEndian, &sum)
	}
	if err != nil || int64(len(content))+sumSize != info.Size() || sum != crc32.Checksum(content, table) {
		return nil, errors.Join(fmt.Errorf("%s is damaged", path), err)
	}
	return items, nil
}

// Program tells this program from all others, which may work the same thing out in another way.
var Program = sync.OnceValue(func() string {
	if path, err := os.Executable(); err == nil {
		if file, err := os.Open(path); err == nil {
			defer file.Close()
			hash := xxhash.New()
			if _, err := io.Copy(hash, file); err == nil {
				return fmt.Sprintf("%016x", hash.Sum64())
			}
		}
	}
	return rand.Text()
})
