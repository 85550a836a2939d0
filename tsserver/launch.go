package tsserver

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/tsferry/tsferry/internal/proc"
)

// Plugin is a tsserver plugin that has been found.
type Plugin struct {
	Name string
	// Dir is the plugin's own folder.
	Dir       string
	Languages []string
}

// command builds a role's command line. scratch is the process's private directory.
func (o Options) command(r role, scratch string) (*exec.Cmd, error) {
	if err := installTuning(scratch); err != nil {
		return nil, err
	}
	args, env := withCodeCache(proc.Env(o.Env).With("TS_LSP_RS_SERVER_KIND", string(r)), scratch)
	// Once this limit is fixed, glibc gives large blocks back to the system instead of keeping them.
	env = env.With("MALLOC_MMAP_THRESHOLD_", cmp.Or(env.Get("MALLOC_MMAP_THRESHOLD_"), "131072"))
	if o.Launch.MaxMemoryMB > 0 {
		args = append(args, fmt.Sprintf("--max-old-space-size=%d", o.Launch.MaxMemoryMB))
	}
	args = append(args, inspectorArgs(env, r)...)
	args = append(args, o.TypeScript.Server,
		"--useInferredProjectPerProjectRoot", "--noGetErrOnBackgroundUpdate",
		"--cancellationPipeName", filepath.Join(scratch, markerPrefix+"*"))
	if r == syntaxRole {
		args = append(args, "--serverMode", "partialSemantic")
	}
	if r == syntaxRole || o.Launch.DisableAutomaticTypeAcquisition {
		args = append(args, "--disableAutomaticTypingAcquisition")
	} else if o.Launch.NPM != "" {
		args = append(args, "--npmLocation", o.Launch.NPM)
	}
	if r == semanticRole && o.WatchEvents {
		args = append(args, "--canUseWatchEvents")
	}
	if o.Launch.Locale != "" {
		args = append(args, "--locale", o.Launch.Locale)
	}
	logging, err := o.logArgs(r)
	if err != nil {
		return nil, err
	}
	plugins, err := o.pluginArgs(r, scratch)
	if err != nil {
		return nil, err
	}
	cmd := exec.Command(o.Node, append(append(append(args, logging...), plugins...), o.Launch.ExtraArgs...)...)
	cmd.Env, cmd.Dir = env, scratch
	if info, err := os.Stat(o.Root); err == nil && info.IsDir() {
		cmd.Dir = o.Root
	}
	return cmd, nil
}

// inspectorArgs follows typescript-language-server's TSS_DEBUG and TSS_DEBUG_BRK.
func inspectorArgs(env proc.Env, r role) []string {
	flag, value := "--inspect-brk=", env.Get("TSS_DEBUG_BRK")
	if value == "" {
		flag, value = "--inspect=", env.Get("TSS_DEBUG")
	}
	if port, err := strconv.Atoi(value); err == nil && r == semanticRole {
		return []string{flag + strconv.Itoa(port)}
	}
	return nil
}

func (o Options) logDirectory() string {
	env := proc.Env(o.Env)
	state := cmp.Or(env.Get("XDG_STATE_HOME"), env.Get("LOCALAPPDATA"), filepath.Join(cmp.Or(env.Get("HOME"), os.TempDir()), ".local", "state"))
	return cmp.Or(o.Launch.LogDirectory, filepath.Join(state, "tsferry", "logs", filepath.Base(o.Root)))
}

func (o Options) logFile(r role) string {
	if o.Launch.LogVerbosity == "" || o.Launch.LogVerbosity == "off" {
		return ""
	}
	return filepath.Join(o.logDirectory(), "tsserver."+string(r)+".log")
}

func (o Options) logArgs(r role) (args []string, err error) {
	if file := o.logFile(r); file != "" {
		args = append(args, "--logVerbosity", o.Launch.LogVerbosity, "--logFile", file)
	}
	if o.Launch.EnableTracing && r == semanticRole {
		args = append(args, "--traceDirectory", filepath.Join(o.logDirectory(), "trace"))
	}
	if args != nil {
		err = os.MkdirAll(o.logDirectory(), 0o700)
	}
	return args, err
}

func (o Options) pluginArgs(r role, scratch string) (args []string, err error) {
	var names, probes []string
	if r == semanticRole && o.TypeScript.Version.AtLeast(5, 6) && !strings.Contains(scratch, ",") {
		names, probes = []string{tuningName}, []string{scratch}
	}
	for _, plugin := range o.Plugins {
		names = append(names, plugin.Name)
		holder, installed := strings.CutSuffix(plugin.Dir, string(filepath.Separator)+filepath.Join("node_modules", plugin.Name))
		// tsserver looks only below node_modules, and splits its list at commas.
		if !installed || strings.Contains(holder, ",") {
			holder = scratch
			link := filepath.Join(scratch, "node_modules", plugin.Name)
			if err := os.MkdirAll(filepath.Dir(link), 0o700); err != nil {
				return nil, err
			}
			if err := os.Symlink(plugin.Dir, link); err != nil {
				return nil, err
			}
		}
		probes = append(probes, holder)
	}
	if names != nil {
		args = append(args, "--globalPlugins", strings.Join(names, ","))
	}
	if probes = append(probes, o.ProbeDirs...); probes != nil {
		args = append(args, "--pluginProbeLocations", strings.Join(probes, ","))
	}
	return append(args, "--allowLocalPluginLoads"), nil
}
