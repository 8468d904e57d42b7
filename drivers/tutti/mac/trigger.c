// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A Trigger frame, and the description of the PPDU that the card is to expect after it.
 */
#include <linux/etherdevice.h>

#include "../mu/shifts.h"
#include "../mu/uplink.h"
#include "tutti.h"

/* Eight streams with the long LTF. */
#define LONGEST_PREAMBLE_US	168

/* Up to this L-SIG LENGTH, stations may answer without sensing the medium. */
#define SHORT_ANSWER		76
#define SHORT_BLOCK_ACK		418

static struct tutti_rate common_control_rate(const struct tutti_slot *slot)
{
	u16 basic_rates = tutti_vif(slot->users[0].sta->vif)->basic_rates & TUTTI_OFDM_MASK;
	struct tutti_rate rate = tutti_rate_legacy(TUTTI_LEGACY_RATES - 1);
	unsigned int u;

	for (u = 0; u < slot->n_users; u++) {
		const struct tutti_rc *rc = &slot->users[u].sta->link.rc;

		rate.mcs = min(rate.mcs, tutti_rc_control_rate(rc, basic_rates).mcs);
	}
	return rate;
}

static s8 target_dbm(const struct tutti_radio *radio, const struct tutti_user *user)
{
	if (!user->backoff_db)
		return TUTTI_FULL_POWER;
	return clamp(radio->noise_dbm +
		     DIV_ROUND_CLOSEST(user->sta->link.rc.snr_db - user->backoff_db, TUTTI_DB(1)),
		     S8_MIN, 0);
}

static void make_txvector(struct tutti_radio *radio, struct tutti_slot *slot,
			  const struct tutti_group *group, const u32 *lengths,
			  struct tutti_txvector *txv)
{
	u32 data_us = max_t(u32, group->max_us, TUTTI_MIN_PPDU_US) - LONGEST_PREAMBLE_US;
	unsigned int u, streams = 0;

	*txv = (struct tutti_txvector) { .n_users = slot->n_users };
	for (u = 0; u < slot->n_users; u++) {
		txv->users[u].rate = group->members[u].rate;
		txv->users[u].ru = group->members[u].ru;
		txv->users[u].first_stream = group->ofdma ? 0 : streams;
		streams += group->members[u].rate.nss;
	}
	tutti_he_vector(slot, TUTTI_HE_TB, txv);
	tutti_shifts_trigger(txv, &radio->settings, tutti_he_extensions(slot));

	for (u = 0; u < slot->n_users; u++)
		txv->users[u].length = max(min(lengths[u],
					       tutti_length_within(&txv->users[u].rate, data_us)),
					   1U);
}

/**
 * tutti_trigger_plan() - work out a Trigger frame for a slot's users
 * @radio: the radio
 * @slot: whose users are stations of one BSS and width
 * @type: of the frame
 * @group: with member n for user n
 * @lengths: of their PSDUs, as far as the group's longest PPDU allows
 * @plan: the result, to which the caller adds what only one type has
 */
void tutti_trigger_plan(struct tutti_radio *radio, struct tutti_slot *slot,
			enum tutti_trigger_type type, const struct tutti_group *group,
			const u32 *lengths, struct tutti_solicitation *plan)
{
	static const u8 broadcast[ETH_ALEN] = { 0xff, 0xff, 0xff, 0xff, 0xff, 0xff };
	const struct tutti_sta *first = slot->users[0].sta;
	unsigned int u;

	make_txvector(radio, slot, group, lengths, &plan->txv);
	tutti_ppdu_timing(&plan->txv, &plan->timing);
	plan->rate = common_control_rate(slot);
	plan->total_us = tutti_txtime_us(&plan->rate,
					 tutti_trigger_length(type, slot->n_users) + FCS_LEN) +
			 TUTTI_SIFS_US + plan->timing.txtime_us;

	plan->trigger = (struct tutti_trigger) {
		.type = type,
		.ra = slot->n_users == 1 ? tutti_pubsta(first)->addr : broadcast,
		.ta = first->vif->addr,
		/* It is told for each 20 MHz of the duplicate. */
		.ap_power_dbm = READ_ONCE(radio->power_dbm) - 3 * first->link.caps.width,
		.cs_required = plan->timing.l_length >
			       (type == TUTTI_TRIGGER_MU_BAR ? SHORT_BLOCK_ACK : SHORT_ANSWER),
		.flip_ru = radio->upper_primary,
	};
	for (u = 0; u < slot->n_users; u++) {
		slot->users[u].backoff_db = group->members[u].backoff_db;
		plan->trigger.users[u].target_dbm = target_dbm(radio, &slot->users[u]);
	}
}

/* The same for BlockAcks, reports or buffer status, which come in OFDMA. */
void tutti_trigger_plan_answers(struct tutti_radio *radio, struct tutti_slot *slot,
				enum tutti_trigger_type type, const u32 *lengths,
				struct tutti_solicitation *plan)
{
	struct tutti_round round = {
		.settings = &radio->settings,
		.max_us = TUTTI_MAX_PPDU_US,
		.antennas = radio->antennas,
		.n_candidates = slot->n_users,
	};
	struct tutti_group group;
	unsigned int u;

	for (u = 0; u < slot->n_users; u++) {
		round.candidates[u].link = &slot->users[u].sta->link;
		round.candidates[u].backlog = lengths[u];
	}
	tutti_uplink_ofdma(&round, &group, true);
	tutti_trigger_plan(radio, slot, type, &group, lengths, plan);
}

/* With after_us of the exchange to follow. The caller names the response in what it returns. */
struct tutti_fw_ppdu *tutti_trigger_add(struct tutti_radio *radio, struct tutti_slot *slot,
					struct tutti_solicitation *plan, u32 after_us)
{
	u8 frame[TUTTI_TRIGGER_MAX_LEN];
	struct tutti_fw_ppdu *desc;
	unsigned int u;
	size_t len;

	plan->txv.he.txop_us = after_us;
	plan->trigger.duration_us = TUTTI_SIFS_US + plan->timing.txtime_us + after_us;
	len = tutti_trigger_write(frame, &plan->trigger, &plan->txv, &plan->timing);
	tutti_slot_add_control(radio, slot, frame, len, &plan->rate, plan->txv.users[0].rate.width);

	desc = tutti_slot_add_ppdu(radio, slot, &plan->txv, TUTTI_FW_STEER_EXPAND);
	for (u = 0; u < slot->n_users; u++)
		desc->users[u].peer = slot->users[u].sta->peer;
	return desc;
}
