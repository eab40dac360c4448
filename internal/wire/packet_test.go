package wire_test

import (
	"net/http"
	"net/netip"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/google/uuid"
	"go.uber.org/goleak"

	"pets/internal/testkit/nettest"
	"pets/internal/wire"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func packet(packetType, ttl uint16, payload string) string {
	return string(wire.Header{Type: packetType, TTL: ttl, Query: uuid.Max}.Append(nil)) + payload
}

func TestHeaderLayout(t *testing.T) {
	if got, want := packet(1, 258, "x"), "PETS\x00\x01\x01\x02"+strings.Repeat("\xff", 16)+"x"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

const legacyTrace = "minecraft:Pickaxe_Instance_Henry/{minecraft:obtainedBy/minecraft:hasInput}*"

func TestType1PacketsAreEachAWalkOfTheirOwn(t *testing.T) {
	network := nettest.Start(t, nettest.Example(t, "minecraft"), nettest.Options{})
	for _, c := range []struct {
		server, packet string
		lines          int
	}{
		{"c", packet(1, 100, legacyTrace), 13},
		{"b", packet(1, 100, legacyTrace+";minecraft:Stick_Plank_made_Instance;2"), 7},
		{"b", packet(1, 100, legacyTrace+";minecraft:Stick_Planks_recipe_Instance;1"), 6},
		{"b", packet(1, 100, legacyTrace+";minecraft:Stick_Planks_recipe_Instance;2"), 0},
	} {
		for range 2 {
			response, body := network[c.server].Do(t, http.MethodPost, wire.Route, c.packet, "Content-Type: PETSQ")
			if !strings.HasPrefix(response.Header.Get("Content-Type"), "text/plain") || strings.Count(body, "\n") != c.lines || strings.Count(body, "->|") != c.lines {
				t.Errorf("%q: want %d edge lines and no other, got %s\n%s", c.packet, c.lines, response.Status, body)
			}
		}
	}
}

func TestAPeersFailureIsNotHeldAgainstTheNextWalk(t *testing.T) {
	var down atomic.Bool
	c := nettest.Start(t, nettest.Example(t, "minecraft"), nettest.Options{Wrap: func(name string, server http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if name == "b" && down.Load() {
				w.WriteHeader(http.StatusBadGateway)
				return
			}
			server.ServeHTTP(w, r)
		})
	}})["c"]
	for _, isDown := range []bool{true, false} {
		down.Store(isDown)
		if _, body := c.Do(t, http.MethodPost, wire.Route, packet(1, 100, legacyTrace)); strings.Contains(body, "502") != isDown {
			t.Errorf("with b down %v:\n%s", isDown, body)
		}
	}
}

// batch spells a type 2 payload byte by byte, as the docs give it.
func batch(task string) string {
	const path = "<x:S>/<http://example.org/minecraft#obtainedBy>"
	return "\x02" + "attempt!" + "\x90\x4e" + "\x90\x4e" + string(rune(len(path))) + path + "\x00" + "\x01" + task
}

func TestType2BytesAreAsDocumented(t *testing.T) {
	const stick, recipe = "<http://example.org/minecraft#Stick_Bamboo_made_Instance>", "<http://example.org/minecraft#Stick_bamboo_recipe_Instance>"
	a := nettest.Start(t, nettest.Example(t, "minecraft"), nettest.Options{})["a"]
	_, body := a.Do(t, http.MethodPost, wire.Route, packet(2, 5, batch("\x01\x00\x05\x39"+stick)))
	if want := "R\x00\x00\x00\x41" + "\x01\x3b" + recipe + "\x01\x03\x01\x01" + "E\x00\x00\x00\x02\x00\x02"; body != want {
		t.Errorf("got  %q\nwant %q", body, want)
	}
}

func TestBadPacketsAreRefused(t *testing.T) {
	c := nettest.Start(t, nettest.Example(t, "minecraft"), nettest.Options{})["c"]
	for body, message := range map[string]string{
		"":                            "too short",
		"PETS\x00\x01":                "too short",
		"PEST" + packet(1, 1, "")[4:]: "Bad magic",
		packet(9, 1, "x"):             "type 9 is not implemented",
		packet(1, 1, "S/{"):           "1:4: expected a step",
		packet(1, 1, "S/p;X;2"):       "leaf 2 is out of range",
		packet(1, 1, "S/p;X;-1"):      "leaf -1 is out of range",
		packet(1, 1, "S/p;no:such;1"): "the next node",
		packet(2, 1, "\x00"):          "malformed",
		packet(2, 1, "\x80"):          "flag",
		packet(2, 1, batch("\x01\x07\x05\x05<x:y>")): "leaf 7 is out of range",
		packet(2, 1, batch("\x09\x00\x05\x05<x:y>")): "no task of kind 9",
		packet(2, 1, batch("\x01\x00\x05\x05<x y>")): "not an N-Triples term",
		packet(2, 1, batch("\x01\x00\x05\x03_:b")):   "blank node",
	} {
		response, text := c.Do(t, http.MethodPost, wire.Route, body)
		if response.StatusCode != http.StatusBadRequest || !strings.HasPrefix(text, "%% ") || !strings.Contains(text, message) {
			t.Errorf("%q: got %s, %q; want %q", body, response.Status, text, message)
		}
	}
	if answer := c.Ask(t, legacyTrace); !answer.Complete {
		t.Errorf("afterwards: %v", answer.Errors)
	}
}

func TestParseAddress(t *testing.T) {
	for address, want := range map[string]string{
		"b":                           "http://b",
		"B.example:80":                "http://b.example",
		"127.0.0.1:8081":              "http://127.0.0.1:8081",
		"::1":                         "http://[::1]",
		"https://b.example:443/pets/": "https://b.example/pets",
		"https://b.example/api/pets":  "https://b.example",
		"file:///etc/passwd":          "",
		"http://b.example/?q=":        "",
		"two words":                   "",
		"":                            "",
	} {
		got, err := wire.ParseAddress(address)
		if (err != nil) != (want == "") || err == nil && got.String() != want {
			t.Errorf("%q: got %v, %v; want %q", address, got, err, want)
		}
	}
}

// The rule is tested as a function: nothing is sent to any of these.
func TestCheckDestination(t *testing.T) {
	for address, allowed := range map[string]bool{
		"127.0.0.1": true, "10.1.2.3": true, "192.0.2.1": true, "::1": true, "2001:db8::1": true,
		"169.254.169.254": false, "169.254.0.1": false, "::ffff:169.254.169.254": false, "64:ff9b::a9fe:a9fe": false,
		"fe80::1": false, "fe80::1%eth0": false, "fd00:ec2::254": false, "224.0.0.1": false,
	} {
		if err := wire.CheckDestination(netip.MustParseAddr(address)); (err == nil) != allowed {
			t.Errorf("%s: %v", address, err)
		}
	}
}
