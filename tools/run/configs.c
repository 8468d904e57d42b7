// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Write hostapd's and wpa_supplicant's configurations. Users' text goes into
 * them in hex, where no character is special.
 */
#include <sys/stat.h>

#include "run.h"

#define PASSPHRASE	"tutti-passphrase"
#define CHANNEL		36
#define CHANNEL_MHZ	5180
#define CHANNEL_2GHZ	1
#define CHANNEL_2GHZ_MHZ	2412

static FILE *create(const struct run *run, const char *name)
{
	FILE *file = fopen(run_path(run, name), "we");

	if (!file)
		die(1, "cannot write %s in %s: %m", name, run->dir);
	return file;
}

static void finish(FILE *file)
{
	if (ferror(file) | fclose(file))
		die(1, "cannot write a configuration: %m");
}

static void put_hex(FILE *file, const char *key, const char *text)
{
	fprintf(file, "%s=", key);
	while (*text)
		fprintf(file, "%02x", (u8)*text++);
	fputc('\n', file);
}

static void put_vht(FILE *file, const struct scenario_ap *ap)
{
	fputs("ieee80211ac=1\nvht_capab=[MAX-MPDU-11454][RXLDPC][SHORT-GI-80]", file);
	fputs("[MAX-A-MPDU-LEN-EXP7]", file);
	if (ap->width == TUTTI_160MHZ)
		fputs("[VHT160][SHORT-GI-160]", file);
	/* Stations offer no more beamformee streams than the AP does; hostapd stops at 4. */
	if (ap->antennas > 1)
		fprintf(file, "[SU-BEAMFORMER][MU-BEAMFORMER][SOUNDING-DIMENSION-%u]%s",
			min(ap->antennas, 4U), "[SU-BEAMFORMEE][BF-ANTENNA-4]");
	fprintf(file, "\nvht_oper_chwidth=%u\nvht_oper_centr_freq_seg0_idx=%u\n",
		max(ap->width, 1U) - 1, CHANNEL + 2 * ((1 << ap->width) - 1));
}

static void put_own_hostapd(FILE *file, const struct scenario_ap *ap)
{
	put_hex(file, "ssid2", ap->ssid);
	/* Only in the simulated air: Panama asks for no radar check at 160 MHz. */
	fprintf(file, "country_code=%s\nhw_mode=%c\nchannel=%u\n",
		ap->width == TUTTI_160MHZ ? "PA" : "US", ap->band == BAND_2GHZ ? 'g' : 'a',
		ap->band == BAND_2GHZ ? CHANNEL_2GHZ : CHANNEL);
	fputs("wmm_enabled=1\nuapsd_advertisement_enabled=1\n", file);

	if (ap->standard != STANDARD_LEGACY)
		fprintf(file, "ieee80211n=1\nht_capab=[LDPC][SHORT-GI-20][MAX-AMSDU-7935]%s\n",
			ap->width > TUTTI_20MHZ ? "[HT40+][SHORT-GI-40]" : "");
	if (ap->standard == STANDARD_VHT)
		put_vht(file, ap);

	if (ap->security != SECURITY_OPEN)
		fputs("wpa=2\nrsn_pairwise=CCMP\nwpa_passphrase=" PASSPHRASE "\n", file);
	if (ap->security == SECURITY_WPA2)
		fputs("wpa_key_mgmt=WPA-PSK\n", file);
	if (ap->security == SECURITY_WPA3)
		fputs("wpa_key_mgmt=SAE\nieee80211w=2\n", file);
}

static bool has_key(const char *line, const char *key)
{
	return !strncmp(line, key, strlen(key)) && line[strlen(key)] == '=';
}

/* The last value that a hostapd.conf gives a key in its first BSS, or NULL. */
static char *conf_value(const char *conf, const char *key)
{
	char *rest = strdupa(conf), *line, *value = NULL;

	while ((line = strsep(&rest, "\n")) && !has_key(line, "bss"))
		if (has_key(line, key))
			value = line + strlen(key) + 1;
	return value ? format("%s", value) : NULL;
}

static bool conf_is_open(const char *conf)
{
	return !strcmp(conf_value(conf, "wpa") ?: "0", "0");
}

char *read_hostapd_conf(const char *path)
{
	char error[SCENARIO_ERROR_LEN], *conf, *bytes;
	size_t len;

	bytes = read_file(path, SCENARIO_MAX_BYTES * 4 + 1, &len);
	if (!bytes || len > SCENARIO_MAX_BYTES * 4)
		die(EXIT_MISTAKE, "[ap] hostapd must be a readable file of at most 256 kB: %s: %s",
		    path, strerror(bytes ? EFBIG : errno));
	conf = text_decode(bytes, len, error);
	if (!conf)
		die(EXIT_MISTAKE, "[ap] hostapd: %s: %s", path, error);

	if (!conf_value(conf, "ssid") && !conf_value(conf, "ssid2"))
		die(EXIT_MISTAKE, "[ap] hostapd: %s has no ssid for the stations to join", path);
	if (!conf_is_open(conf) && !conf_value(conf, "wpa_passphrase") &&
	    !conf_value(conf, "wpa_psk") && !conf_value(conf, "sae_password"))
		die(EXIT_MISTAKE,
		    "[ap] hostapd: %s has no wpa_passphrase, wpa_psk or sae_password %s", path,
		    "for the stations to join with");
	return conf;
}

static void write_hostapd(const struct run *run)
{
	FILE *file = create(run, FILE_HOSTAPD);
	char *rest = run->hostapd_conf ? strdupa(run->hostapd_conf) : NULL, *line;

	/* The user's own lines keep their numbers, for hostapd's messages. */
	for (bool first = true; (line = strsep(&rest, "\n"));) {
		if (first && has_key(line, "bss")) {
			fputs("interface=" AP_INTERFACE "\nctrl_interface=/run/hostapd\n", file);
			first = false;
		}
		fprintf(file, "%s%s\n", has_key(line, "interface") ? "#" : "", line);
	}
	if (!run->hostapd_conf || !strstr(run->hostapd_conf, "\nbss="))
		fputs("interface=" AP_INTERFACE "\nctrl_interface=/run/hostapd\n", file);
	if (!run->hostapd_conf)
		put_own_hostapd(file, &run->plan.scenario.ap);
	finish(file);
}

static void put_credentials(FILE *file, const char *conf)
{
	char *passphrase = conf_value(conf, "wpa_passphrase"), *psk = conf_value(conf, "wpa_psk");
	char *sae = conf_value(conf, "sae_password") ?: passphrase;

	if (conf_is_open(conf)) {
		fputs("key_mgmt=NONE\n", file);
		return;
	}

	fputs("key_mgmt=WPA-PSK WPA-PSK-SHA256 SAE\nieee80211w=1\n", file);
	fputs("pairwise=CCMP CCMP-256 GCMP GCMP-256\ngroup=CCMP CCMP-256 GCMP GCMP-256 TKIP\n",
	      file);
	/* A passphrase has no hex form, but is read up to the line's last quote. */
	if (passphrase)
		fprintf(file, "psk=\"%s\"\n", passphrase);
	else if (psk)
		fprintf(file, "psk=%s\n", psk);
	if (sae)
		put_hex(file, "sae_password", sae == passphrase ? sae : strsep(&sae, "|"));
}

/* A station takes what it needs from hostapd's file, whoever wrote that. */
static void write_supplicant(const struct run *run, const char *conf, unsigned int station)
{
	const struct station_set *set = scenario_set_of(&run->plan.scenario, station);
	FILE *file = create(run, format(FILE_SUPPLICANT, station));

	fputs("ctrl_interface=/run/wpa_supplicant\nsae_pwe=2\nnetwork={\n", file);
	if (conf_value(conf, "ssid2"))
		fprintf(file, "ssid=%s\n", conf_value(conf, "ssid2"));
	else
		put_hex(file, "ssid", conf_value(conf, "ssid"));

	if (run->hostapd_conf)
		fputs("scan_ssid=1\n", file);
	else
		fprintf(file, "scan_freq=%u\n",
			run->plan.scenario.ap.band == BAND_2GHZ ? CHANNEL_2GHZ_MHZ : CHANNEL_MHZ);
	put_credentials(file, conf);
	if (set->standard != STANDARD_VHT)
		fputs("disable_vht=1\n", file);
	if (set->standard == STANDARD_LEGACY)
		fputs("disable_ht=1\n", file);
	fputs("}\n", file);
	finish(file);
}

/* They bind a socket in /tmp unless told otherwise, and QEMU's 9p cannot hold one. */
static void wrap_client(const struct run *run, const char *program)
{
	char *name = format("bin/%s", program);
	FILE *file = create(run, name);

	fprintf(file, "#!/bin/sh\nexec /usr/sbin/%s -s /run \"$@\"\n", program);
	finish(file);
	if (chmod(run_path(run, name), 0755))
		die(1, "cannot write %s in %s: %m", name, run->dir);
}

void write_configs(const struct run *run)
{
	char *conf;

	if (run->machine != MACHINE_UML) {
		wrap_client(run, "hostapd_cli");
		wrap_client(run, "wpa_cli");
	}
	write_hostapd(run);
	conf = read_file(run_path(run, FILE_HOSTAPD), SCENARIO_MAX_BYTES * 8, NULL);
	if (!conf)
		die(1, "cannot read " FILE_HOSTAPD " back: %m");
	for (unsigned int n = 1; n <= scenario_stations(&run->plan.scenario); n++)
		write_supplicant(run, conf, n);
}
