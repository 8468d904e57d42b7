#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
#
# Print kvm if it can boot a kernel here, and tcg if not. Some virtual machines
# have a /dev/kvm that opens, and then stops the guest for good.
#
# usage: accel.sh KDIR
set -euo pipefail

answer=${XDG_CACHE_HOME:-$HOME/.cache}/tutti/accel-$(</proc/sys/kernel/random/boot_id)

if [[ ! -s $answer ]]; then
	rm -f "${answer%%/accel-*}"/accel-*
	# With no root to mount, a kernel that boots panics, and QEMU exits.
	if [[ -w /dev/kvm ]] && timeout 15 qemu-system-x86_64 -nodefaults -display none \
		-no-reboot -nic none -machine q35 -accel kvm -cpu max -smp 2 -m 1024 \
		-kernel "$1/arch/x86/boot/bzImage" -append panic=-1 &>/dev/null; then
		echo kvm >"$answer"
	else
		echo tcg >"$answer"
	fi
fi
cat "$answer"
