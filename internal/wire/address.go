package wire

import (
	"fmt"
	"net/netip"
	"net/url"
	"slices"
	"strings"
)

// ParseAddress reads a URL, a host, or host:port, as the base URL of a server.
func ParseAddress(address string) (*url.URL, error) {
	text := strings.TrimSpace(address)
	if ip, err := netip.ParseAddr(text); err == nil && ip.Is6() {
		text = "[" + text + "]"
	}
	if !strings.Contains(text, "://") {
		text = "http://" + text
	}
	base, err := url.Parse(text)
	if err != nil || base.Hostname() == "" || base.Scheme != "http" && base.Scheme != "https" || base.RawQuery != "" || base.Fragment != "" {
		return nil, fmt.Errorf("%.80q is not a host, host:port, or an http or https URL", withoutCredentials(address))
	}
	base.Host = strings.ToLower(base.Host)
	base.Host = strings.TrimSuffix(base.Host, map[string]string{"http": ":80", "https": ":443"}[base.Scheme])
	base.Path, base.RawPath = strings.TrimSuffix(strings.TrimSuffix(base.Path, "/"), Route), ""
	return base, nil
}

// withoutCredentials makes an address fit to show in a result.
func withoutCredentials(address string) string {
	return address[strings.LastIndexByte(address, '@')+1:]
}

// metadataNetworks are where clouds serve a machine's secrets, outside the
// link-local ranges. The last is IPv4 link-local behind NAT64.
var metadataNetworks = []netip.Prefix{
	netip.MustParsePrefix("fd00:ec2::254/128"),
	netip.MustParsePrefix("100.100.100.200/32"),
	netip.MustParsePrefix("64:ff9b::a9fe:0/112"),
}

// CheckDestination refuses the IP addresses at which no peer can rightly be. It
// is applied after a name is resolved, so no name can stand in for one.
func CheckDestination(ip netip.Addr) error {
	ip = ip.Unmap().WithZone("")
	if ip.IsLinkLocalUnicast() || ip.IsMulticast() ||
		slices.ContainsFunc(metadataNetworks, func(network netip.Prefix) bool { return network.Contains(ip) }) {
		return fmt.Errorf("%s is a link-local, multicast or cloud metadata address, which is never dialled", ip)
	}
	return nil
}
