package project

import (
	"cmp"
	"os"
	"path/filepath"
	"strings"
)

// resolveExtends returns the file that an `extends` in dir names, or "".
func resolveExtends(name, dir string) string {
	name = strings.ReplaceAll(name, `\`, "/")
	if filepath.IsAbs(name) || strings.HasPrefix(name, "./") || strings.HasPrefix(name, "../") {
		path := Resolve(dir, name)
		return firstFile(path, path+".json")
	}
	parts := strings.Split(name, "/")
	length := 1
	if strings.HasPrefix(name, "@") && len(parts) > 1 {
		length = 2
	}
	for ancestor := range Ancestors(dir) {
		pkg := filepath.Join(ancestor, "node_modules", filepath.Join(parts[:length]...))
		if path := configInPackage(pkg, strings.Join(parts[length:], "/")); path != "" {
			return RealPath(path)
		}
	}
	return ""
}

func configInPackage(pkg, subpath string) string {
	manifest, _ := readObject(filepath.Join(pkg, "package.json"))
	exports, _ := member[object](manifest, "exports")
	if target, _ := member[string](exports, strings.TrimSuffix("./"+subpath, "/")); strings.HasSuffix(target, ".json") {
		return firstFile(filepath.Join(pkg, target))
	}
	if subpath == "" {
		main, _ := member[string](manifest, "tsconfig")
		subpath = cmp.Or(main, "tsconfig.json")
	}
	path := filepath.Join(pkg, subpath)
	return firstFile(path, path+".json", filepath.Join(path, "tsconfig.json"))
}

func firstFile(paths ...string) string {
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			return path
		}
	}
	return ""
}
