/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * What `tutti run` and its guest agree on. They share one directory, and are one
 * executable, so the plan passes between them as it is.
 */
#ifndef TOOLS_PLAN_H
#define TOOLS_PLAN_H

#include <sys/ioctl.h>

#include "scenario/scenario.h"

/* Where the guest sees the directory. */
#define GUEST_DIR		"/run/tutti"

/* From the host. COMMAND and ENVIRONMENT are lists of strings that end in NUL. */
#define FILE_PLAN		"plan"
#define FILE_COMMAND		"command"
#define FILE_ENVIRONMENT	"environment"
#define FILE_MODULE		"tutti.ko"
#define FILE_HOSTAPD		"hostapd.conf"
#define FILE_PARTNER_HOSTAPD	"hostapd-ap1.conf"
#define FILE_SUPPLICANT		"sta%u.conf"
/* The command's input, piece by piece; an empty piece ends it. */
#define FILE_STDIN		"stdin.%u"

/* From the guest. STATUS comes last, once the driver is unloaded. */
#define FILE_JOINED		"joined"
#define FILE_STDOUT		"stdout"
#define FILE_STDERR		"stderr"
#define FILE_RESULTS		"results.json"
#define FILE_FAULT		"fault"
#define FILE_STATUS		"status"

/* From the card. */
#define FILE_AIR_LOG		"air.tsv"

#define AP_INTERFACE		"ap0"
#define AP_MAC			"02:00:00:00:01:00"
/* The second AP, which no station joins. It is the last radio. */
#define PARTNER_INTERFACE	"ap1"
#define PARTNER_MAC		"02:00:00:00:02:00"
#define STATION_NAME		"sta%u"
#define STATION_MAC		"02:00:00:00:00:%02x"
/* Radio 0 is the AP, and radio N is station N. */
#define RADIO_IP		"192.0.2.%u"

struct plan {
	struct scenario scenario;
	char directory[PATH_MAX];
	bool terminal;
	struct winsize window;
};

char *read_file(const char *path, size_t limit, size_t *len);
char *last_line(const char *path);
void write_file(const char *path, const void *data, size_t len);
void write_strings(const char *path, char *const *strings);
char **read_strings(const char *path);
const struct plan *read_plan(void);

#endif
