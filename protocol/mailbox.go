package protocol

import "sync"

// mailbox is a queue whose senders never wait.
type mailbox struct {
	mu    sync.Mutex
	steps []func()
	wake  chan struct{}
}

func (m *mailbox) put(step func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.steps = append(m.steps, step)
	select {
	case m.wake <- struct{}{}:
	default:
	}
}

func (m *mailbox) take() (steps []func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	steps, m.steps = m.steps, nil
	return steps
}
