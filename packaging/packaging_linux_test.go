// Package packaging tests each way of installing tsferry, for this machine. It
// never reaches the network: the binary and TypeScript are those of the other tests.
package packaging

import (
	"bytes"
	"crypto/sha512"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/tsferry/tsferry/e2e/editor"
)

func TestMain(m *testing.M) { editor.Main(m) }

// user has a plain JavaScript project, and no TypeScript.
type user struct {
	*editor.Project
	t *testing.T
	// typescript is the pinned compiler without what a JavaScript project's server never reads, as compressing is what these tests cost.
	typescript string
}

func newUser(t *testing.T) user {
	p := editor.NewProject(t, editor.NoTypeScript, map[string]string{
		"jsconfig.json":                 `{"compilerOptions": {"lib": ["es5"], "types": []}}`,
		"index.js":                      "export function twice(n) {\n  return 2 * n;\n}\ntwice(1);\n",
		"~/.config/tsferry/config.yaml": "tsserver:\n  disable_automatic_type_acquisition: true\n",
	})
	u := user{p, t, p.Path("~/compiler/package")}
	for _, pattern := range []string{"package.json", "bin", "lib/*tsserver*.js", "lib/typescript.js", "lib/lib.es5.d.ts", "lib/lib.decorators*"} {
		found, _ := filepath.Glob(filepath.Join(editor.TS60.Dir(), pattern))
		for _, path := range found {
			p.Symlink(path, u.typescript+strings.TrimPrefix(path, editor.TS60.Dir()))
		}
	}
	return u
}

func (u user) must(err error) {
	u.t.Helper()
	if err != nil {
		u.t.Fatal(err)
	}
}

func (u user) expect(cmd *exec.Cmd, succeeds bool, text string) string {
	u.t.Helper()
	out, err := cmd.CombinedOutput()
	if (err == nil) != succeeds || !strings.Contains(string(out), text) {
		u.t.Fatalf("%q ended with %v; want %q in:\n%s", cmd.Args, err, text, out)
	}
	return string(out)
}

func (u user) command(name string, args ...string) *exec.Cmd {
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Env = u.Root, u.Env
	return cmd
}

// make runs in the checkout, with the developer's own Go.
func (u user) make(args ...string) {
	u.t.Helper()
	cmd := exec.Command("make", args...)
	cmd.Dir = editor.Repository()
	cmd.Env = append(os.Environ(), "TSFERRY_BINARY="+editor.Binary(u.t), "TSFERRY_TYPESCRIPT="+u.typescript, "MAKEFLAGS=")
	u.expect(cmd, true, "")
}

// doctorPasses also checks that the TypeScript in use is the one installed below prefix.
func (u user) doctorPasses(prefix string) {
	u.t.Helper()
	u.expect(u.command(filepath.Join(prefix, "bin", "tsferry"), "doctor", "--json"), true, filepath.Join(prefix, "lib"))
}

func (u user) isBinary(path string) bool {
	content, err := os.ReadFile(path)
	u.must(err)
	return bytes.HasPrefix(content, []byte("\x7fELF"))
}

func (u user) only(pattern string) string {
	u.t.Helper()
	found, _ := filepath.Glob(pattern)
	if len(found) != 1 {
		u.t.Fatalf("%s matches %q", pattern, found)
	}
	return found[0]
}

func TestMakeInstall(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	prefix := u.Path("~/it's a prefix")
	u.Write(prefix+"/bin/other", "not ours")
	u.Write(prefix+"/lib/tsferry/of-an-older-version", "")
	u.make("install", "PREFIX="+prefix)
	u.doctorPasses(prefix)
	u.only(prefix + "/lib/tsferry/*")
	u.expect(u.command("bash", "-c", `. "$0" && complete -p tsferry`, prefix+"/share/bash-completion/completions/tsferry"), true, "__start_tsferry")
	u.expect(u.command("cat", prefix+"/share/doc/tsferry/LICENSE"), true, "github.com/spf13/cobra")

	u.make("uninstall", "PREFIX="+prefix)
	if left := u.expect(u.command("find", prefix, "-type", "f"), true, ""); left != prefix+"/bin/other\n" {
		t.Errorf("after uninstall there is:\n%s", left)
	}
}

func TestMakeNPM(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.Write("~/dist/npm/tsferry-0.0.1.tgz", "an earlier build")
	u.make("npm", "DIST="+u.Path("~/dist"))
	prefix := u.Path("~/global")
	u.npmInstall(u.serveRegistry(u.packTypeScript(".")), prefix, u.only(u.Path("~/dist/npm/*.tgz")))
	if !u.isBinary(prefix + "/bin/tsferry") {
		t.Error("the command is not the binary itself")
	}
	u.doctorPasses(prefix)
}

func TestMakeDist(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	dist := u.Path("~/dist")
	u.make("dist", "DIST="+dist, "TARGETS="+runtime.GOOS+"/"+runtime.GOARCH)
	u.expect(u.command("sh", "-c", `cd "$0" && sha256sum --check SHA256SUMS`, dist), true, ".tgz: OK")

	prefix := u.Path("~/.local")
	u.expect(u.command("sh", dist+"/install.sh"), true, "Installed "+prefix)
	u.doctorPasses(prefix)

	registry := u.serveRegistry(u.only(dist+"/npm/tsferry-linux-*"), u.only(dist+"/npm/tsferry-[0-9]*"), u.packTypeScript("package.json"))
	for prefix, scripts := range map[string]bool{u.Path("~/scripts"): true, u.Path("~/no-scripts"): false} {
		u.npmInstall(registry, prefix, "tsferry", fmt.Sprint("--ignore-scripts=", !scripts))
		if u.isBinary(prefix+"/bin/tsferry") != scripts {
			t.Errorf("%s has the wrong kind of command", prefix)
		}
		u.expect(u.command(prefix+"/bin/tsferry", "status"), true, "No daemon")
		u.expect(u.command(prefix+"/bin/tsferry", "--no-such-flag"), false, "unknown flag")
		u.only(prefix + "/lib/node_modules/tsferry/node_modules/typescript/package.json")
	}

	server := httptest.NewServer(http.FileServer(http.Dir(dist)))
	defer server.Close()
	archive := u.only(dist + "/tsferry-*.tar.gz")
	u.must(os.Truncate(archive, 1000))
	u.expect(u.command("sh", dist+"/install.sh", "--from", server.URL+"/"), false, "the checksum of "+filepath.Base(archive))
	u.Write(dist+"/SHA256SUMS", "")
	u.expect(u.command("sh", dist+"/install.sh"), false, "lists no archive")
	u.expect(u.command("sh", dist+"/install.sh", "--from", u.Root), false, "cannot get SHA256SUMS")
	u.expect(u.command(prefix+"/bin/tsferry", "--version"), true, "tsferry ")
}

// packTypeScript makes a tarball of the compiler, or of one file of it.
func (u user) packTypeScript(file string) string {
	tarball := u.Path("~/typescript.tgz")
	u.expect(u.command("tar", "-chf", tarball, "-I", "gzip -1", "-C", filepath.Dir(u.typescript), filepath.Join("package", file)), true, "")
	return tarball
}

// serveRegistry answers npm on loopback with these packages alone.
func (u user) serveRegistry(tarballs ...string) string {
	mux := http.NewServeMux()
	server := httptest.NewServer(mux)
	u.t.Cleanup(server.Close)
	for _, tarball := range tarballs {
		content, err := os.ReadFile(tarball)
		u.must(err)
		var manifest map[string]any
		text := u.expect(u.command("tar", "-xzOf", tarball, "package/package.json"), true, "")
		u.must(json.Unmarshal([]byte(text), &manifest))
		name, version, sum := fmt.Sprint(manifest["name"]), fmt.Sprint(manifest["version"]), sha512.Sum512(content)
		manifest["dist"] = map[string]string{"tarball": server.URL + "/" + name + ".tgz", "integrity": "sha512-" + base64.StdEncoding.EncodeToString(sum[:])}
		listing := editor.Encode(map[string]any{"name": name, "dist-tags": map[string]string{"latest": version}, "versions": map[string]any{version: manifest}})
		mux.HandleFunc("/"+name, func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(listing) })
		mux.HandleFunc("/"+name+".tgz", func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(content) })
	}
	return server.URL
}

func (u user) npmInstall(registry, prefix string, args ...string) {
	u.t.Helper()
	options := []string{"install", "--global", "--prefix", prefix, "--registry", registry, "--offline=false", "--no-audit", "--no-fund"}
	u.expect(u.command("npm", append(options, args...)...), true, "added")
}
