package node

import (
	"net/netip"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"pets/internal/policy/access"
)

const (
	// packetsPerRequest is how many of a peer's packets count as one request:
	// a single query sends it many.
	packetsPerRequest = 10
	// sweepAbove is the number of callers past which the quiet ones are forgotten.
	sweepAbove = 4096
)

// Rates holds a token bucket for each caller: by name or, for the
// anonymous, by address. A bucket holds one second's worth.
type Rates struct {
	perSecond int

	mu      sync.Mutex
	buckets map[rateKey]*rate.Limiter
	swept   time.Time
}

type rateKey struct {
	name    string
	network netip.Prefix
}

// Allow takes one request or packet from a caller's bucket, if it is there.
func (c *Rates) Allow(caller access.Caller, address string, isPacket bool) bool {
	key := rateKey{name: caller.Name}
	if remote, err := netip.ParseAddrPort(address); err == nil && caller.Name == "" {
		ip := remote.Addr().Unmap()
		key.network, _ = ip.Prefix(min(ip.BitLen(), 64)) // one IPv6 host has a whole /64
	}
	cost := packetsPerRequest
	if isPacket {
		cost = 1
	}
	now := time.Now()
	return c.bucket(key, now).AllowN(now, cost)
}

func (c *Rates) bucket(key rateKey, now time.Time) *rate.Limiter {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.buckets == nil {
		c.buckets = map[rateKey]*rate.Limiter{}
	}
	size := c.perSecond * packetsPerRequest
	if len(c.buckets) > sweepAbove && now.Sub(c.swept) > time.Second {
		c.swept = now
		for key, bucket := range c.buckets {
			if bucket.TokensAt(now) >= float64(size) {
				delete(c.buckets, key)
			}
		}
	}
	if c.buckets[key] == nil {
		c.buckets[key] = rate.NewLimiter(rate.Limit(size), size)
	}
	return c.buckets[key]
}
