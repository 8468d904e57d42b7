#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
#
# Run fuzzers side by side, once `make fuzzers` has built them.
#
# usage: run.sh DIRECTORY "NAME..." [libFuzzer's options]
set -uo pipefail

cd "$(dirname "$(readlink -f "$0")")/../.." || exit
out=$1
read -ra names <<<"$2"
shift 2
export UBSAN_OPTIONS=${UBSAN_OPTIONS:-print_stacktrace=1}

pids=()
# The shell keeps an interrupt from what it starts in the background.
trap 'kill "${pids[@]}" 2>/dev/null; exit 130' INT TERM

for name in "${names[@]}"; do
	options=(-max_len=1024 -len_control=0 -timeout=60 -print_final_stats=1
		-artifact_prefix="$out/findings/$name-")
	corpora=("$out/corpus/$name")
	[[ -f tests/fuzz/$name.dict ]] && options+=(-dict="tests/fuzz/$name.dict")
	# Short series of steps reach as far, and many more of them are tried.
	[[ $name == rings ]] && options+=(-max_len=128)
	# Long enough for a line that is too long.
	[[ $name == scenarios ]] && options+=(-max_len=8192) && corpora+=(scenarios)

	mkdir -p "$out/findings" "${corpora[0]}" || exit
	"$out/bin/$name" "${options[@]}" "$@" "${corpora[@]}" >"$out/$name.log" 2>&1 &
	pids+=($!)
done
echo "Fuzzing ${names[*]}; the logs are $out/*.log"

failed=0
for i in "${!names[@]}"; do
	name=${names[i]}
	log=$out/$name.log
	wait "${pids[i]}"
	status=$?
	runs=$(sed -n 's/^stat::number_of_executed_units: *//p' "$log")

	if ((status == 0)); then
		echo "ok    $name: $runs executions in $(sed -n 's/^Done .* in \([0-9]*\) .*/\1/p' "$log") s"
		continue
	fi
	failed=$((failed + 1))
	echo "FAIL  $name: ${runs:-0} executions; see $log"
	grep -E 'Assertion|runtime error|ERROR|SUMMARY' "$log"
	sed -n "s|.*Test unit written to |To reproduce: $out/bin/$name |p" "$log"
done

echo "fuzz: $((${#names[@]} - failed)) passed, $failed failed"
((failed == 0))
