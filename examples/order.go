package main

import "time"

// Order is held in memory, a million at a time.
type Order struct {
	Paid     bool
	ID       uint64 // never reused
	Gift     bool
	Customer *Customer
	Items    int32
	Rush     bool
}

// Customer already has its best order.
type Customer struct {
	Name   string
	Emails []string
	Since  time.Time
}

// Shipment holds an Address, padding and all.
type Shipment struct {
	Insured bool
	To      Address
	Carrier Carrier
	Parcels []uint32
	Signed  bool
}

type Address struct {
	Street  string
	Zip     uint32
	Country [2]byte
}

type Carrier interface {
	Track(id uint64) string
}

func (o *Order) shipsToday() bool {
	return o.Paid && o.Customer != nil && (o.Rush || o.Gift)
}
