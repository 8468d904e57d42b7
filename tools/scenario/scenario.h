/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TOOLS_SCENARIO_H
#define TOOLS_SCENARIO_H

#include "drivers/tutti/mu/settings.h"

#define SCENARIO_MAX_BYTES	65536
#define SCENARIO_MAX_STATIONS	128
#define SCENARIO_MAX_SETS	64
#define SCENARIO_MAX_SECONDS	600
#define SCENARIO_ERROR_LEN	896
#define SSID_MAX_LEN		32
/* A packet starts with its number. */
#define UDP_MIN_OCTETS		8
#define UDP_MAX_OCTETS		1472

/* Each is in the order of its key's words. */
enum standard { STANDARD_HE, STANDARD_VHT, STANDARD_HT, STANDARD_LEGACY, STANDARD_NOT_GIVEN };
enum band { BAND_5GHZ, BAND_2GHZ };
enum security { SECURITY_OPEN, SECURITY_WPA2, SECURITY_WPA3 };
enum traffic_kind { TRAFFIC_UDP, TRAFFIC_TCP, TRAFFIC_NONE, TRAFFIC_VOICE, TRAFFIC_NOT_GIVEN };
enum phases { PHASES_SPREAD, PHASES_ALIGNED, PHASES_NOT_GIVEN };
enum direction { DIRECTION_DOWN, DIRECTION_UP };

extern const char *const channel_names[], *const traffic_names[], *const direction_names[];
extern const char *const standard_names[], *const phases_names[];

struct scenario_air {
	u32 channel;
	u32 waveform;
	u32 seed;
	u32 whole_capture;
};

struct scenario_ap {
	u32 standard;
	u32 band;
	u32 width;
	u32 antennas;
	u32 security;
	u32 bss_color;
	u32 handoff;
	char ssid[SSID_MAX_LEN + 1];
	char hostapd[PATH_MAX];
	/* From whoever reads that file. */
	bool hostapd_has_he;
	bool stream_code_given;
	struct tutti_settings settings;
};

struct station_set {
	char name[64];
	u32 count;
	u32 standard;
	u32 antennas;
	double snr;
	double snr2;
	double speed;
	double bearing;
	double interferer;
	double interferer_bearing;
	u32 powersave;
	u32 extensions;
	u32 traffic;
	struct tutti_settings settings;
};

struct scenario_traffic {
	u32 kind;
	u32 direction;
	double seconds;
	u32 octets;
	/* For each station; 0 saturates. */
	u32 per_second;
	u32 phases;
	/* The share of the time for which a call talks. */
	double activity;
};

/* It holds no pointers: the guest gets a copy of these bytes. */
struct scenario {
	struct scenario_air air;
	struct scenario_ap ap;
	unsigned int n_sets;
	struct station_set sets[SCENARIO_MAX_SETS];
	struct scenario_traffic traffic;
};

/* A function that fails puts one line in error, which is SCENARIO_ERROR_LEN long. */

/* scenario.c */
void scenario_init(struct scenario *scenario);
bool scenario_parse(struct scenario *scenario, const void *bytes, size_t len, char *error);
bool scenario_override(struct scenario *scenario, const char *assignment, char *error);
bool scenario_check(struct scenario *scenario, char *error);
unsigned int scenario_stations(const struct scenario *scenario);
const struct station_set *scenario_set_of(const struct scenario *scenario, unsigned int station);
enum standard scenario_standard_of(const struct scenario *scenario, const struct station_set *set);
bool scenario_ap_is_he(const struct scenario_ap *ap);
enum traffic_kind scenario_traffic_of(const struct scenario *scenario, unsigned int station);
bool scenario_has_traffic(const struct scenario *scenario, enum traffic_kind kind);
bool scenario_has_partner(const struct scenario *scenario);
bool scenario_uses_he(const struct scenario *scenario, const struct station_set *set);

/* settings.c */
bool scenario_settle_settings(struct scenario *scenario, char *error);
struct tutti_settings scenario_settings_of(const struct scenario *scenario, unsigned int station);

/* keys.c */
enum section_id { SECTION_AIR, SECTION_AP, SECTION_STATIONS, SECTION_TRAFFIC, SECTIONS };

int section_find(const char *name, char *error);
bool section_assign(enum section_id id, void *fields, const char *key, const char *value,
		    char *error);

/* text.c */
char *text_decode(const void *bytes, size_t len, char *error);
bool text_is_utf8(const char *text);
const char *text_closest(const char *word, const char *const *words);
void text_list(char *buf, size_t size, const char *const *words, const char *conjunction);
__printf(2, 3) bool text_fail(char *error, const char *fmt, ...);

#endif
