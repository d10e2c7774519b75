package main

import (
	"os"
	"runtime"
	"runtime/pprof"
)

// profileBusyDay fills the heap as a busy day would, and writes a profile of it.
func profileBusyDay(path string) error {
	runtime.MemProfileRate = 128
	orders := make([]*Order, 1_000_000)
	for i := range orders {
		orders[i] = &Order{ID: uint64(i)}
	}
	shipments := make([]Shipment, 300_000)
	customers := map[int]*Customer{}
	for i := 0; i < 200_000; i++ {
		customers[i] = new(Customer)
	}
	coupons := make([]*coupon, 400_000)
	for i := range coupons {
		coupons[i] = &coupon{active: true, kind: freeShipping}
	}

	file, err := os.Create(path)
	if err != nil {
		return err
	}
	runtime.GC()
	if err := pprof.WriteHeapProfile(file); err != nil {
		return err
	}
	runtime.KeepAlive(orders)
	runtime.KeepAlive(shipments)
	runtime.KeepAlive(customers)
	runtime.KeepAlive(coupons)
	return file.Close()
}
