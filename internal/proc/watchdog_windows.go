package proc

// watchdog does nothing here: job objects end our children, and temporary
// folders that a killed program leaves are the system's to clear.
type watchdog struct{}

var guard watchdog

func (watchdog) add(string) {}

func (watchdog) remove(string) {}
