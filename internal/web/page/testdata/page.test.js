// Run by browser_test.go, which starts the servers. The tests share one browser.
import "./reports.test.js";
import "./shipments.test.js";
import "./scans.test.js";
import "./finding.test.js";
import "./places.test.js";
import "./screens.test.js";
import "./asking.test.js";
import "./incomplete.test.js";
import "./views.test.js";
import "./downloads.test.js";
import "./safety.test.js";
import "./large.test.js";
