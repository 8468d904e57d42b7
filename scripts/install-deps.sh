#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
#
# Install the Debian packages that are missing, after saying which.
#
# usage: install-deps.sh [build|curves|fuzz|run|install|deb|check|bench]
#
# check includes all but bench.
set -euo pipefail

build=(gcc make libc6-dev pkg-config libinih-dev libjansson-dev libnl-genl-3-dev
	libpcap-dev libssl-dev zlib1g-dev liblapacke-dev libfftw3-dev)
fuzz=(clang libclang-rt-14-dev)
run=(linux-source-6.12 bc bison flex libelf-dev xz-utils perl kmod hostapd wpasupplicant iw
	iperf3 iproute2 iputils-ping wireless-regdb python3)
deb=(build-essential debhelper dh-dkms python3-docutils)
check=(qemu-system-x86 busybox-static cpio sparse shellcheck flake8 mypy tshark ethtool procps
	libcmocka-dev python3-pytest python3-pytest-xdist python3-numpy python3-docutils)
bench=(g++ libns3-dev libgsl-dev libsqlite3-dev libxml2-dev libfec-dev python3-matplotlib)

case ${1:-run} in
build) wanted=("${build[@]}") ;;
curves) wanted=("${build[@]}" python3-numpy) ;;
fuzz) wanted=("${build[@]}" "${fuzz[@]}") ;;
run) wanted=("${build[@]}" "${run[@]}") ;;
install) wanted=("${build[@]}" "${run[@]}" python3-docutils) ;;
deb) wanted=("${build[@]}" "${deb[@]}") ;;
check) wanted=("${build[@]}" "${fuzz[@]}" "${run[@]}" "${deb[@]}" "${check[@]}") ;;
bench) wanted=("${build[@]}" "${run[@]}" "${bench[@]}") ;;
*)
	echo "usage: $0 [build|curves|fuzz|run|install|deb|check|bench]" >&2
	exit 2
	;;
esac

if ! command -v dpkg-query >/dev/null; then
	echo "This is not Debian 12. Install the equivalents of: ${wanted[*]}" >&2
	exit 0
fi

missing=()
for package in "${wanted[@]}"; do
	[[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] ||
		missing+=("$package")
done
((${#missing[@]})) || exit 0

echo "Installing with apt-get, as root: ${missing[*]}"
as_root=(env DEBIAN_FRONTEND=noninteractive)
((EUID == 0)) || as_root=(sudo "${as_root[@]}")
"${as_root[@]}" apt-get -q update
"${as_root[@]}" apt-get -q install -y --no-install-recommends "${missing[@]}"
