package awkward

// #include <time.h>
import "C"

// Clock has a field whose size only the C compiler knows.
type Clock struct {
	Set   bool
	Ticks int64
	Local C.struct_tm
	Zone  int32
}
