package reshape

import (
	stdcontext "context"
	"strings"
	"testing"

	"pets/internal/base/budget"
)

func TestAScriptThatOutgrowsItsBudgetOrIsStoppedFails(t *testing.T) {
	for name, c := range map[string]struct {
		action  string
		stopped bool
		want    string
	}{
		"doubling the triples": {"INSERT SUBJ PRED OBJ+1", false, "memory"},
		"squaring a number":    {"CHANGE SUBJ PRED OBJ*OBJ", true, "canceled"},
		"a stop":               {"INSERT SUBJ PRED OBJ+1", true, "canceled"},
	} {
		pool := budget.NewPool(4 << 20)
		ctx, closeAccount := pool.Open(t.Context())
		ctx, stop := stdcontext.WithCancel(ctx)
		if c.stopped {
			stop()
		}
		step := "IF True THEN " + c.action + " END"
		script := "READ foo WHERE " + step + strings.Repeat(" AND "+step, 60) // would never end
		_, err := runOn(map[string]*file{"foo": numberedFile(10, 1)}, script, Options{Meter: budget.NewMeter(ctx)})
		stop()
		if closeAccount(); err == nil || !strings.Contains(err.Error(), c.want) || pool.Usage().Used != 0 {
			t.Errorf("%s: %v, and %+v", name, err, pool.Usage())
		}
	}
}
