version: "2"
run:
  allow-serial-runners: true
  build-tags: [soak]
linters:
  default: standard
  enable: [bodyclose, copyloopvar, depguard, errorlint, misspell, nolintlint, unconvert, usestdlibvars]
  settings:
    nolintlint:
      require-explanation: true
      require-specific: true
    depguard:
      rules:
        tsserver:
          files: ["${base-path}/tsserver/**"]
          deny:
            - { pkg: go.lsp.dev, desc: tsserver knows no LSP }
            - { pkg: github.com/tsferry/tsferry/engine, desc: tsserver knows no LSP }
            - { pkg: github.com/tsferry/tsferry/translate, desc: tsserver knows no LSP }
            - { pkg: github.com/tsferry/tsferry/protocol, desc: tsserver knows no LSP }
        translate:
          files: ["${base-path}/translate/**"]
          deny:
            - { pkg: os/exec, desc: translate knows no process }
            - { pkg: github.com/tsferry/tsferry/internal/proc, desc: translate knows no process }
            - { pkg: github.com/tsferry/tsferry/internal/rpc, desc: translate knows no connection }
            - { pkg: github.com/tsferry/tsferry/protocol, desc: translate knows no connection }
        protocol:
          files: ["${base-path}/protocol/**"]
          deny:
            - { pkg: github.com/tsferry/tsferry/tsserver, desc: protocol knows no tsserver command }
            - { pkg: github.com/tsferry/tsferry/translate, desc: protocol sees engines through package engine }
            - { pkg: github.com/tsferry/tsferry/provider, desc: protocol sees engines through package engine }
        provider:
          files: ["${base-path}/provider/**", "${base-path}/engine/**"]
          deny:
            - { pkg: github.com/tsferry/tsferry/protocol, desc: engines reach the editor through package engine }
        foundations:
          files: ["${base-path}/config/**", "${base-path}/internal/**"]
          deny:
            - { pkg: github.com/tsferry/tsferry/engine, desc: config and internal import nothing above them }
            - { pkg: github.com/tsferry/tsferry/protocol, desc: config and internal import nothing above them }
            - { pkg: github.com/tsferry/tsferry/provider, desc: config and internal import nothing above them }
            - { pkg: github.com/tsferry/tsferry/translate, desc: config and internal import nothing above them }
            - { pkg: github.com/tsferry/tsferry/tsserver, desc: config and internal import nothing above them }
  exclusions:
    presets: [std-error-handling]
    paths: [node_modules]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
formatters:
  enable: [gofmt]
