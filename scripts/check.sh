#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
#
# Lint and every test, once `make check` has built them.
set -uo pipefail

cd "$(dirname "$(readlink -f "$0")")/.." || exit
log=$(mktemp)
trap 'rm -f "$log"' EXIT
passed=0
failed=0
skipped=0

# The number before a word in a stage's closing line, or 0.
count() {
	tail -n 1 "$log" | grep -oE "[0-9]+ $1" | grep -oE '^[0-9]+' || echo 0
}

stage() {
	local name=$1 status bad
	shift

	echo "== $name, at $SECONDS s"
	"$@" 2>&1 | tee "$log"
	status=$?
	bad=$(($(count failed) + $(count error)))
	# A stage that broke down, or ran nothing, has failed whatever it counted.
	((bad || (status == 0 && $(count passed)))) || bad=1
	passed=$((passed + $(count passed)))
	failed=$((failed + bad))
	skipped=$((skipped + $(count skipped)))
}

unit_tests() {
	local output status

	output=$(build/unit-tests 2>&1)
	status=$?
	grep -v '^\[ RUN' <<<"$output"
	echo "unit: $(grep -c '^\[ *OK \]' <<<"$output") passed," \
		"$status failed, $(grep '^\[ *SKIPPED \] test_' <<<"$output" | sort -u | wc -l) skipped"
	return $status
}

scripts/kernel/build.sh uml >/dev/null && scripts/kernel/build.sh qemu >/dev/null || exit

stage lint scripts/lint.sh
stage "KUnit in QEMU" scripts/kunit.sh
stage "card and tools" unit_tests
stage "whole system" /usr/bin/python3 -m pytest -v -n "$(nproc)" tests/system

echo "== done in $SECONDS s$( ((skipped)) && echo "; $skipped skipped")"
echo "$passed passed, $failed failed"
((failed == 0))
