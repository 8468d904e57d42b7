#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
#
# Print the path of an initramfs that moves a QEMU guest on to the host's root,
# making it first if need be.
#
# usage: initramfs.sh KDIR
set -euo pipefail

kdir=$1
out=$kdir/initramfs-$(sha256sum <"$0" | cut -c1-8)
PATH=$PATH:/sbin

# A distribution's kernel has these as modules, and cannot look for them later:
# the root that it moves to is the host's.
add_modules() {
	local root=${kdir%/usr/src/*} release=${kdir##*/linux-headers-} n=100 path

	modprobe -d "$root" -S "$release" -C /dev/null --show-depends -a virtio_pci 9pnet_virtio 9p \
		mac80211 aes ccm gcm ctr cmac ghash sha256 hmac | awk '$1 == "insmod" && !seen[$2]++' |
		while read -r _ path _; do
			n=$((n + 1))
			xz -dcf "$path" >"$work/modules/$n.ko"
		done
}

if [[ ! -e $out ]]; then
	work=$(mktemp -d)
	trap 'rm -rf "$work"' EXIT
	mkdir "$work/modules" "$work/host"
	if ! cp /bin/busybox "$work" || ldd /bin/busybox &>/dev/null; then
		echo "initramfs: busybox-static is missing; run scripts/install-deps.sh check" >&2
		exit 1
	fi
	[[ $kdir == */usr/src/linux-headers-* ]] && add_modules

	# The run's directory changes under the guest, so that one is not cached.
	cat >"$work/init" <<'INIT'
#!/busybox sh
for module in /modules/*.ko; do
	/busybox insmod "$module" 2>&-
done
options=trans=virtio,version=9p2000.L,msize=512000
/busybox mount -t 9p -o "$options,cache=loose" root /host &&
	/busybox mount -t 9p -o "$options,cache=none" run "/host$run_dir" &&
	exec /busybox switch_root /host "$run_dir/init"
INIT
	chmod +x "$work/init"
	(cd "$work" && find . | cpio -o -H newc --quiet) >"$out.$$"
	mv "$out.$$" "$out"
fi
echo "$out"
