package main

import "testing"

func TestSizesOfMemory(t *testing.T) {
	for text, want := range map[string]int64{
		"1GiB": 1 << 30, "1.5g": 3 << 29, "512Mi": 512 << 20, "2 GB": 2e9, "100000000": 1e8,
		"0": 0, "512": 0, "-1GiB": 0, "GiB": 0, "1GiBs": 0, "": 0, "99999999999TiB": 0,
	} {
		var flag memoryFlag
		if err := flag.Set(text); int64(flag) != want || (err != nil) != (want == 0) {
			t.Errorf("%q is %d, %v", text, flag, err)
		}
	}
	if defaultMemory() < leastMemory {
		t.Errorf("this machine is taken to have %d bytes", defaultMemory())
	}
}
