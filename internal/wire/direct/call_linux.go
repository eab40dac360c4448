package direct

import (
	"sync/atomic"
	"syscall"
	"time"
	"unsafe"
)

// The monitor thread also keeps long work from starving other goroutines. Once
// nothing runs, it sleeps until the next timer is due, or a call that Go knows of.
// So the first call after a pause is of that kind, and a timer runs until the next pause.
const watchInterval = 20 * time.Millisecond

var watch struct {
	running atomic.Bool
	calls   atomic.Int64 // since the timer was last due
}

func keepWatch() {
	time.AfterFunc(watchInterval, func() {
		if watch.calls.Swap(0) > 0 {
			keepWatch()
		} else {
			watch.running.Store(false)
		}
	})
}

func call(trap, descriptor uintptr, data []byte) (int, syscall.Errno) {
	// Counting before and after shows the race detector that a read follows the write of its bytes.
	watch.calls.Add(1)
	defer watch.calls.Add(1)
	for {
		var count uintptr
		var errno syscall.Errno
		if !watch.running.Load() && watch.running.CompareAndSwap(false, true) {
			keepWatch()
			count, _, errno = syscall.Syscall(trap, descriptor, uintptr(unsafe.Pointer(&data[0])), uintptr(len(data)))
		} else {
			count, _, errno = syscall.RawSyscall(trap, descriptor, uintptr(unsafe.Pointer(&data[0])), uintptr(len(data)))
		}
		if errno == 0 {
			return int(count), 0
		} else if errno != syscall.EINTR {
			return 0, errno
		}
	}
}
