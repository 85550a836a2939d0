package launch

import (
	"fmt"

	"github.com/tsferry/tsferry/engine"
	"github.com/tsferry/tsferry/provider"
)

func chooseNative(_ engine.Need, typescript provider.TypeScript, _ func() (engine.Choice, error)) (engine.Choice, error) {
	return engine.Choice{}, fmt.Errorf("TypeScript %s in %s has no tsserver", typescript.Version, typescript.Dir)
}
