package main

import (
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strings"
	"testing"

	"pets/internal/api"
)

func TestAReportSaysIfAnEarlierReleasePassedOverItsTimes(t *testing.T) {
	current := serveInBackground(t, "--data", foodChain)
	target, err := url.Parse(current)
	if err != nil {
		t.Fatal(err)
	}
	proxy := httputil.NewSingleHostReverseProxy(target)
	proxy.ModifyResponse = func(response *http.Response) error { response.Header.Del(api.HeaderInTime); return nil }
	earlier := httptest.NewServer(proxy)
	defer earlier.Close()
	for _, test := range []struct{ server, flags, want string }{
		{current, "--by shipment", ""},
		{earlier.URL, "--any-time", ""},
		{earlier.URL, "--format tree", "cannot keep to time"},
		{earlier.URL, "--format csv", "cannot keep to time"},
		{earlier.URL, "--any-time --by shipment", "knows no from, to or by"},
	} {
		status, stdout, stderr := pets(t, append([]string{"recall", "T-0811", "--server", test.server}, strings.Fields(test.flags)...)...)
		if said := stdout + stderr; status != exitComplete || !strings.Contains(said, test.want) || strings.Contains(said, "earlier release") != (test.want != "") {
			t.Errorf("with %s, the status is %d after %s", test.flags, status, said)
		}
	}
}
