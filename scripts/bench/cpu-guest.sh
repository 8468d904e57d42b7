#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
#
# In a guest with one station: send the paced traffic through tutti, or through
# mac80211_hwsim under the same daemons and configurations.
#
# usage: cpu-guest.sh PACED-UDP [HWSIM.KO]
set -euo pipefail

die() {
	echo "$*" >&2
	exit 1
}

await() {
	for _ in {1..60}; do
		"$@" && return
		sleep 0.5
	done
	die "waited in vain for: $*"
}

daemons_are_gone() {
	[[ ! -e /run/hostapd/ap0 && ! -e /run/wpa_supplicant/sta1 ]]
}

# The card stays, idle: it is the guest's clock.
swap_for_hwsim() {
	pidof hostapd wpa_supplicant | xargs kill
	await daemons_are_gone
	rmmod tutti
	insmod "$1" radios=2 support_p2p_device=0

	ip link set wlan0 name ap0
	ip link set wlan1 name sta1
	iw phy "$(</sys/class/net/sta1/phy80211/name)" set netns name sta1
	ip addr add 192.0.2.1/24 dev ap0
	ip -n sta1 addr add 192.0.2.2/24 dev sta1
	hostapd -B /run/tutti/hostapd.conf
	ip netns exec sta1 wpa_supplicant -B -i sta1 -c /run/tutti/sta1.conf
	await ping -qc1 -W1 192.0.2.2
}

[[ -e /run/tutti/hostapd.conf ]] || die "this works only in a guest of tutti run"
(($# == 1)) || swap_for_hwsim "$2" >&2
ip netns exec sta1 iw dev sta1 set power_save off
[[ $(ip netns exec sta1 iw dev sta1 info) == *"width: 80 MHz"* ]] ||
	die "the link is not 80 MHz wide"

"$1" gro
"$1" plain
