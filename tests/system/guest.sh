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

# phase NAME SECONDS [SETTING]...: a section with the AP's TSF at the ends of that time, which
# starts once the PPDUs made before the settings have gone.
phase() {
	(($# < 3)) || vendor set "${@:3}" >/dev/null
	sleep 0.02
	say "$1"
	counter tsf_us
	sleep "$2"
	counter tsf_us
}

peer() {
	/usr/bin/python3 -I -S "$(dirname "${BASH_SOURCE[0]}")/peer.py" "$@"
}

# peer_on N WORDS...
peer_on() {
	on "$1" /usr/bin/python3 -I -S "$(dirname "${BASH_SOURCE[0]}")/peer.py" "${@:2}"
}

# Until each of these stations answers a ping.
reach() {
	local n tries

	for n; do
		for ((tries = 0; tries < 200; tries++)); do
			ping -qc 1 -W 0.2 "192.0.2.$((n + 1))" &>/dev/null && continue 2
			sleep 0.05
		done
		echo "sta$n is out of reach" >&2
		return 1
	done
}

# await COUNTER N: until that has grown by so many at the AP.
await() {
	local goal tries

	goal=$(($(counter "$1") + $2))
	for ((tries = 0; tries < 600; tries++)); do
		(($(counter "$1") >= goal)) && return
		sleep 0.05
	done
	echo "too few $1" >&2
	return 1
}

await_mu() {
	await mu_ppdus "$1"
}

counter() {
	vendor stats | sed -n "s/^$1=//p"
}

# Saturating traffic in the background, until `quiet`.
load() {
	tutti measure --set traffic.seconds=600 &>/dev/null &
	load_pid=$!
}

# Likewise, with iperf3, until the guest ends.
load_tcp() {
	tutti measure --set traffic.seconds=600 --set traffic.kind=tcp &>/dev/null &
}

quiet() {
	kill "$load_pid" 2>/dev/null || true
	wait "$load_pid" || true
}

# The PCI device and the debugfs directory of the AP.
ap_device() {
	readlink -f /sys/class/net/ap0/device
}

ap_debugfs() {
	echo "/sys/kernel/debug/ieee80211/$(</sys/class/net/ap0/phy80211/name)/tutti"
}

# Bring the AP and station 1 up again after the driver was unbound or unloaded.
rejoin() {
	local path address

	kill "$(</run/ap.pid)" "$(</run/sta.pid)" 2>/dev/null ||
		pkill -x 'hostapd|wpa_supplicant' || true
	while [[ -e /run/hostapd/ap0 || -e /run/wpa_supplicant/sta1 ]]; do
		sleep 0.01
	done
	for path in /sys/class/net/wlan*; do
		address=$(<"$path/address")
		if [[ $address == 02:00:00:00:01:00 ]]; then
			ip link set "${path##*/}" name ap0
			ip addr add 192.0.2.1/24 dev ap0
		elif [[ $address == 02:00:00:00:00:01 ]]; then
			iw phy "$(<"$path/phy80211/name")" set netns name sta1
			ip -n sta1 link set "${path##*/}" name sta1
			ip -n sta1 addr add 192.0.2.2/24 dev sta1
		fi
	done
	hostapd -B -P /run/ap.pid /run/tutti/hostapd.conf >/dev/null
	on 1 wpa_supplicant -B -P /run/sta.pid -i sta1 -c /run/tutti/sta1.conf >/dev/null
	reach 1
}
touch /run/ap.pid /run/sta.pid
