package main

// Reading cannot shrink, but a slice of them is smaller as two slices.
type Reading struct {
	At    int64
	Level byte
}

// Listing would be smaller with its bools as bits.
type Listing struct {
	SKU                              uint32
	InStock, OnSale, Fragile, Frozen bool
	Imported, Organic, Bulky         bool
}

// Legacy is left as it is, without a warning.
//
//gostruct:ignore mirrors the columns of the old export
type Legacy struct {
	Active  bool
	Balance int64
	Closed  bool
}

var readings []Reading
