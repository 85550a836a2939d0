#!/usr/bin/env bash
# Builds what `make install`, `make npm` and `make dist` deliver.
#
#   VERSION             stands in for the version in the source
#   TARGETS             narrows dist, as in "linux/amd64 darwin/arm64"
#   DIST                the output folder (dist)
#   TSFERRY_BINARY      a binary for this machine, to use in place of building one
#   TSFERRY_TYPESCRIPT  a TypeScript package folder, to use in place of downloading one
set -euo pipefail
cd "$(dirname "$0")/.."
umask 022

all_targets="linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64"
host=$(go env GOHOSTOS)/$(go env GOHOSTARCH)
dist=${DIST:-dist}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() {
	echo "$0: $*" >&2
	exit 1
}

# binary TARGET is the path of that target's executable.
binary() {
	case $1 in
	windows/*) echo "$work/$1/tsferry.exe" ;;
	*) echo "$work/$1/tsferry" ;;
	esac
}

compile() {
	[[ -f $(binary "$1") ]] && return
	mkdir -p "$work/$1"
	if [[ $1 == "$host" && -n ${TSFERRY_BINARY:-} ]]; then
		cp "$TSFERRY_BINARY" "$(binary "$1")"
	else
		echo "Building tsferry for $1"
		CGO_ENABLED=0 GOOS=${1%/*} GOARCH=${1#*/} \
			go build -trimpath -ldflags "-s -w${VERSION:+ -X main.version=$VERSION}" -o "$(binary "$1")" ./cmd/tsferry
	fi
}

# licences TARGET prints ours, and those of all that is linked in.
licences() {
	local module dir file
	cat LICENSE
	{
		echo "Go $(go env GOROOT)"
		CGO_ENABLED=0 GOOS=${1%/*} GOARCH=${1#*/} \
			go list -deps -f '{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}' ./cmd/tsferry | sort -u
	} | while read -r module dir; do
		for file in "$dir"/LICEN[CS]E* "$dir"/COPYING* "$dir"/NOTICE*; do
			[[ -f $file ]] || continue
			printf '\n\n======== %s\n\n' "$module"
			cat "$file"
		done
	done
}

fetch_typescript() {
	typescript=${TSFERRY_TYPESCRIPT:-}
	[[ -n $typescript ]] && return
	command -v npm >/dev/null || fail "npm is needed to fetch the fallback TypeScript; it comes with Node.js"
	echo "Fetching the fallback TypeScript with npm"
	cp -R packaging/typescript "$work/typescript"
	(cd "$work/typescript" && npm ci --ignore-scripts --no-audit --no-fund --prefer-offline --loglevel=error >/dev/null)
	typescript=$work/typescript/node_modules/typescript
}

# stage TARGET DIR lays out a prefix, which is also what an archive holds.
stage() {
	local share=$2/share tsferry
	compile "$1"
	mkdir -p "$2/bin" "$2/lib/tsferry/node_modules" "$share"/{doc/tsferry,bash-completion/completions,zsh/site-functions,fish/vendor_completions.d,tsferry}
	cp "$(binary "$1")" "$2/bin/"
	cp -RL "$typescript" "$2/lib/tsferry/node_modules/typescript"
	cp -R docs "$share/doc/tsferry/"
	[[ ! -f README.md ]] || cp README.md "$share/doc/tsferry/"
	licences "$1" >"$share/doc/tsferry/LICENSE"
	tsferry=$(binary "$host")
	"$tsferry" completion bash >"$share/bash-completion/completions/tsferry"
	"$tsferry" completion zsh >"$share/zsh/site-functions/_tsferry"
	"$tsferry" completion fish >"$share/fish/vendor_completions.d/tsferry.fish"
	"$tsferry" completion powershell >"$share/tsferry/completion.ps1"
}

# tarball FILE FOLDER packs a folder of the work directory, and removes it.
tarball() {
	# An archive that root unpacks must not hand its files to the user who built it.
	local owner=(--uid 0 --gid 0)
	[[ $(tar --version) != *GNU* ]] || owner=(--owner=0 --group=0)
	COPYFILE_DISABLE=1 tar -czf "$1" --numeric-owner "${owner[@]}" -C "$work" "$2"
	rm -rf "${work:?}/$2"
	echo "$1"
}

archive() {
	local name=tsferry-$version-${1/\//-}
	stage "$1" "$work/$name"
	if [[ $1 == windows/* ]]; then
		(cd "$work" && zip -qr "$name.zip" "$name")
		mv "$work/$name.zip" "$dist/"
		echo "$dist/$name.zip"
	else
		tarball "$dist/$name.tar.gz" "$name"
	fi
}

# pack MANIFEST_ARG... makes an npm package of $work/package.
pack() {
	local name
	cp packaging/npm/README.md "$work/package/"
	name=$(node packaging/npm/manifest.js "$work/package/package.json" "$version" "$@")
	tarball "$dist/npm/$name-$version.tgz" package
}

platform_package() {
	compile "$1"
	mkdir -p "$work/package/bin"
	cp "$(binary "$1")" "$work/package/bin/"
	licences "$1" >"$work/package/LICENSE"
	pack platform "$1"
}

portable_package() {
	mkdir "$work/package"
	cp -R packaging/npm/portable/. LICENSE "$work/package/"
	pack portable "$@"
}

checksums() {
	local sum=(sha256sum)
	command -v sha256sum >/dev/null || sum=(shasum -a 256)
	(cd "$dist" && "${sum[@]}" tsferry-* npm/*.tgz install.sh install.ps1 >SHA256SUMS)
}

# An earlier version's files would be checksummed, or installed by a glob.
clear_packages() {
	mkdir -p "$dist/npm"
	rm -f "$dist"/npm/tsferry-*.tgz
}

[[ ${VERSION:-0.0.0} =~ ^[0-9]+\.[0-9]+\.[0-9]+(-[0-9A-Za-z.-]+)?$ ]] || fail "VERSION must be like 1.2.3 or 1.2.3-rc.1, not $VERSION"
read -ra targets <<<"${TARGETS:-$all_targets}"
for target in "${targets[@]}"; do
	[[ " $all_targets " == *" $target "* ]] || fail "$target is not one of $all_targets"
done
[[ ${1:-} != dist || ${targets[*]} != *windows* ]] || command -v zip >/dev/null || fail "zip is needed for the Windows archives"
compile "$host"
version=$("$(binary "$host")" --version)
version=${version#tsferry }

case ${1:-} in
install)
	fetch_typescript
	stage "$host" "$work/prefix"
	sh packaging/install.sh --unpacked "$work/prefix"
	;;
npm)
	clear_packages
	platform_package "$host"
	;;
dist)
	fetch_typescript
	clear_packages
	rm -f "$dist"/tsferry-*.{tar.gz,zip} "$dist/SHA256SUMS"
	for target in "${targets[@]}"; do
		archive "$target"
		platform_package "$target"
	done
	portable_package "${targets[@]}"
	cp packaging/install.sh packaging/install.ps1 "$dist/"
	checksums
	echo "The archives and their SHA256SUMS are in $dist"
	;;
*) fail "the argument must be install, npm or dist" ;;
esac
