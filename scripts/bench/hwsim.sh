#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
#
# Print the path of mac80211_hwsim for the UML kernel, building it first if need be.
set -euo pipefail

build=$(dirname "$(readlink -f "$0")")/../kernel/build.sh
src=$("$build" source)
kdir=$("$build" uml)
out=$(dirname "$kdir")/hwsim-$(basename "$kdir")
unset MAKEFLAGS MFLAGS MAKELEVEL CFLAGS LDFLAGS

mkdir -p "$out"
exec 9>"$out/.lock"
flock 9
if [[ ! $out/.done -nt $kdir/.done ]]; then
	cp "$src"/drivers/net/wireless/virtual/mac80211_hwsim.[ch] "$out"
	echo 'obj-m := mac80211_hwsim.o' >"$out/Kbuild"
	make -s -C "$kdir" ARCH=um M="$out" modules >&2
	touch "$out/.done"
fi
echo "$out/mac80211_hwsim.ko"
