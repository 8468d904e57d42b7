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

static void put_operation(FILE *file, const char *standard, enum tutti_width width)
{
	fprintf(file, "%s_oper_chwidth=%u\n%s_oper_centr_freq_seg0_idx=%u\n", standard,
		max(width, 1U) - 1, standard, CHANNEL + 2 * ((1 << width) - 1));
}

static void put_vht(FILE *file, const struct scenario_ap *ap)
{
	fputs("ieee80211ac=1\nvht_capab=[MAX-MPDU-11454][RXLDPC][SHORT-GI-80]", file);
	fputs("[MAX-A-MPDU-LEN-EXP7]", file);
	if (ap->width == TUTTI_160MHZ)
		fputs("[VHT160][SHORT-GI-160]", file);
	if (ap->settings.rate_feedback)
		fputs("[HTC-VHT][VHT-LINK-ADAPT2]", file);
	/* Stations offer no more beamformee streams than the AP does; hostapd stops at 4. */
	if (ap->antennas > 1)
		fprintf(file, "[SU-BEAMFORMER][MU-BEAMFORMER][SOUNDING-DIMENSION-%u]%s",
			min(ap->antennas, 4U), "[SU-BEAMFORMEE][BF-ANTENNA-4]");
	fputc('\n', file);
	put_operation(file, "vht", ap->width);
}

/*
 * For 32 TU after it was triggered, a station contends so slowly that the next Trigger frame
 * comes first; but it is not mute if none does. hostapd does not number the records itself.
 */
static void put_mu_edca(FILE *file)
{
	static const char *const categories[] = { "be", "bk", "vi", "vo" };
	static const char *const values[] = { "aifsn=15", "ecwmin=7", "ecwmax=10", "timer=4" };

	fputs("he_mu_edca_qos_info_queue_request=1\n", file);
	for (size_t aci = 0; aci < ARRAY_SIZE(categories); aci++) {
		fprintf(file, "he_mu_edca_ac_%s_aci=%zu\n", categories[aci], aci);
		for (size_t i = 0; i < ARRAY_SIZE(values); i++)
			fprintf(file, "he_mu_edca_ac_%s_%s\n", categories[aci], values[i]);
	}
}

static void put_he(FILE *file, const struct scenario_ap *ap)
{
	fprintf(file, "ieee80211ax=1\nhe_bss_color=%u\nhe_er_su_disable=1\n", ap->bss_color);
	if (ap->antennas > 1)
		fputs("he_su_beamformer=1\nhe_su_beamformee=1\nhe_mu_beamformer=1\n", file);
	/* At 2.4 GHz, HT's secondary channel says it all. */
	if (ap->band == BAND_5GHZ)
		put_operation(file, "he", ap->width);
	put_mu_edca(file);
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
	if (ap->standard <= STANDARD_VHT && ap->band == BAND_5GHZ)
		put_vht(file, ap);
	if (ap->standard == STANDARD_HE)
		put_he(file, ap);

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

char *read_hostapd_conf(struct scenario_ap *ap)
{
	char error[SCENARIO_ERROR_LEN], *conf, *bytes;
	const char *path = ap->hostapd;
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
	ap->hostapd_has_he = strtol(conf_value(conf, "ieee80211ax") ?: "0", NULL, 10);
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

/* The first AP's twin, but for its name and colour. */
static void write_partner_hostapd(const struct run *run)
{
	struct scenario_ap ap = run->plan.scenario.ap;
	FILE *file = create(run, FILE_PARTNER_HOSTAPD);

	strscpy(ap.ssid, strcmp(ap.ssid, "partner") ? "partner" : "tutti", sizeof(ap.ssid));
	ap.bss_color = ap.bss_color % 63 + 1;
	fputs("interface=" PARTNER_INTERFACE "\nctrl_interface=/run/hostapd\n", file);
	/* Both APs would answer a probe at the same instant, and neither answer is sent again. */
	fputs("send_probe_response=0\n", file);
	put_own_hostapd(file, &ap);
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
	/* There is no disable_he in Debian's build; the radio lacks HE instead. */
	if (set->standard == STANDARD_HT || set->standard == STANDARD_LEGACY)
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
	if (scenario_has_partner(&run->plan.scenario))
		write_partner_hostapd(run);
	conf = read_file(run_path(run, FILE_HOSTAPD), SCENARIO_MAX_BYTES * 8, NULL);
	if (!conf)
		die(1, "cannot read " FILE_HOSTAPD " back: %m");
	for (unsigned int n = 1; n <= scenario_stations(&run->plan.scenario); n++)
		write_supplicant(run, conf, n);
}
