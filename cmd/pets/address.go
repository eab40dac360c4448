package main

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"net"
	"os"
	"slices"
	"strings"

	"pets/internal/wire"
)

// noURL is the --url of a server that takes no connections.
const noURL = "none"

// The values of --tls.
const (
	tlsAuto = "auto"
	tlsSelf = "self"
	tlsOff  = "off"
)

// checkAddress lets an empty address pass, which means any free port.
func checkAddress(address string) error {
	if _, _, err := net.SplitHostPort(address); err != nil && address != "" {
		return wrongCallf("--listen is HOST:PORT, such as %s, or :PORT for every network; not %q", defaultAddress, address)
	}
	return nil
}

func (f *serveFlags) checkAddresses() error {
	public, urlErr := wire.ParseAddress(f.url)
	switch {
	case f.hasURL() && (urlErr != nil || public.User != nil || !strings.Contains(f.url, "://")):
		return wrongCallf("--url is an address such as https://pets.harbor.example:8443, or %s", noURL)
	case (f.certFile == "") != (f.keyFile == ""):
		return wrongCallf("--tls-cert and --tls-key go together")
	case !slices.Contains([]string{tlsAuto, tlsSelf, tlsOff}, f.tlsMode):
		return wrongCallf("--tls is auto, self or off, not %q", f.tlsMode)
	case f.tlsMode == tlsSelf && f.home == "":
		return wrongCallf("--tls self needs --home, where the key is kept")
	case f.tlsMode != tlsAuto && f.certFile != "" && f.certFile != f.home.path(certificateFile):
		return wrongCallf("--tls %s does not go with --tls-cert", f.tlsMode)
	case f.hasURL() && public.Scheme == "http" && (f.certFile != "" || f.makesCertificate()):
		return wrongCallf("this server speaks HTTPS, so its --url begins with https://; --tls off is for a server behind a proxy")
	default:
		return checkAddress(f.listen)
	}
}

func (f *serveFlags) hasURL() bool { return f.url != "" && f.url != noURL }

func (f *serveFlags) makesCertificate() bool {
	return f.home != "" && f.certFile == "" && (f.tlsMode == tlsSelf || f.tlsMode == tlsAuto && !isLoopback(f.listen))
}

func isLoopback(address string) bool {
	host, _, _ := net.SplitHostPort(address)
	return host == "localhost" || net.ParseIP(host).IsLoopback()
}

// withHost gives an address that stands for every network a host that can be dialled.
func withHost(address, host string) string {
	if given, port, err := net.SplitHostPort(address); err == nil && (given == "" || net.ParseIP(given).IsUnspecified()) {
		return net.JoinHostPort(host, port)
	}
	return address
}

// pageURL is --url, or else the best guess at it.
func (f *serveFlags) pageURL(listening string) string {
	if public, err := wire.ParseAddress(f.url); f.hasURL() && err == nil {
		return public.String()
	}
	machine, _ := os.Hostname()
	if listening = withHost(listening, cmp.Or(machine, "localhost")); f.certFile != "" {
		return "https://" + listening
	}
	return "http://" + listening
}

// thisMachine tells machines apart without naming them.
func thisMachine() string {
	name, _ := os.Hostname()
	id, _ := os.ReadFile("/etc/machine-id") // many are called alike
	sum := sha256.Sum256(append([]byte("pets "+name), id...))
	return fmt.Sprintf("%x", sum[:6])
}
