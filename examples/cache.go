package main

import (
	"sync"
	"sync/atomic"
)

// Entry has no size until K and V are given.
type Entry[K comparable, V any] struct {
	Expires int64
	Key     K
	Value   V
	Stale   bool
}

// PriceCache has a lock and two counters on one cache line.
type PriceCache struct {
	mu     sync.Mutex
	newest Entry[uint32, int64]

	hits   atomic.Int64
	misses atomic.Int64

	region string
}
