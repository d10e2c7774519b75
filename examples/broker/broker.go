// Package broker has structs as a server grows them: wide, commented, and with holes far apart.
package broker

import (
	"net"
	"sync"
	"sync/atomic"
	"time"
)

// Session is one client's connection, and all that the broker knows about it.
type Session struct {
	mu          sync.RWMutex
	id          uint64            // Unique among the sessions of this broker, and never handed out again.
	conn        net.Conn          // The socket, or its TLS wrapper once the handshake has been completed.
	remote      string            // The peer's address as text, kept since the socket forgets it on closing.
	secure      bool              // Whether the handshake has been completed and the certificate accepted.
	user        string            // Who logged in. It stays empty where the broker takes anonymous clients.
	roles       []string          // What the user may do, as the directory gave it at the time of the login.
	labels      map[string]string // Whatever the client said about itself in its first frame.
	connected   time.Time         // When the socket was accepted, which is a little before the login.
	lastRead    time.Time         // When a frame last came in. The idle check goes by this alone.
	lastWrite   time.Time         // When a frame last went out, pings and their answers included.
	pingTimer   *time.Timer       // Fires when the next ping is due.
	pingPending bool              // Whether a ping has gone out that has not been answered yet.
	pingSent    int64             // When the last ping went out, in nanoseconds of the monotonic clock.
	draining    bool              // No new subscription is taken while set, and the queue only empties.
	roundTrip   time.Duration     // The smoothed time that a ping takes to come back.
	readBuf     []byte            // Bytes that have come in and do not make a whole frame yet.
	writeBuf    []byte            // Frames that wait for the socket to take them.
	flushed     chan struct{}     // Closed, and made anew, whenever the write buffer has been emptied.
	maxFrame    int32             // The largest frame that the client has said that it takes.
	topics      map[string]uint64 // The subscriptions, each with the last sequence number delivered.
	groups      map[string]string // For each topic that is shared, the group that it is shared with.
	inFlight    []uint64          // Sequence numbers that have been delivered and not acknowledged.
	retries     map[uint64]int    // How often each message has been sent again.
	retryTimer  *time.Timer       // Fires when the oldest message is due again.
	window      uint16            // How many deliveries may be unacknowledged at a time.
	willTopic   string            // Where the last will is published if the client goes without a word.
	willBody    []byte            // The body of the last will.
	willDelay   time.Duration     // How long the client has to come back before it is published.
	onClose     []func(error)     // Called in turn, without the lock, once the socket is closed.
	closeErr    error             // Why it was closed, or nil if the client said goodbye.
	closed      bool              // Set once, when the socket has been closed.

	// Statistics, which the monitor reads without the lock.
	framesIn  atomic.Uint64
	framesOut atomic.Uint64
	bytesIn   atomic.Uint64
	bytesOut  atomic.Uint64
	dropped   atomic.Uint64
}

// Queue is a ring of waiting items. Its size depends on what it holds.
type Queue[T any] struct {
	paused bool
	items  []T
	oldest T
	full   bool
}

// Broker hands each message to the sessions that want it.
type Broker struct {
	sessions map[uint64]*Session
	acks     Queue[uint32]
	notices  Queue[string]
}
