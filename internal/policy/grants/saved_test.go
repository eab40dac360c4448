package grants_test

import (
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"testing"

	"pets/internal/policy/checkpoint"
	"pets/internal/policy/grants"
	"pets/internal/rdf"
	"pets/internal/source"
	"pets/internal/source/sourcetest"
	"pets/internal/store"
	"pets/internal/testkit/sketch"
)

// startKeeper saves only when its checkpoint is closed.
func startKeeper(t *testing.T, data source.Source, folder string, prefixes rdf.Prefixes) (keeper *grants.Keeper, kill func()) {
	followers, logger := source.NewFollowers(data), slog.New(slog.DiscardHandler)
	t.Cleanup(followers.Close)
	keeper = grants.NewKeeper(followers, prefixes, logger)
	keeper.Checkpoint = checkpoint.Open(folder, followers, logger)
	return keeper, followers.Close
}

// restarting is a store whose server runs for one question at a time.
type restarting struct {
	*testing.T
	store, checkpoint string
}

func newRestarting(t *testing.T) restarting {
	r := restarting{t, t.TempDir(), t.TempDir()}
	var sales []rdf.Triple
	for i := range 500 {
		sales = append(sales, sketch.Triples(fmt.Sprintf("Bike%d soldTo Shop; Bike%[1]d from Tube", i))...)
	}
	r.write(source.Write{Add: sourcetest.Adding(sales...)})
	return r
}

func (r restarting) open() *store.Disk {
	disk, err := store.Open(r.store, store.Create)
	if err != nil {
		r.Fatal(err)
	}
	return disk
}

func (r restarting) write(write source.Write) {
	disk := r.open()
	defer disk.Close()
	if _, err := disk.Write(r.Context(), write); err != nil {
		r.Fatal(err)
	}
}

// ask returns a share, and whether the view was made anew for it.
func (r restarting) ask(from string) (share *grants.Share, isMade bool) {
	disk := r.open()
	defer disk.Close()
	keeper, kill := startKeeper(r.T, disk, r.checkpoint, bare)
	defer kill()
	defer keeper.Checkpoint.Close()
	nodes := 0
	err := source.Read(r.Context(), disk, func(now source.Snapshot) (err error) {
		share, err = keeper.At(r.Context(), callers{buyer: grant(from, "from")}.policy(r.T).Named(buyer), counted{Snapshot: now, nodes: &nodes}, 0)
		return err
	})
	if err != nil {
		r.Fatal(err)
	}
	return share, nodes > 40
}

func (r restarting) want(from string, names int, isMade bool) {
	r.Helper()
	if share, made := r.ask(from); share.Names.Len() != names || made != isMade {
		r.Fatalf("it has %d names, and made anew is %v", share.Names.Len(), made)
	}
}

func TestAViewOutlastsARestart(t *testing.T) {
	r := newRestarting(t)
	r.want("Shop/^soldTo", 501, true)
	r.want("Shop/^soldTo", 501, false)
	for i := range 3 { // which merge the layers of the bookmark away
		r.write(source.Write{Add: sourcetest.Adding(sketch.Triples(fmt.Sprintf("Trike%d soldTo Shop", i))...)})
	}
	r.want("Shop/^soldTo", 504, false)
	r.write(source.Removing(sketch.Triples("Bike7 soldTo Shop")[0]))
	r.want("Shop/^soldTo", 503, true)
	r.want("Tube/^from", 501, true)
}

func TestADamagedCheckpointOnlyCostsTime(t *testing.T) {
	r := newRestarting(t)
	r.want("Shop/^soldTo", 501, true)
	for _, pattern := range []string{"head", "set-*"} {
		for _, damage := range []func([]byte) []byte{
			func([]byte) []byte { return nil },
			func(content []byte) []byte { return content[:len(content)-8] },
			func(content []byte) []byte { return append(content, 0) },
			func(content []byte) []byte { content[len(content)/2]++; return content },
		} {
			files, _ := filepath.Glob(filepath.Join(r.checkpoint, pattern))
			content, _ := os.ReadFile(files[0])
			if err := os.WriteFile(files[0], damage(content), 0o600); err != nil {
				t.Fatal(err)
			}
			r.want("Shop/^soldTo", 501, true)
			r.want("Shop/^soldTo", 501, false)
		}
	}
}

func TestALapseOutlastsARestart(t *testing.T) {
	r := newRestarting(t)
	sale := sketch.Triples("Trike soldTo Kiosk")
	r.write(source.Write{Add: sourcetest.Adding(sale...)})
	r.want("Kiosk/^soldTo", 1, false)
	r.write(source.Removing(sale[0]))
	for range 2 {
		if share, _ := r.ask("Kiosk/^soldTo"); !share.Lapsed || share.Names.Len() != 1 {
			t.Fatalf("lapsed is %v, with %d names", share.Lapsed, share.Names.Len())
		}
	}
	if share, _ := r.ask("Booth/^soldTo"); share.Lapsed {
		t.Error("another grant has taken over the lapse")
	}
}
