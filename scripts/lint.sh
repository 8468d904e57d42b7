#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
#
# Every static check. The compiler's own, for userspace, are in the Makefile.
set -uo pipefail

cd "$(dirname "$(readlink -f "$0")")/.." || exit
linux=$(scripts/kernel/build.sh source) || exit
kernel=$(scripts/kernel/build.sh qemu) || exit
passed=0
failed=0

sources() {
	find . -path ./build -prune -o -path ./.git -prune -o -type f \( "$@" \) -printf '%P\n' | sort
}

# A check passes if it succeeds and has nothing to say.
check() {
	local name=$1 output
	shift

	if output=$("$@" 2>&1) && [[ -z $output ]]; then
		echo "ok    $name"
		passed=$((passed + 1))
	else
		printf '%s\nFAIL  %s\n' "$output" "$name"
		failed=$((failed + 1))
	fi
}

checkpatch() {
	xargs -P "$(nproc)" -n 16 "$linux/scripts/checkpatch.pl" --strict --no-tree --terse \
		--no-summary --show-types "$@" -f
}

# Three files must use words that the kernel forbids: the one that defines the
# kernel's own types and macros for userspace, and two that name libcrypto's
# functions and cmocka's structure.
kernel_style() {
	sources -name '*.[ch]' | grep -vxE 'compat/kernel.h|card/mac/cipher.c|tests/unit/main.c' |
		checkpatch &&
		echo card/mac/cipher.c tests/unit/main.c | checkpatch --ignore CAMELCASE &&
		echo compat/kernel.h | checkpatch --ignore \
			NEW_TYPEDEFS,PREFER_DEFINED_ATTRIBUTE_MACRO,MACRO_ARG_REUSE
}

# In a cache of its own, so that every file is compiled and checked again.
sparse_and_w1() {
	local cache status=0
	cache=$(mktemp -d)

	XDG_CACHE_HOME=$cache scripts/module.sh "$kernel" W=1 C=1 "$@" 2>&1 >/dev/null |
		sed '/^module: building/d' || status=$?
	rm -rf "$cache"
	return $status
}

kernel_doc() {
	sources -name '*.[ch]' | xargs "$linux/scripts/kernel-doc" -none
}

manual() {
	sources -name '*.rst' | xargs -I{} rst2pseudoxml --strict {} /dev/null
}

mapfile -t shell_scripts < <(sources -name '*.sh' -o -path ./.ci/run)

check "checkpatch --strict" kernel_style
check "sparse and W=1 on the driver" sparse_and_w1
check "sparse and W=1 on the KUnit suites" sparse_and_w1 TUTTI_KUNIT=1
check kernel-doc kernel_doc
check shellcheck shellcheck "${shell_scripts[@]}"
check flake8 /usr/bin/python3 -m flake8 scripts tests
check mypy /usr/bin/python3 -m mypy --strict --no-error-summary --cache-dir build/mypy scripts
check docutils manual

echo "lint: $passed passed, $failed failed"
((failed == 0))
