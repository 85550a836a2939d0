package tsserver

import (
	"strings"
	"testing"

	"github.com/tsferry/tsferry/config"
)

// Only the command line is built here; nothing starts.
func TestLaunchOptionsReachTheCommandLine(t *testing.T) {
	var editor config.Editor
	editor.SetInitializationOptions([]byte(`{"npmLocation": "/opt/npm", "disableAutomaticTypingAcquisition": false, "locale": "de", "tsserver": {"extra_args": ["--last"]}}`))
	settings, problems := config.Load(editor, t.TempDir(), []string{"HOME=" + t.TempDir()})
	if len(problems) > 0 {
		t.Fatal(problems)
	}
	for r, want := range map[role]string{
		semanticRole: "* --npmLocation /opt/npm --locale de --allowLocalPluginLoads --last",
		syntaxRole:   "* --serverMode partialSemantic --disableAutomaticTypingAcquisition --locale de --allowLocalPluginLoads --last",
	} {
		cmd, err := Options{Node: "node", Launch: settings.TSServer}.command(r, t.TempDir())
		if err != nil || !strings.HasSuffix(strings.Join(cmd.Args, " "), want) {
			t.Errorf("%s: got %v, %v; want it to end in %s", r, cmd, err, want)
		}
	}
}
