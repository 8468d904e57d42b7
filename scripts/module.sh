#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
#
# Build the modules for one kernel, unless they are up to date, and print the
# directory that holds them.
#
# usage: module.sh KDIR [MAKE ARGUMENT]...
set -euo pipefail

root=$(dirname "$(dirname "$(readlink -f "$0")")")
kdir=$(readlink -f "$1")
shift

if [[ ! -e $kdir/Makefile || ! -e $kdir/.config ]]; then
	echo "module: $kdir is not a configured kernel tree" >&2
	exit 2
fi
unset MAKEFLAGS MFLAGS MAKELEVEL CFLAGS LDFLAGS
grep -qx CONFIG_UML=y "$kdir/.config" && export ARCH=um

# Kbuild writes beside the sources and takes no spaces in a path, so it gets a
# copy of them in the cache: one for each kernel, checkout and set of arguments.
cache=${XDG_CACHE_HOME:-$HOME/.cache}/tutti/modules
out=$cache/$(echo "$kdir $root $*" | sha256sum | cut -c1-16)
mkdir -p "$out"
exec 9>"$out/.lock"
flock 9
find "$cache" -mindepth 2 -maxdepth 2 -name .lock -mtime +30 -printf '%h\0' | xargs -0r rm -rf

cd "$root"
mapfile -t files < <(find Kbuild drivers firmware-if kunit \
	\( -name Kbuild -o -name '*.mk' -o -name '*.[ch]' \) ! -name '*.mod.c' 2>/dev/null | sort)
stamp=$({ sha256sum "${files[@]}"; stat -Lc %Y "$kdir/.config"; } | sha256sum)

if [[ $(cat "$out/.stamp" 2>/dev/null) != "$stamp" ]]; then
	echo "module: building for $kdir" >&2
	rm -f "$out/.stamp"
	for file in "${files[@]}"; do
		cmp -s "$file" "$out/$file" || install -Dm644 "$file" "$out/$file"
	done
	# BTF would need pahole, and nothing here reads it.
	make -s -C "$kdir" M="$out" -j"$(nproc)" CONFIG_DEBUG_INFO_BTF_MODULES= "$@" modules >&2
	echo "$stamp" >"$out/.stamp"
fi
echo "$out"
