#!/bin/sh
# Installs tsferry on Linux or macOS from the files that `make dist` builds.
set -eu

usage() {
	cat <<'END'
Usage: install.sh [--from FOLDER_OR_URL] [--prefix DIR]
       install.sh --uninstall [--prefix DIR]

  --from      where SHA256SUMS and the archives are (default: beside this script)
  --unpacked  an archive's unpacked folder, to install as it is
  --prefix    where bin, lib and share go (default: ~/.local)
END
}

fail() {
	printf 'install.sh: %s\n' "$*" >&2
	exit 1
}

# These are ours alone, so they are replaced and removed whole. The binary comes last.
parts="lib/tsferry share/tsferry share/doc/tsferry share/bash-completion/completions/tsferry
share/zsh/site-functions/_tsferry share/fish/vendor_completions.d/tsferry.fish bin/tsferry"

fetch() {
	case $from in
	http://* | https://*)
		if command -v curl >/dev/null; then
			curl -fsSL --proto-redir =https -o "$work/$1" "$from/$1"
		else
			wget -q -O "$work/$1" "$from/$1"
		fi
		;;
	*) cp -- "$from/$1" "$work/$1" ;;
	esac || fail "cannot get $1 from $from; name the folder or URL with --from"
}

this_machine() {
	case $(uname -s) in
	Linux) os=linux ;;
	Darwin) os=darwin ;;
	*) fail "there is no archive for $(uname -s); on Windows, use install.ps1" ;;
	esac
	case $(uname -m) in
	x86_64 | amd64) echo "$os-amd64" ;;
	aarch64 | arm64) echo "$os-arm64" ;;
	*) fail "there is no archive for $(uname -m)" ;;
	esac
}

sha256() {
	if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi | cut -d ' ' -f 1
}

# unpack checks this machine's archive, and sets $unpacked.
unpack() {
	machine=$(this_machine)
	fetch SHA256SUMS
	# Dropping all but printable ASCII also undoes a byte-order mark and UTF-16.
	entry=$(LC_ALL=C tr -cd '\r\n -~' <"$work/SHA256SUMS" | tr '\r' '\n' | grep -E "^[0-9a-fA-F]{64} [ *]tsferry-[0-9A-Za-z.-]+-$machine\.tar\.gz *$") ||
		fail "SHA256SUMS lists no archive for $machine"
	[ "$(echo "$entry" | wc -l)" -eq 1 ] || fail "SHA256SUMS lists several archives for $machine"
	name=$(echo "$entry" | cut -c 67- | tr -d ' ')
	wanted=$(echo "$entry" | cut -c 1-64 | tr A-F a-f)
	fetch "$name"
	found=$(sha256 <"$work/$name")
	[ "$found" = "$wanted" ] || fail "the checksum of $name is $found, not $wanted; nothing was installed"
	tar -xzf "$work/$name" -C "$work"
	unpacked=$work/${name%.tar.gz}
}

# place copies everything before it replaces anything, and renames, since an editor may be running the old binary.
place() {
	for part in $parts; do
		[ -e "$unpacked/$part" ] || fail "$unpacked has no $part"
	done
	for part in $parts; do
		mkdir -p "$(dirname "$root/$part")" || fail "cannot write to $root; choose another prefix"
		rm -rf "$root/$part.new"
		cp -R -- "$unpacked/$part" "$root/$part.new"
	done
	for part in $parts; do
		[ ! -d "$root/$part" ] || rm -rf "${root:?}/$part"
		mv -f "$root/$part.new" "$root/$part"
	done
}

clean_up() {
	rm -rf "$work"
	for part in $parts; do rm -rf "$root/$part.new"; done
}

main() {
	from=$(dirname -- "$0")
	prefix=${TSFERRY_PREFIX-${HOME:+$HOME/.local}}
	unpacked=''
	uninstall=false
	while [ $# -gt 0 ]; do
		case $1 in
		--from=*) from=${1#*=} ;;
		--prefix=*) prefix=${1#*=} ;;
		--unpacked=*) unpacked=${1#*=} ;;
		--from | --prefix | --unpacked)
			[ $# -gt 1 ] || fail "$1 needs a value"
			option=$1=$2
			shift 2
			set -- "$option" "$@"
			continue
			;;
		--uninstall) uninstall=true ;;
		-h | --help) usage && return ;;
		*) usage >&2 && fail "unknown argument $1" ;;
		esac
		shift
	done
	case $prefix in
	'') fail "the prefix is empty" ;;
	/*) ;;
	\~ | \~/*) prefix=$HOME${prefix#?} ;; # not every shell expands PREFIX=~/x
	*) prefix=$PWD/$prefix ;;
	esac
	from=${from%/} prefix=${prefix%/}
	root=${TSFERRY_DESTDIR:-}$prefix

	if $uninstall; then
		[ -e "$root/bin/tsferry" ] || fail "tsferry is not installed in $root"
		for part in $parts; do rm -rf "$root/${part:?}"; done
		printf 'Removed tsferry from %s\n' "$root"
		return
	fi
	umask 022
	work=$(mktemp -d)
	trap clean_up EXIT
	trap 'exit 1' HUP INT TERM
	[ -n "$unpacked" ] || unpack
	place
	printf 'Installed %s\n' "$root/bin/tsferry"
	case :$PATH: in
	*:"$prefix/bin":*) ;;
	*) printf 'Add %s to your PATH.\n' "$prefix/bin" ;;
	esac
	command -v node >/dev/null || echo "tsferry needs Node.js to run TypeScript before 7, and there is none on your PATH."
}

# Last, so that a download that is cut short runs nothing.
main "$@"
