package demo

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func TestAnAddressMovesAllTheServers(t *testing.T) {
	var err error
	for range 20 { // until a row of ports is free
		port := 20000 + rand.IntN(10000)
		var network *Network
		if network, err = Examples()[0].ListenInRow(fmt.Sprint("127.0.0.1:", port)); err != nil {
			continue
		}
		for place, name := range []string{"c", "a", "b"} {
			if network.listeners[name].Close(); network.URLs[name] != fmt.Sprint("http://127.0.0.1:", port+place) {
				t.Errorf("from port %d: %v", port, network.URLs)
			}
		}
		return
	}
	t.Fatal(err)
}
