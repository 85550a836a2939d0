// Package e2e tests the built tsferry binary from outside, against the real
// TypeScript. It never imports the product. README.md explains the scenarios.
package e2e

import (
	"testing"

	"github.com/tsferry/tsferry/e2e/editor"
)

func TestMain(m *testing.M) { editor.Main(m) }
