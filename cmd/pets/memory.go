package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"pets/internal/base/budget"
)

// leastMemory is about what a server needs for itself, and a few small queries.
const leastMemory = 64 << 20

var byteUnits = map[string]float64{
	"": 1, "b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12,
	"k": 1 << 10, "m": 1 << 20, "g": 1 << 30, "t": 1 << 40,
	"ki": 1 << 10, "mi": 1 << 20, "gi": 1 << 30, "ti": 1 << 40,
	"kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40,
}

// memoryFlag is the bytes that this process may take. The zero value leaves that to the machine.
type memoryFlag int64

func (f *memoryFlag) Type() string { return "SIZE" }

func (f *memoryFlag) String() string {
	if *f == 0 {
		return ""
	}
	return strconv.FormatInt(int64(*f), 10)
}

func (f *memoryFlag) Set(text string) error {
	unit := strings.TrimLeft(text, "0123456789.")
	number, err := strconv.ParseFloat(strings.TrimSuffix(text, unit), 64)
	switch bytes := number * byteUnits[strings.ToLower(strings.TrimSpace(unit))]; {
	case err != nil || bytes == 0 && number != 0 || bytes >= math.MaxInt64:
		return errors.New("give a size, such as 512MiB or 2GiB")
	case bytes < leastMemory:
		return fmt.Errorf("give at least %dMiB", leastMemory>>20)
	default:
		*f = memoryFlag(bytes)
		return nil
	}
}

// pool holds this process to its limit, until release is called. It is nil if no limit is known.
func (f *memoryFlag) pool() (pool *budget.Pool, release func()) {
	limit := int64(*f)
	if limit == 0 {
		limit = defaultMemory()
	}
	if limit == 0 {
		return nil, func() {}
	}
	return budget.ForProcess(limit)
}

// defaultMemory is all of a container's memory, but leaves a quarter of a machine's to others.
func defaultMemory() int64 {
	ofMachine, _ := memlimit.FromSystem() // 0 if it is not known
	limit := ofMachine / 4 * 3
	if ofContainer, err := memlimit.FromCgroup(); err == nil && (limit == 0 || ofContainer < limit) {
		limit = ofContainer
	}
	return int64(limit)
}
