/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_KUNIT_HELPERS_H
#define TUTTI_KUNIT_HELPERS_H

#include <kunit/test.h>

#include "drivers/tutti/mu/group.h"

#define EXPECT_NEAR(test, value, wanted, tolerance) \
	KUNIT_EXPECT_LE(test, abs((s64)(value) - (wanted)), tolerance)

/* With one field changed, which is then put back, a TXVECTOR has a fault with these words. */
#define EXPECT_FAULT_IF(test, txv, field, value, words) do {		\
	typeof(field) *_field = &(field), _was = *_field;			\
										\
	*_field = (value);							\
	expect_fault(test, tutti_txvector_fault(txv), words);			\
	*_field = _was;								\
} while (0)

static inline void expect_fault(struct kunit *test, const char *fault, const char *words)
{
	if (!fault || !strstr(fault, words))
		KUNIT_FAIL(test, "wanted a fault with \"%s\", not \"%s\"", words, fault ?: "");
}

/* A resource unit of the lower 80 MHz, by its index in the standard. */
#define RU(index)	((index) << 1)

static inline struct tutti_rate vht(enum tutti_width width, u8 nss, u8 mcs)
{
	return (struct tutti_rate) { .format = TUTTI_VHT, .width = width, .nss = nss, .mcs = mcs };
}

static inline struct tutti_txvector single_user(struct tutti_rate rate, u32 length)
{
	struct tutti_txvector txv = { .group_id = TUTTI_GID_FROM_AP };

	txv.users[txv.n_users++] = (struct tutti_tx_user) { .rate = rate, .length = length };
	return txv;
}

static inline struct tutti_rate he(enum tutti_width width, u8 nss, u8 mcs)
{
	return (struct tutti_rate) {
		.format = TUTTI_HE, .width = width, .nss = nss, .mcs = mcs, .ldpc = true,
	};
}

static inline struct tutti_txvector he_multi(enum tutti_he_kind kind)
{
	return (struct tutti_txvector) {
		.he = { .kind = kind, .beam_change = true, .ltf_size = 2 },
	};
}

static inline struct tutti_txvector he_su(struct tutti_rate rate, u32 length)
{
	struct tutti_txvector txv = he_multi(TUTTI_HE_SU);

	txv.users[txv.n_users++] = (struct tutti_tx_user) { .rate = rate, .length = length };
	return txv;
}

/* One octet at MCS 0, with 1.6 us. STA-IDs count from 1. */
static inline struct tutti_tx_user *add_user(struct tutti_txvector *txv, enum tutti_width width,
					     u8 ru, u8 nss)
{
	struct tutti_tx_user *user = &txv->users[txv->n_users++];

	*user = (struct tutti_tx_user) {
		.rate = he(width, nss, 0), .ru = ru, .sta_id = txv->n_users, .length = 1,
	};
	user->rate.he_gi = TUTTI_HE_GI_1600;
	user->rate.ru_size = tutti_ru_size(ru);
	return user;
}

static inline struct tutti_sig encode(struct kunit *test, struct tutti_txvector txv)
{
	struct tutti_sig sig;

	KUNIT_ASSERT_EQ(test, tutti_sig_encode(&txv, &sig), 0);
	return sig;
}

/* Add a backlogged candidate whose channel is one of eight antennas, at 39 dB. */
static inline struct tutti_link *orthogonal_station(struct tutti_round *round,
						    struct tutti_link *link, struct tutti_caps caps)
{
	unsigned int index = round->n_candidates++, tone;

	link->caps = caps;
	tutti_rc_init(&link->rc);
	tutti_rc_heard(&link->rc, TUTTI_DB(41));
	link->sounding.heard_us = round->now_us;
	link->sounding.interval_us = round->now_us;
	link->sounding.drift_known = true;
	link->csi.nr = TUTTI_MAX_ANTENNAS;
	link->csi.nc = 1;
	for (tone = 0; tone < TUTTI_CSI_TONES; tone++) {
		link->csi.v[tone][0][index].re = TUTTI_V_ONE;
		link->csi.noise[0][tone] = TUTTI_POWER_ONE / 8192;
	}
	round->candidates[index] = (struct tutti_candidate) { link, 1000000, true };
	return link;
}

/* From the standard's notation, with the first bit on the left. Spaces are for the eye. */
static inline u64 bits(const char *text)
{
	u64 value = 0, bit = 1;

	for (; *text; text++) {
		if (*text == '1')
			value |= bit;
		if (*text != ' ')
			bit <<= 1;
	}
	return value;
}

#endif
