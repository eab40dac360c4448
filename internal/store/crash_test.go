//go:build unix

package store_test

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"syscall"
	"testing"
	"time"

	"pets/internal/source/sourcetest"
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

// history returns the same steps each time.
func history() func() sourcetest.Step {
	random, model := rand.New(rand.NewPCG(2, 0)), sourcetest.Feeds{}
	return func() sourcetest.Step {
		step := model.Next(random)
		model = step.After
		return step
	}
}

func TestKillLosesNothingAndLeavesNoHalf(t *testing.T) {
	if dir := os.Getenv(childDirVariable); dir != "" {
		writeUntilKilled(t, dir)
	}
	dir, random := t.TempDir(), rand.New(rand.NewPCG(1, 0))
	next, after := history(), []sourcetest.Feeds{{}} // so many steps
	done, cutShort := 0, 0
	for round := 0; round < 50 || cutShort == 0; round++ {
		done = killWriter(t, dir, done, time.Duration(random.IntN(40_000))*time.Microsecond)
		for len(after) < done+2 {
			after = append(after, next().After)
		}
		if len(strays(t, dir)) > 0 {
			cutShort++
		}
		disk := open(t, dir, store.Write)
		now := sourcetest.Now(t, disk)
		if err := after[done].Differs(t, now); err != nil {
			if done++; after[done].Differs(t, now) != nil {
				t.Fatalf("after %d steps: %v", done-1, err)
			}
		}
		now.Release()
		if err := errors.Join(disk.Verify(t.Context()), disk.Close()); err != nil {
			t.Fatal(err)
		}
		wantNoScratch(t, dir)
	}
	t.Logf("%d steps were done; %d kills left files behind", done, cutShort)
}

// writeUntilKilled reads the first step, and prints how many are done after each.
func writeUntilKilled(t *testing.T, dir string) {
	var first int
	if _, err := fmt.Scan(&first); err != nil {
		t.Fatal(err)
	}
	disk, next := open(t, dir, store.Create), history()
	if disk.SetLimits(80, 10_000); first%2 == 0 {
		mergeInBackground(t, disk)
	}
	for number := 0; ; number++ {
		if step := next(); number >= first {
			fmt.Println(number)
			if err := step.Check(disk.Write(t.Context(), step.Write)); err != nil {
				t.Fatal(err)
			}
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
	first, want := releaseStore(t)
	killUpgrades(t, want, func() string { return storeOf(t, first) })
	killUpgrades(t, want, func() string { return secondReleaseStore(t) })
}

func killUpgrades(t *testing.T, want string, oldStore func() (dir string)) {
	cutShort, finished := 0, 0
	// The delay sweeps the upgrade, however slow the machine is.
	for delay := 200 * time.Microsecond; cutShort < 3 || finished < 2; delay += delay / 4 {
		dir := oldStore()
		old := mustRead(t, dir)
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
