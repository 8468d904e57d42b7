// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The TXVECTOR of a slot's data PPDU.
 */
#include "tutti.h"

/* With eight streams, or with the most users too. */
#define LONGEST_PREAMBLE_US(rate)	((rate)->format == TUTTI_HE ? 220 : 68)

/*
 * An A-MSDU that was made for a faster rate may not fit the longest PPDU at this
 * one. It cannot be split, so it takes its chance at a rate that it does fit.
 */
static void fit_rate(struct tutti_user *user)
{
	u32 data_us = TUTTI_MAX_PPDU_US - LONGEST_PREAMBLE_US(&user->rate);
	struct tutti_rate faster = user->rate;

	if (skb_queue_len(&user->frames) > 1 || user->rate.format == TUTTI_LEGACY)
		return;
	while (user->length > tutti_length_within(&user->rate, data_us)) {
		faster.layout = TUTTI_EQUAL;
		faster.mcs++;
		if (faster.mcs > TUTTI_HE_MAX_MCS)
			return;
		if (tutti_rate_valid(&faster))
			user->rate = faster;
		user->adaptive = false;
	}
}

static void address_vht(const struct tutti_slot *slot, u8 group_id, struct tutti_txvector *txv)
{
	const struct tutti_sta *sta = slot->users[0].sta;
	unsigned int u;

	if (group_id) {
		txv->group_id = group_id;
		for (u = 0; u < slot->n_users; u++)
			txv->users[u].position = slot->users[u].position;
	} else if (sta && sta->vif->type == NL80211_IFTYPE_STATION) {
		txv->group_id = TUTTI_GID_TO_AP;
		txv->partial_aid = tutti_partial_aid(tutti_pubsta(sta)->addr, 0);
	} else {
		txv->group_id = TUTTI_GID_FROM_AP;
		txv->partial_aid = sta ? tutti_partial_aid(sta->vif->addr, tutti_pubsta(sta)->aid) :
					 0;
	}
}

void tutti_make_txvector(const struct tutti_radio *radio, const struct tutti_slot *slot,
			 u8 group_id, struct tutti_txvector *txv)
{
	unsigned int u;

	*txv = (struct tutti_txvector) {
		.beamformed = slot->steered,
		.aggregation = slot->users[0].aggregate,
		.wide = slot->wide,
		.stream_code = slot->wide ? tutti_settings_code(&radio->settings) : 0,
		.service_format = slot->service_format,
		.n_users = slot->n_users,
	};
	for (u = 0; u < slot->n_users; u++) {
		txv->users[u].rate = slot->users[u].rate;
		txv->users[u].ru = slot->users[u].ru;
		txv->users[u].length = slot->users[u].length ?: 1;
	}
	if (tutti_slot_is_he(slot))
		tutti_he_vector(slot, slot->n_users > 1 ? TUTTI_HE_MU : TUTTI_HE_SU, txv);
	else
		address_vht(slot, group_id, txv);
}

/* For a slot whose users are stations, and have their rates. */
u32 tutti_slot_preamble_us(struct tutti_radio *radio, struct tutti_slot *slot)
{
	struct tutti_timing timing;
	struct tutti_txvector txv;
	bool spread = tutti_extensions(slot->users[0].sta) & TUTTI_EXT_SYMBOL_SPREADING;

	tutti_make_txvector(radio, slot, 0, &txv);
	/* Spreading by symbol may train every antenna. */
	if (!tutti_slot_is_he(slot))
		return tutti_preamble_us(txv.users[0].rate.format,
					 spread ? radio->antennas : tutti_txvector_nsts(&txv)) +
		       tutti_extension_room_us(&txv);
	tutti_ppdu_timing(&txv, &timing);
	return timing.preamble_us;
}

void tutti_measure_users(struct tutti_slot *slot)
{
	struct tutti_user *user;

	for (user = slot->users; user < slot->users + slot->n_users; user++) {
		/* From VHT on, even a lone MPDU is behind a delimiter. */
		if (!user->aggregate)
			user->length = tutti_mpdu_length(tutti_head(user)) +
				       (user->rate.format >= TUTTI_VHT ? TUTTI_DELIMITER_LEN : 0);
		fit_rate(user);
		/* A lone MPDU at a low rate can be more symbols than a format counts. */
		if (slot->service_format &&
		    user->length > tutti_service_max_length(slot->service_format, &user->rate))
			slot->service_format = TUTTI_SERVICE_STANDARD;
	}
}
