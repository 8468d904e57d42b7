/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_AIR_MEDIUM_H
#define CARD_AIR_MEDIUM_H

#include "baseband/samples.h"
#include "channel.h"
#include "clock.h"
#include "frame.h"
#include "interferer.h"
#include "phy/ppdu.h"

#define AIR_MAX_NODES		160
/* The power at which a site's SNR holds; no radio can send more. */
#define AIR_FULL_POWER_DBM	20
/* In 20 MHz: thermal noise and a noise figure of 7 dB. */
#define AIR_NOISE_DBM		(-94)
/* A PPDU younger than this has not been noticed yet. */
#define AIR_CCA_NS		US(4)

struct node;
struct burst;

/* A stretch of spectrum, and the 20 MHz in it that a receiver watches. */
struct band {
	unsigned int primary_mhz;
	unsigned int center_mhz;
	unsigned int width;
};

/**
 * struct node_ops - how the air talks to a radio's MAC
 * @busy: a PPDU, perhaps its own, has begun on its idle primary channel
 * @receive: the PPDU that it locked on to has ended
 * @sent: its own PPDU has ended
 * @idle: the last PPDU on its primary channel has ended
 */
struct node_ops {
	void (*busy)(struct node *node);
	void (*receive)(struct node *node, const struct burst *burst);
	void (*sent)(struct node *node);
	void (*idle)(struct node *node);
};

/* Another PPDU that shared time and spectrum with a burst. */
struct overlap {
	const struct node *from;
	u64 start;
	u64 end;
	int power_dbm;
	struct band band;
	struct samples *samples;
	double carrier_ppm;
};

/*
 * A PPDU on the air. It has no samples at the link level, nor if it is DSSS. Trigger-based
 * PPDUs with the same times and signal fields are companions: they are not among each other's
 * overlaps, and whoever is locked on to one of them receives once, while all are still there.
 */
struct burst {
	struct ppdu *ppdu;
	struct samples *samples;
	struct node *from;
	struct band band;
	int power_dbm;
	double carrier_ppm;
	u64 start;
	u64 end;
	struct timer timer;
	unsigned int n_overlaps;
	struct overlap overlaps[AIR_MAX_NODES];
};

/* Faults of one radio's transmissions, each until a time. */
struct node_faults {
	const char *lost_kind;
	u64 lost_until;
	u64 reports_cut_until;
	u64 reports_misshapen_until;
};

/**
 * struct node - a radio, as the air sees it
 * @air: the air
 * @ops: its MAC
 * @index: in the air
 * @addr: its permanent address, for the log
 * @site: where it is
 * @second_ap: it is the second AP, which is added after the stations
 * @snr2_db: on its link to that
 * @interferer: that it hears
 * @carrier_ppm: the error of its oscillator, which only samples show
 * @receiver: &enum tutti_fw_receiver
 * @wide_groups: as in &struct tutti_fw_cmd_wide_groups
 * @rng: for its receiver's noise, and its scrambler
 * @enabled: whether it is on
 * @band: its channel
 * @antennas: in use
 * @power_dbm: its transmit power
 * @heard: PPDUs on its primary channel now
 * @locked: the one that it is receiving
 * @burst: its own, while @burst.ppdu is set
 * @faults: injected ones
 */
struct node {
	struct air *air;
	const struct node_ops *ops;
	unsigned int index;
	u8 addr[ADDR_LEN];
	struct site site;
	bool second_ap;
	double snr2_db;
	struct interferer interferer;
	double carrier_ppm;
	unsigned int receiver;
	u8 wide_groups[64];
	struct rng rng;
	bool enabled;
	struct band band;
	unsigned int antennas;
	int power_dbm;
	unsigned int heard;
	const struct burst *locked;
	struct burst burst;
	struct node_faults faults;
};

/**
 * struct air - the medium that all radios share
 * @model: of every channel
 * @waveform: PPDUs are made into samples
 * @seed: of every random draw
 * @snr_width: the width over which the sites' SNRs are given
 * @capture: gets every frame, or NULL
 * @log: gets every PPDU's fate, or NULL
 * @n_nodes: entries of @nodes
 * @nodes: the radios
 * @channels: by the near and the far node; drawn at first use
 */
struct air {
	const struct channel_model *model;
	bool waveform;
	u64 seed;
	unsigned int snr_width;
	struct capture *capture;
	FILE *log;
	unsigned int n_nodes;
	struct node *nodes[AIR_MAX_NODES];
	struct channel *channels[AIR_MAX_NODES][AIR_MAX_NODES];
};

static inline unsigned int band_mhz(const struct band *band)
{
	return 20 << band->width;
}

static inline bool band_covers(const struct band *band, unsigned int mhz)
{
	return abs((int)mhz - (int)band->center_mhz) < (int)band_mhz(band) / 2;
}

void air_add_node(struct air *air, struct node *node);
void air_release(struct air *air);
void air_tune(struct node *node, bool enabled, const struct band *band);
void air_transmit(struct node *node, struct ppdu *ppdu);
void air_transmit_with(struct node *node, struct ppdu *ppdu, int power_dbm, double carrier_ppm);
unsigned int air_companions(const struct burst *burst, const struct burst *all[AIR_MAX_NODES]);
void air_abort(struct node *node);
double air_mean_snr(const struct node *from, const struct node *to, int power_dbm,
		    unsigned int width);
struct overlap air_overlap_of(const struct burst *burst);
void air_taps(const struct overlap *sent, const struct node *to, struct taps *taps);
struct response air_response(const struct burst *burst, const struct node *to,
			     const struct tones *tones);

#endif
