package cli

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/tsferry/tsferry/e2e/editor"
)

// registry serves small packages laid out as TypeScript's are. Release 6.0.1 is
// a broken one, and each has an install script that must not run.
func registry(t *testing.T) *httptest.Server {
	platform := "@typescript/typescript-" + runtime.GOOS + "-" + strings.Replace(runtime.GOARCH, "amd64", "x64", 1)
	script := `"scripts": {"postinstall": "exit 1"}`
	mux := http.NewServeMux()
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	releases := map[string][]string{}
	publish := func(name, version, members string, content files) {
		manifest, path := fmt.Sprintf(`{"name": %q, "version": %q, %s`, name, version, members), "/"+name+"/"+version+".tgz"
		content["package.json"] = manifest + "}"
		archive := tarball(t, content)
		mux.HandleFunc(path, func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(archive) })
		releases[name] = append(releases[name], fmt.Sprintf(`%q: %s, "dist": {"tarball": %q}}`, version, manifest, server.URL+path))
	}
	publish("typescript", "6.0.1", script, files{})
	for _, version := range []string{"6.0.2", "6.0.3"} {
		publish("typescript", version, script, files{"lib/tsserver.js": "", "lib/tsc.js": ""})
	}
	publish("typescript", "7.1.2", fmt.Sprintf(`"optionalDependencies": {%q: "7.1.2"}`, platform), files{})
	publish(platform, "7.1.2", `"license": "MIT"`, files{"lib/tsc": "#!/bin/sh\n"})
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		name := r.URL.Path[1:]
		fmt.Fprintf(w, `{"name": %q, "dist-tags": {"latest": "7.1.2"}, "versions": {%s}}`, name, strings.Join(releases[name], ","))
	})
	return server
}

func tarball(t *testing.T, content files) []byte {
	var buffer bytes.Buffer
	compressed := gzip.NewWriter(&buffer)
	archive := tar.NewWriter(compressed)
	for name, text := range content {
		must(t, archive.WriteHeader(&tar.Header{Name: "package/" + name, Mode: 0o755, Size: int64(len(text))}))
		_, err := archive.Write([]byte(text))
		must(t, err)
	}
	must(t, archive.Close())
	must(t, compressed.Close())
	return buffer.Bytes()
}

func TestInstallTypeScript(t *testing.T) {
	p := editor.NewProject(t, editor.NoTypeScript, files{"tsconfig.json": "{}"})
	address := registry(t).URL
	p.Env = append(p.Env, "npm_config_registry="+address, "npm_config_globalconfig="+p.Path("~/no-npmrc"),
		"npm_config_offline=false", "npm_config_noproxy=127.0.0.1", "npm_config_cache="+p.Path("~/npm"), "npm_config_omit=optional")
	defer untouched(t, p)()
	inUse := func(version string) {
		t.Helper()
		contains(t, run(t, p, 0, "check").Stdout, "TypeScript "+version)
	}

	contains(t, run(t, p, 0, "install-typescript", "7").Stdout, "Installed TypeScript 7.1.2 in "+p.Path("~/.local/share/tsferry/typescript-7"))
	inUse("7.1.2")
	run(t, p, 0, "install-typescript", "6.0.2")
	inUse("6.0.2")
	run(t, p, 0, "install-typescript")
	inUse("6.0.3")

	for version, cause := range (files{"6.0.1": "has no lib/tsserver.js", "6.9": "No matching version", "../x": "is not a TypeScript version"}) {
		contains(t, run(t, p, 2, "install-typescript", version).Stderr, cause)
	}
	inUse("6.0.3")
	entries, err := os.ReadDir(p.Path("~/.local/share/tsferry"))
	must(t, err)
	equal(t, fmt.Sprint(entries), "[- install.lock d typescript-6/ d typescript-7/]")

	p.Env = append(p.Env, "PATH=")
	contains(t, run(t, p, 2, "install-typescript").Stderr, "takes npm")
}
