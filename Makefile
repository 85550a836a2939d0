# Every target installs what it needs; see .ci/setup.

GOLANGCI_LINT = .tools/golangci-lint
SHELL_SCRIPTS = .ci/run .ci/setup $(wildcard packaging/*.sh packaging/*/*.sh)
# The tests spend much of their time waiting for a child process.
TEST_FLAGS = -race -parallel 4 -timeout 30m

.PHONY: build demo test lint soak bench clean

build:
	CGO_ENABLED=0 go build -trimpath -ldflags '-s -w $(if $(VERSION),-X main.version=$(VERSION))' -o bin/tsferry ./cmd/tsferry

demo: build
	@.ci/setup demo
	bin/tsferry doctor examples/demo

test:
	@.ci/setup modules packages system
	go build -race -o .tools/tsferry-race ./cmd/tsferry
	TSFERRY_TEST_BINARY='$(CURDIR)/.tools/tsferry-race' go test -count=1 $(TEST_FLAGS) $(ARGS) ./...

lint:
	@.ci/setup modules linter shell-lint
	shellcheck $(SHELL_SCRIPTS)
	go vet -tags soak ./...
	GOOS=darwin go vet ./...
	GOOS=windows go vet ./...
	$(GOLANGCI_LINT) run ./...

soak:
	@.ci/setup packages
	go test -tags soak -count=1 -timeout 2h -v -run Soak $(ARGS) ./e2e

bench:
	go run ./e2e/bench $(ARGS)

clean:
	rm -rf bin dist .tools

-include packaging/packaging.mk
