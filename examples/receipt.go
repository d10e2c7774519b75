package main

import (
	"encoding/json"
	"io"
)

// Receipt would still work in another order, but its JSON keys would move.
type Receipt struct {
	Refunded bool   `json:"refunded"`
	OrderID  uint64 `json:"order_id"`
	Taxed    bool   `json:"taxed"`
	Cents    int64  `json:"cents"`
}

func printReceipt(w io.Writer, orderID uint64, cents int64) error {
	return json.NewEncoder(w).Encode(Receipt{OrderID: orderID, Cents: cents})
}
