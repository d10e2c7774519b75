package main

// coupon takes something off an order.
// Click the line of sizes below to see the ways to shrink it.
type coupon struct {
	active bool
	code   string
	kind   kind
	used   bool
	value  int32
}

type kind int

const (
	percentOff kind = iota
	amountOff
	freeShipping
)

func (c *coupon) discount(code string, cents int32) int32 {
	switch {
	case !c.active || c.used || c.code != code:
		return 0
	case c.kind == percentOff:
		return cents * c.value / 100
	case c.kind == amountOff:
		return c.value
	}
	return 0
}
