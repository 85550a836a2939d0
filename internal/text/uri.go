package text

import (
	"encoding/hex"
	"fmt"
	"path"
	"path/filepath"
	"runtime"
	"strings"
)

const (
	// memoryPrefix is how tsserver is told that a name is not on disk.
	memoryPrefix = "^/"
	// archivePrefix marks Yarn PnP's names, which its tsserver wrapper takes and gives unescaped.
	archivePrefix = "zipfile:"
)

// FilePath decodes a file URI to a clean path with forward slashes. It is
// lenient where editors are loose: a raw "#" or "?" is part of the name, and a
// malformed escape stands for itself.
func FilePath(uri string) (name string, ok bool) {
	if len(uri) < 6 || !strings.EqualFold(uri[:6], "file:/") {
		return "", false
	}
	name, host := uri[5:], ""
	if rest, hasHost := strings.CutPrefix(name, "//"); hasHost {
		host, name, _ = strings.Cut(rest, "/")
	}
	if host = unescape(host); isDrive(host) {
		host, name = "", host+"/"+name
	}
	name = path.Clean("/" + unescape(name))
	if host != "" && host != "localhost" {
		return "//" + host + name, true
	}
	if drive, _, _ := strings.Cut(name[1:], "/"); isDrive(drive) {
		name = "/" + strings.ToLower(drive) + name[3:]
		if runtime.GOOS == "windows" {
			name = name[1:]
		}
	}
	return name, true
}

// FileURI is the inverse of [FilePath].
func FileURI(name string) string {
	name = filepath.ToSlash(name)
	if strings.HasPrefix(name, "//") {
		return "file:" + escape(name)
	}
	return "file:///" + escape(strings.TrimPrefix(name, "/"))
}

// CleanPath gives a path of this system the form that [FilePath] returns.
func CleanPath(name string) string {
	if name = filepath.ToSlash(name); len(name) > 2 && isDrive(name[:2]) {
		return strings.ToLower(name[:2]) + name[2:]
	}
	return name
}

// Identity is equal for all spellings of one URI.
func Identity(uri string) string {
	if name, ok := FilePath(uri); ok {
		return name
	}
	if strings.HasPrefix(uri, archivePrefix) {
		return uri
	}
	scheme, rest, _ := strings.Cut(uri, ":")
	// No segment is empty or a dot, so tsserver's path normalisation cannot make two URIs one.
	return memoryPrefix + "_" + escapeExcept(scheme, "") + "/_" + escapeExcept(unescape(rest), "")
}

// InMemory reports a path that names no file on disk.
func InMemory(name string) bool { return strings.HasPrefix(name, memoryPrefix) }

// Within reports whether name is dir or lies below it.
func Within(name, dir string) bool {
	rest, ok := strings.CutPrefix(name, strings.TrimSuffix(dir, "/"))
	return ok && (rest == "" || rest[0] == '/')
}

func isDrive(s string) bool {
	return len(s) == 2 && s[1] == ':' && s[0]|0x20 >= 'a' && s[0]|0x20 <= 'z'
}

func unescape(s string) string {
	if !strings.Contains(s, "%") {
		return s
	}
	out := make([]byte, 0, len(s))
	for i := 0; i < len(s); i++ {
		if s[i] == '%' && i+2 < len(s) {
			if decoded, err := hex.DecodeString(s[i+1 : i+3]); err == nil {
				out = append(out, decoded...)
				i += 2
				continue
			}
		}
		out = append(out, s[i])
	}
	return string(out)
}

func escape(s string) string { return escapeExcept(s, "/:@!$&'()*,;=") }

func escapeExcept(s, kept string) string {
	var out strings.Builder
	for _, c := range []byte(s) {
		alphanumeric := c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'z'
		if alphanumeric || strings.IndexByte("-._~", c) >= 0 || strings.IndexByte(kept, c) >= 0 {
			out.WriteByte(c)
		} else {
			fmt.Fprintf(&out, "%%%02X", c)
		}
	}
	return out.String()
}
