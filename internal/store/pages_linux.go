package store

import "syscall"

// releasePages leaves a mapped file's pages to the page cache. A pass over a whole
// store would else count all of it as this process's memory.
func releasePages(address uintptr, size int) {
	// It is advice: if it fails, nothing but that count is changed.
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, address, uintptr(size), syscall.MADV_DONTNEED)
}
