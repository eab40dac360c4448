package store

import "syscall"

// releasePages leaves the file's pages to the page cache. A pass over a whole
// store would else count all of it as this process's memory.
func (s *snapshot) releasePages() {
	// It is advice: if it fails, nothing but that count is changed.
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, s.tx.DB().Info().Data, uintptr(s.tx.Size()), syscall.MADV_DONTNEED)
}
