#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
#
# Print the directory of a cached kernel, building it first if need be.
#
# usage: build.sh source|uml|qemu
set -euo pipefail

here=$(dirname "$(readlink -f "$0")")
cache=${XDG_CACHE_HOME:-$HOME/.cache}/tutti
tarball=/usr/src/linux-source-6.12.tar.xz

die() {
	echo "kernel: $*" >&2
	exit 1
}

unpack() {
	echo "kernel: unpacking $tarball into $src" >&2
	rm -rf "$src"
	mkdir -p "$src"
	tar -xf "$tarball" -C "$src" --strip-components=1
	# UML 6.12 cannot start a process on a host whose XSAVE area is larger
	# than this constant. AMX makes it 11008 bytes.
	sed -i 's/HOST_FP_SIZE, 2696/HOST_FP_SIZE, 11008/' \
		"$src/arch/x86/um/user-offsets.c"
	touch "$src/.done"
}

kmake() {
	make -C "$src" O="$out" ARCH="$arch" "$@"
}

configure() {
	local option

	kmake tinyconfig
	"$src/scripts/kconfig/merge_config.sh" -m -O "$out" "$out/.config" "$config"
	kmake olddefconfig
	while read -r option; do
		grep -qxF "$option" "$out/.config" ||
			die "$option of $config did not take effect"
	done < <(grep '^CONFIG_' "$config")
}

progress() {
	local line files=0

	while read -r line; do
		echo "$line" >>"$out/build.log"
		if [[ $line == CC* ]] && ((++files % 100 == 0)); then
			echo "kernel: $1: $files files compiled, $SECONDS s" >&2
		fi
	done
}

build() {
	echo "kernel: building the $1 kernel, once, in $out" >&2
	mkdir -p "$out"
	(cd "$out" && configure) >"$out/build.log"
	if ! kmake -j"$(nproc)" 2>&1 | progress "$1"; then
		tail -n 20 "$out/build.log" >&2
		die "the build failed; the whole log is $out/build.log"
	fi
	touch "$out/.done"
}

case ${1:-} in
source) ;;
uml) arch=um ;;
qemu) arch=x86_64 ;;
*) die "usage: $0 source|uml|qemu" ;;
esac

[[ -r $tarball ]] || die "$tarball is missing; run scripts/install-deps.sh"
# The caller's make must not steer the kernel's.
unset MAKEFLAGS MFLAGS MAKELEVEL CFLAGS LDFLAGS

mkdir -p "$cache"
exec 9>"$cache/source.lock"
flock 9

version=$(dpkg-query -W -f '${Version}' linux-source-6.12)
version=${version%%-*}
src=$cache/linux-$version
[[ -e $src/.done ]] || unpack
if [[ $1 == source ]]; then
	echo "$src"
	exit
fi

config=$here/$1.config
out=$cache/$1-$version-$(grep CONFIG_ "$config" | sort | sha256sum | cut -c1-8)
exec 9>"$cache/$1.lock"
flock 9
[[ -e $out/.done ]] || build "$1"
echo "$out"
