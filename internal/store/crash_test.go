//go:build unix

package store_test

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"syscall"
	"testing"
	"time"

	"pets/internal/rdf"
	"pets/internal/store"
)

const childDirVariable = "PETS_TEST_STORE"

// child returns a command that runs one test in a process of its own, where
// childDirVariable names the store.
func child(t *testing.T, dir string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), childDirVariable+"="+dir)
	return cmd
}

// A round of the writer loads a group, and removes the one from two rounds
// before. Every third group is large enough for several batches.
func groupSize(number int) int { return []int{1, 30, 900}[number%3] }

// write does step number step: even steps load, and odd steps remove.
func write(ctx context.Context, disk *store.Disk, step int) (err error) {
	if number := step / 2; step%2 == 0 {
		_, err = disk.Load(ctx, inputOf(group(number, groupSize(number)), nil), nil)
	} else {
		_, err = disk.Remove(ctx, rdf.Triple{S: groupName(number - 2)})
	}
	return err
}

// after returns the model once some steps are done.
func after(steps int) model {
	want := model{}
	for number := max(0, steps/2-2); number < (steps+1)/2; number++ {
		for _, triple := range group(number, groupSize(number)) {
			want[triple] = true
		}
	}
	return want
}

func (m model) equals(triples []rdf.Triple) bool {
	for _, triple := range triples {
		if !m[triple] {
			return false
		}
	}
	return len(m) == len(triples)
}

func TestKillLosesNothingAndLeavesNoHalf(t *testing.T) {
	if dir := os.Getenv(childDirVariable); dir != "" {
		writeUntilKilled(t, dir)
	}
	dir, random := t.TempDir(), rand.New(rand.NewPCG(1, 0))
	done, cutShort := 0, 0
	for round := 0; round < 25 || cutShort == 0; round++ {
		acknowledged := killWriter(t, dir, done, time.Duration(random.IntN(40_000))*time.Microsecond)
		if len(strays(t, dir)) > 0 {
			cutShort++
		}
		disk := open(t, dir, store.Write)
		switch got := mustMatch(t, disk, rdf.Triple{}); {
		case after(acknowledged).equals(got):
			done = acknowledged
		case after(acknowledged + 1).equals(got):
			done = acknowledged + 1
		default:
			t.Fatalf("after %d steps the store has %d triples, want %d or %d", acknowledged, len(got), len(after(acknowledged)), len(after(acknowledged+1)))
		}
		if err := errors.Join(disk.Verify(t.Context()), disk.Close()); err != nil {
			t.Fatal(err)
		}
		wantNoScratch(t, dir)
	}
	t.Logf("%d steps were done; %d kills left files behind", done, cutShort)
}

// writeUntilKilled reads the first step, and prints how many are done after each.
func writeUntilKilled(t *testing.T, dir string) {
	var step int
	if _, err := fmt.Scan(&step); err != nil {
		t.Fatal(err)
	}
	disk := open(t, dir, store.Create)
	disk.SetLimits(300, 10_000)
	for ; ; step++ {
		fmt.Println(step)
		if err := write(t.Context(), disk, step); err != nil {
			t.Fatal(err)
		}
	}
}

func killWriter(t *testing.T, dir string, from int, delay time.Duration) (acknowledged int) {
	t.Helper()
	cmd := child(t, dir)
	in, inErr := cmd.StdinPipe()
	out, outErr := cmd.StdoutPipe()
	if err := errors.Join(inErr, outErr, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	fmt.Fprintln(in, from)
	for lines, first := bufio.NewScanner(out), true; lines.Scan(); first = false {
		if _, err := fmt.Sscan(lines.Text(), &acknowledged); err != nil {
			t.Errorf("the writer said: %s", lines.Text())
		}
		if first {
			time.AfterFunc(delay, func() { _ = cmd.Process.Signal(syscall.SIGKILL) })
		}
	}
	if err := cmd.Wait(); err == nil || cmd.ProcessState.Exited() {
		t.Fatalf("the writer ended by itself: %v", err)
	}
	return acknowledged
}

func TestKillInAnUpgradeLosesNothing(t *testing.T) {
	if dir := os.Getenv(childDirVariable); dir != "" {
		store.SetDefaultBatch(5)
		fmt.Println(0)
		open(t, dir, store.Write)
		fmt.Println(1)
		time.Sleep(time.Minute)
	}
	old, want := releaseStore(t)
	cutShort, finished := 0, 0
	// The delay sweeps the upgrade, however slow the machine is.
	for delay := 200 * time.Microsecond; cutShort < 3 || finished < 2; delay += delay / 4 {
		dir := storeOf(t, old)
		if killWriter(t, dir, 0, delay) == 1 {
			finished, delay = finished+1, delay/4
		}
		if len(strays(t, dir)) > 0 {
			if cutShort++; !bytes.Equal(mustRead(t, dir), old) {
				t.Fatal("an upgrade that was cut short changed pets.db")
			}
		}
		disk := open(t, dir, store.Write)
		wantWhole(t, disk, want)
		disk.Close()
		wantNoScratch(t, dir)
	}
	t.Logf("%d kills fell in an upgrade", cutShort)
}
