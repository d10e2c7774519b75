// Shop is a small program with structs worth looking at. Start with coupon.go.
package main

import (
	"fmt"
	"log"
	"os"
)

func main() {
	ada := &Customer{Name: "Ada"}

	// A reorder of Order gives this literal the field names that it needs.
	order := Order{true, 1001, false, ada, 3, true}
	fmt.Println("order", order.ID, "has", order.Items, "items")

	if err := printReceipt(os.Stdout, order.ID, 4200); err != nil {
		log.Fatal(err)
	}

	// Try "go run . heap.pprof", and then Load Heap Profile.
	if len(os.Args) > 1 {
		if err := profileBusyDay(os.Args[1]); err != nil {
			log.Fatal(err)
		}
	}
}
