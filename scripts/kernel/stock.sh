#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
#
# Print the directory of Debian's own 6.12 kernel, fetching it first if need be.
# It is unpacked into the cache and not installed, which needs no root and leaves
# the host's boot alone. The directory builds modules as the other kernels' do.
set -euo pipefail

cache=${XDG_CACHE_HOME:-$HOME/.cache}/tutti
mkdir -p "$cache"
exec 9>"$cache/stock.lock"
flock 9

release=$(apt-cache depends linux-image-6.12-amd64 | sed -n 's/.*Depends: linux-image-//p' | head -n 1)
if [[ -z $release ]]; then
	echo "kernel: apt knows no linux-image-6.12-amd64; run apt-get update" >&2
	exit 1
fi
root=$cache/stock-$release
out=$root/usr/src/linux-headers-$release

if [[ ! -e $root/.done ]]; then
	echo "kernel: fetching Debian's $release into $root" >&2
	rm -rf "$root"
	mkdir -p "$root/debs"
	cd "$root/debs"
	apt-get -qq -o APT::Sandbox::User="$(id -un)" download "linux-image-$release" \
		"linux-headers-$release" "linux-headers-${release%-amd64}-common" \
		"linux-kbuild-${release%-amd64}" >&2
	for deb in *.deb; do
		dpkg -x "$deb" "$root"
	done
	cd "$root"
	rm -r debs

	[[ -e lib ]] || ln -s usr/lib lib
	PATH=$PATH:/sbin depmod -b "$root" "$release"
	sed -i "s|/usr/src/|$root&|" "$out/Makefile"
	install -D "boot/vmlinuz-$release" "$out/arch/x86/boot/bzImage"
	touch .done
fi
echo "$out"
