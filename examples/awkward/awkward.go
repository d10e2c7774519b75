// Package awkward has structs that are hard to draw.
package awkward

// Buffer is a megabyte long.
type Buffer struct {
	Dirty  bool
	Length int64
	Data   [1 << 20]byte
	Closed bool
}

// Marked ends in a field of no size, which costs a word.
type Marked struct {
	noCompare [0]func()
	Count     int64
	End       struct{}
}

type Empty struct{}
