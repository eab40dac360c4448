package cases_test

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"pets/internal/testkit/testenv"
)

func TestAMockRecallInChromium(t *testing.T) {
	node, chromium := testenv.Node(t, "playwright-core", "axe-core"), testenv.Program(t, "chromium")
	farm, mill, shop := bakery(t, setUp{})
	workbook := filepath.Join(t.TempDir(), "audit.xlsx")
	setting, _ := json.Marshal(map[string]string{"chromium": chromium, "farm": farm.URL, "mill": mill.URL, "shop": shop.URL, "lot": lot("A"), "workbook": workbook})
	command := exec.CommandContext(t.Context(), node, "--test-reporter=spec", "../../web/page/testdata/cases.test.js")
	command.Env = append(os.Environ(), "PETS_TEST_SETTING="+string(setting))
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	book, err := excelize.OpenFile(workbook)
	if err != nil {
		t.Fatal(err)
	}
	defer book.Close()
	rows, _ := book.GetRows("Case")
	var dated []string
	facts := map[string]string{}
	for _, row := range rows[1:] {
		if facts[row[0]] = row[1]; len(row) > 2 && strings.HasPrefix(row[2], "20") {
			dated = append(dated, row[0])
		}
	}
	same(t, "the times", strings.Join(dated, ", "), "opened, first told, all told, first reply, last reply, closed, written")
	same(t, "the counts", facts["all tiers"]+"; "+facts["accounted for"], "3 told, 3 answered; 16 cs held; 100%: 100 cs of 100 cs")
	has(t, "the mark", facts["mock"], "MOCK RECALL")
}
