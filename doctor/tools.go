package doctor

import (
	"github.com/tsferry/tsferry/config"
	"github.com/tsferry/tsferry/internal/proc"
)

func findTools(*config.Settings, string, string, proc.Env) []Tool { return nil }
