#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
#
# For the scripts that tests run in a guest.

say() {
	echo "@@ $1"
}

# The vendor command, through stock iw.
vendor() {
	echo "$*" | iw dev ap0 vendor recvbin 0x027475 0x1 -
}

# on N COMMAND...: in station N's namespace.
on() {
	ip netns exec "sta$1" "${@:2}"
}

# traffic SECONDS [OPTION]...
traffic() {
	tutti measure --json --set "traffic.seconds=$1" "${@:2}"
}
