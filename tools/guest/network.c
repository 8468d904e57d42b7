// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Load the driver, name its interfaces, and have the stations join.
 */
#include <glob.h>
#include <libgen.h>
#include <sys/wait.h>
#include <unistd.h>

#include "drivers/tutti/mu/request.h"
#include "guest.h"
#include "vendor.h"

#define HOSTAPD_LOG	GUEST_DIR "/hostapd.log"
#define PARTNER_LOG	GUEST_DIR "/hostapd-" PARTNER_INTERFACE ".log"

/* With room for the radar check that a user's own hostapd.conf may bring. */
#define AP_TIMEOUT_S	90
#define STEP_US		50000

static char *sys_text(const char *interface, const char *file)
{
	char *text = read_file(format("/sys/class/net/%s/%s", interface, file), 64, NULL);

	return text ? strsep(&text, "\n") : "";
}

static char *find_interface(const char *mac)
{
	glob_t found;

	if (!glob("/sys/class/net/*", 0, NULL, &found))
		for (char **path = found.gl_pathv; *path; path++)
			if (!strcmp(sys_text(basename(*path), "address"), mac))
				return basename(*path);
	die(1, "the driver made no interface for the radio %s", mac);
}

static void apply_settings(const char *interface, const struct tutti_settings *settings)
{
	char line[TUTTI_REQUEST_MAX_LEN] = "set";
	size_t len = strlen(line);

	for (unsigned int i = 0; tutti_setting_name(i); i++) {
		len += scnprintf(line + len, sizeof(line) - len, " ");
		len += tutti_setting_format(settings, i, line + len, sizeof(line) - len);
	}
	free(vendor_ask(interface, line));
}

static void prepare_radio(unsigned int radio, const char *name, const char *mac,
			  const struct tutti_settings *settings)
{
	char *batch = format("/run/%s.ip", name), *interface = find_interface(mac);
	char *lines = format("link set lo up\nlink set %s name %s\naddr add " RADIO_IP
			     "/24 dev %s\n",
			     interface, name, radio + 1, name);

	apply_settings(interface, settings);
	if (radio) {
		run_program(0, COMMAND("ip", "netns", "add", name));
		run_program(0, COMMAND("iw", "phy", sys_text(interface, "phy80211/name"), "set",
				       "netns", "name", name));
	}
	write_file(batch, lines, strlen(lines));
	run_program(radio, COMMAND("ip", "-batch", batch));
}

/* Its first complaint is the cause; the rest is its way out. */
static __noreturn void explain_hostapd(const char *log_path)
{
	char *log = read_file(log_path, 65536, NULL), *line;

	while ((line = strsep(&log, "\n")))
		if (*line && !strstr(line, "interface state") &&
		    !strstr(line, "Configuration file"))
			break;
	die(1, "hostapd did not start: %s", line ?: "it gave no reason");
}

static void start_ap(const char *conf, const char *log_path)
{
	pid_t hostapd = start_program(0, log_path, COMMAND("hostapd", conf));
	u64 deadline = now_ns() + AP_TIMEOUT_S * NSEC_PER_SEC;
	bool enabled = false;

	while (!enabled) {
		char *log;

		usleep(STEP_US);
		if (waitpid(hostapd, NULL, WNOHANG) || now_ns() > deadline)
			explain_hostapd(log_path);
		log = read_file(log_path, 65536, NULL);
		enabled = log && strstr(log, "AP-ENABLED");
		free(log);
	}
}

static void start_partner(const struct scenario_ap *ap)
{
	char *interface = find_interface(PARTNER_MAC);

	apply_settings(interface, &ap->settings);
	run_program(0, COMMAND("ip", "link", "set", interface, "name", PARTNER_INTERFACE));
	start_ap(GUEST_DIR "/" FILE_PARTNER_HOSTAPD, PARTNER_LOG);
	if (ap->handoff && ap->settings.circuits)
		free(vendor_ask(AP_INTERFACE, "circuits partner " PARTNER_MAC));
}

void network_start(const struct scenario *scenario)
{
	unsigned int n_stations = scenario_stations(scenario);

	/* cfg80211 looked for its database before the guest had its root. */
	run_program(0, COMMAND("iw", "reg", "reload"));
	run_program(0, COMMAND("insmod", GUEST_DIR "/" FILE_MODULE));

	prepare_radio(0, AP_INTERFACE, AP_MAC, &scenario->ap.settings);
	for (unsigned int n = 1; n <= n_stations; n++) {
		struct tutti_settings settings = scenario_settings_of(scenario, n);

		prepare_radio(n, format(STATION_NAME, n), format(STATION_MAC, n), &settings);
	}

	start_ap(GUEST_DIR "/" FILE_HOSTAPD, HOSTAPD_LOG);
	if (scenario_has_partner(scenario))
		start_partner(&scenario->ap);
	for (unsigned int n = 1; n <= n_stations; n++) {
		char *name = format(STATION_NAME, n);

		start_program(n, format(GUEST_DIR "/%s.log", name),
			      COMMAND("wpa_supplicant", "-i", name, "-c",
				      format(GUEST_DIR "/" FILE_SUPPLICANT, n)));
	}
	await_stations(n_stations);

	for (unsigned int n = 1; n <= n_stations; n++)
		if (scenario_set_of(scenario, n)->powersave)
			run_program(n, COMMAND("iw", "dev", format(STATION_NAME, n), "set",
					       "power_save", "on"));
}
