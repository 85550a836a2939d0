package editor

import (
	"cmp"
	"io"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

// Options say how an editor differs from the full-featured default. The JSON
// overlays are laid over the defaults as by Overlay.
type Options struct {
	// Client names a file of testdata/clients, without ".json".
	Client string
	// Capabilities overlays the client's capabilities.
	Capabilities string
	// InitOptions overlays initializationOptions, which turn type acquisition
	// off and give a TypeScript 7 project 6.0 as its fallback.
	InitOptions string
	// Initialize overlays the whole of initialize's params.
	Initialize string
	// Settings are pushed after initialized, and answer workspace/configuration.
	Settings string
	// Folders are the workspace folders; the default is the project's root.
	Folders []string
	// Handlers replace the usual answers to the server's requests.
	Handlers map[string]Handler
	// FullSync sends the whole text with every change.
	FullSync bool
	// NoHandshake leaves initialize, and so also shutdown, to the test.
	NoHandshake bool

	// Shared goes through the project's own daemon, which ends with the test.
	Shared bool
	// Args and Env add to the server's command line and environment.
	Args, Env []string
	// Conn reaches a server that is already running; none is started.
	Conn io.ReadWriteCloser
}

// Editor is one LSP session. A method that returns an error may be used from
// any goroutine; the others fail the test when misused. Documents are named as
// in Project, or by URI.
type Editor struct {
	Project *Project
	// InitializeResult is the server's decoded reply to initialize.
	InitializeResult any

	t            T
	options      Options
	capabilities any
	wire         *wire
	server       *process // nil with Options.Conn

	mu          sync.Mutex    // guards all below, and keeps changes in order on the wire
	arrived     chan struct{} // closed and replaced at each update
	encoding    Encoding
	settings    any
	buffers     map[string]*buffer
	handlers    map[string]Handler
	lastID      int
	pending     map[int]*Pending
	received    []Message
	forgotten   int
	published   map[string][]Publication
	progress    map[string]string // titles by token, until they end
	faults      []string
	initialized bool
	sentRaw     bool
	ended       bool // nothing more will arrive
	left        bool // the test ended the session, so Quit has nothing to do
}

// Start starts the server and initializes it. When the test ends the editor
// quits, and fails the test if the server broke the protocol at any point.
func Start(t T, project *Project, options Options) *Editor {
	t.Helper()
	e := &Editor{
		Project: project, t: t, options: options, encoding: UTF16,
		capabilities: overlayText(Capabilities(t, cmp.Or(options.Client, DefaultClient)), options.Capabilities),
		arrived:      make(chan struct{}),
		settings:     overlayText(nil, options.Settings),
		buffers:      map[string]*buffer{},
		handlers:     map[string]Handler{},
		pending:      map[int]*Pending{},
		published:    map[string][]Publication{},
		progress:     map[string]string{},
	}
	maps.Copy(e.handlers, options.Handlers)
	conn := options.Conn
	if conn == nil {
		e.server = startProcess(t, project, options)
		conn = e.server
	}
	e.wire = &wire{conn: conn, started: time.Now()}
	go e.read()
	t.Cleanup(e.finish)
	if !options.NoHandshake {
		must(t, e.Handshake())
	}
	return e
}

type folder struct {
	URI  string `json:"uri"`
	Name string `json:"name"`
}

func (e *Editor) folders() (folders []folder) {
	names := e.options.Folders
	if len(names) == 0 {
		names = []string{"."}
	}
	for _, name := range names {
		folders = append(folders, folder{e.Project.URI(name), filepath.Base(e.Project.Path(name))})
	}
	return folders
}

// InitializeParams returns what Handshake sends.
func (e *Editor) InitializeParams() any {
	initOptions := map[string]any{"disableAutomaticTypingAcquisition": true}
	if e.Project.TypeScript == TS7 {
		initOptions["tsserver"] = map[string]any{"fallbackPath": TS60.Dir()}
	}
	return overlayText(Decode(map[string]any{
		"processId":             os.Getpid(),
		"clientInfo":            map[string]string{"name": "fake editor"},
		"rootUri":               e.folders()[0].URI,
		"workspaceFolders":      e.folders(),
		"capabilities":          e.capabilities,
		"initializationOptions": overlayText(initOptions, e.options.InitOptions),
	}), e.options.Initialize)
}

// Handshake sends initialize, initialized and the settings.
func (e *Editor) Handshake() error {
	if err := e.call("initialize", e.InitializeParams(), &e.InitializeResult); err != nil {
		return err
	}
	if chosen, ok := Lookup(e.InitializeResult, "capabilities.positionEncoding").(string); ok {
		e.update(func() { e.encoding = Encoding(chosen) })
	}
	e.Notify("initialized", struct{}{})
	if e.options.Settings != "" {
		e.Configure(e.options.Settings)
	}
	return nil
}

// Encoding returns the position encoding that the server chose.
func (e *Editor) Encoding() Encoding {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.encoding
}

// leave reports whether the session was still the editor's to end.
func (e *Editor) leave() bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	wasThere := !e.left
	e.left = true
	return wasThere
}

// Quit ends the session in good order. It fails the test unless every request
// was answered and the server exits with status 0.
func (e *Editor) Quit() {
	e.t.Helper()
	if !e.leave() {
		return
	}
	if _, err := e.Request("shutdown", nil); err != nil {
		e.t.Errorf("shutdown: %v", err)
		return
	}
	if err := e.await(e.allAnswered); err != nil {
		e.t.Errorf("%v", err)
	}
	e.Notify("exit", nil)
	if code := e.AwaitExit(); code != 0 {
		e.t.Errorf("the server exited with status %d", code)
	}
}

// Hangup closes the connection without a word, as an editor that crashed.
func (e *Editor) Hangup() {
	e.leave()
	_ = e.wire.conn.Close()
}

func (e *Editor) finish() {
	if !e.options.NoHandshake && !e.t.Failed() {
		e.Quit()
	}
	e.Hangup()
	if e.server != nil {
		e.server.end()
	}
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, fault := range e.faults {
		e.t.Errorf("protocol fault: %s", fault)
	}
	if e.t.Failed() || traceAll {
		report := "the conversation's end:\n" + e.wire.conversation() + "\nstderr:\n" + clip(e.Stderr(), 6000)
		e.t.Logf("%s", strings.ReplaceAll(report, e.Project.Root, "/$root"))
	}
}
