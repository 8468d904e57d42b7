#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
#
# Run the KUnit suites in QEMU, on an x86-64 kernel with KASAN and UBSAN.
set -euo pipefail

scripts=$(dirname "$(readlink -f "$0")")
kernel=$("$scripts/kernel/build.sh" qemu)
modules=$("$scripts/module.sh" "$kernel" TUTTI_KUNIT=1)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

mkdir "$work/root"
cp /bin/busybox "$modules/kunit/tutti-kunit.ko" "$work/root"
cat >"$work/root/init" <<'INIT'
#!/busybox sh
/busybox insmod /tutti-kunit.ko && echo "all suites have run"
/busybox reboot -f
INIT
chmod +x "$work/root/init"
(cd "$work/root" && find . | cpio -o -H newc --quiet) >"$work/initramfs"

timeout 600 qemu-system-x86_64 -nodefaults -display none -no-reboot -nic none -m 512 \
	-accel tcg -serial "file:$work/console" \
	-kernel "$kernel/arch/x86/boot/bzImage" -initrd "$work/initramfs" \
	-append "console=ttyS0 panic=-1 printk.time=0"

tr -d '\r' <"$work/console" | sed -n '/^KTAP version/,$p' | tee "$work/ktap"
passed=$(grep -c '^    ok ' "$work/ktap" || true)
failed=$(grep -cE '^    not ok |BUG:|WARNING:|UBSAN:' "$work/ktap" || true)
grep -q '^all suites have run' "$work/ktap" && ((passed)) || failed=$((failed + 1))
echo "kunit: $passed passed, $failed failed"
((failed == 0))
