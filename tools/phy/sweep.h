/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TOOLS_PHY_SWEEP_H
#define TOOLS_PHY_SWEEP_H

#include "air/propagate.h"
#include "phy.h"

#define CENTER_MHZ	5210
#define MAX_CFO_HZ	(40.0 * CENTER_MHZ)
#define LEAD_TICKS	40

struct snrs {
	double from_db;
	double step_db;
	unsigned int n;
};

/**
 * struct sweep - what is sent, through what, to whom
 * @recipe: the PPDU
 * @sent: what each sender makes of it; only a trigger-based one has several
 * @whole: all users together
 * @model: of each sender's channel
 * @sender: each of them
 * @listener: the receiver's site
 * @interferer: that it hears
 * @receiver: &enum tutti_fw_receiver
 * @ideal: the preamble has no noise, and the carriers agree
 * @age_ms: of the channel that steers
 * @tries: 2 to send a lost packet again
 */
struct sweep {
	struct recipe recipe;
	struct ppdu sent[TUTTI_MAX_USERS];
	struct ppdu whole;
	const struct channel_model *model;
	struct site sender;
	struct site listener;
	struct interferer interferer;
	unsigned int receiver;
	unsigned int ideal;
	double age_ms;
	unsigned int tries;
};

/* Of the errors, some come before the data field, and some strike the second try too. */
struct tally {
	unsigned int packets;
	unsigned int errors;
	unsigned int missed;
	unsigned int second_errors;
};

/* sweep.c */
struct snrs parse_snrs(const char *text, const char *command);
const struct channel_model *parse_channel(const char *name);
void sweep_set_mode(struct sweep *sweep, const struct mode *mode);

/* rates.c */
double rates_model_per(struct sweep *sweep, unsigned int number, double snr_db);
json_t *rates_measure(struct sweep *sweep, unsigned int channels, double snr_db, double margin_db,
		      bool sampled);

/* trial.c */
struct spectra *trial_channel(struct sweep *sweep, unsigned int number, bool mapped);
void trial_propagate(const struct samples *sent, const struct channel *channel, u64 time_ns,
		     const struct route *route, struct samples *got);
void trial_packet(struct sweep *sweep, unsigned int number, double noise, struct tally *tally);
double trial_stf_db(struct sweep *sweep, unsigned int number);

#endif
