// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Wait until the stations have joined, with all that they can do.
 */
#include <sys/wait.h>
#include <unistd.h>

#include "guest.h"

#define REPLY_FILE	"/run/hostapd.reply"
#define REPLY_LIMIT	16384
#define JOIN_TIMEOUT_S	60
#define STEP_US		50000
#define MU_TRIES	10

/* Of the VHT Capabilities Information field. */
#define SU_BEAMFORMEE	BIT(12)
#define MU_BEAMFORMER	BIT(19)
#define MU_BEAMFORMEE	BIT(20)

/* A station has joined once it answers a ping. */
static void await_pings(unsigned int n_stations)
{
	u64 deadline = now_ns() + JOIN_TIMEOUT_S * NSEC_PER_SEC;
	struct pinger pinger = { .count_from = now_ns() };
	unsigned int missing;

	ping_open(&pinger);
	do {
		usleep(STEP_US);
		ping_receive(&pinger);
		missing = 0;
		for (unsigned int n = n_stations; n; n--) {
			if (pinger.rtts[n].n)
				continue;
			missing = n;
			ping_send(&pinger, n);
		}
	} while (missing && now_ns() < deadline);

	if (missing)
		die(1, STATION_NAME " did not join within %d s; its wpa_supplicant last said: %s",
		    missing, JOIN_TIMEOUT_S,
		    last_line(format(GUEST_DIR "/" STATION_NAME ".log", missing)));
	close(pinger.fd);
}

/* From hostapd's answer to "status" or to "sta ADDRESS"; 0 without VHT. */
static u32 vht_capabilities(const char *verb, const char *address)
{
	static const char key[] = "\nvht_caps_info=";
	char *reply, *found;
	u32 capabilities;

	unlink(REPLY_FILE);
	waitpid(start_program(0, REPLY_FILE, COMMAND("hostapd_cli", "-s", "/run", "-i",
						     AP_INTERFACE, verb, address)), NULL, 0);
	reply = read_file(REPLY_FILE, REPLY_LIMIT, NULL);
	found = reply ? strstr(reply, key) : NULL;
	capabilities = found ? strtoul(found + strlen(key), NULL, 16) : 0;
	free(reply);
	return capabilities;
}

/*
 * mac80211 leaves MU-MIMO out of every second try of an association request: it takes the
 * first for another interface's claim. A slow guest or a weak link needs several tries.
 */
static bool rejoin_without_mu(unsigned int n_stations)
{
	bool any = false;

	for (unsigned int n = 1; n <= n_stations; n++) {
		u32 capabilities = vht_capabilities("sta", format(STATION_MAC, n));

		if ((capabilities & (SU_BEAMFORMEE | MU_BEAMFORMEE)) != SU_BEAMFORMEE)
			continue;
		run_program(n, COMMAND("wpa_cli", "-s", "/run", "-i", format(STATION_NAME, n),
				       "disconnect"));
		run_program(n, COMMAND("wpa_cli", "-s", "/run", "-i", format(STATION_NAME, n),
				       "reconnect"));
		any = true;
	}
	return any;
}

void await_stations(unsigned int n_stations)
{
	await_pings(n_stations);
	if (!(vht_capabilities("status", NULL) & MU_BEAMFORMER))
		return;
	for (int i = 0; i < MU_TRIES && rejoin_without_mu(n_stations); i++)
		await_pings(n_stations);
}
