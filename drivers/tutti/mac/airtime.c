// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Charge stations for their exchanges, and book what steering has saved them.
 *
 * mac80211 keeps its deficits and weights to itself, yet the driver must know who
 * is too far ahead to go along in another station's turn. So a TID holds its
 * charge as a debt, and hands it over in instalments, one in place of each turn
 * that it is given. Debts then shrink at the pace of the weights.
 */
#include "tutti.h"

#define INSTALMENT_US		512U
/* Two turns in a group of four. */
#define MAX_DEBT_US		2750
/* A pinned session pays no heed to debts, which must not grow for ever. */
#define FORGIVEN_US		64000U

/* Backoff, which is not in an exchange's airtime; and all that comes with an SU PPDU. */
#define CONTENTION_US		110
#define SOLO_OVERHEAD_US	200

/* In the TID's turn; returns whether an instalment has used that up. */
bool tutti_airtime_repay(struct tutti_tid *tid)
{
	struct ieee80211_txq *txq = tutti_txq(tid);
	u32 instalment_us = min(tid->debt_us, INSTALMENT_US);

	if (instalment_us)
		ieee80211_sta_register_airtime(txq->sta, txq->tid, instalment_us, 0);
	tid->debt_us -= instalment_us;
	return instalment_us;
}

unsigned int tutti_airtime_ahead(const struct tutti_tid *tid)
{
	return 256 * min_t(u32, tid->debt_us, MAX_DEBT_US) / MAX_DEBT_US;
}

bool tutti_airtime_may_join(const struct tutti_tid *tid)
{
	return tid->debt_us <= MAX_DEBT_US;
}

void tutti_airtime_received(struct tutti_sta *sta, u8 tid, u16 airtime_us)
{
	ieee80211_sta_register_airtime(tutti_pubsta(sta), tid, 0, airtime_us);
	sta->airtime_us += airtime_us;
}

static void charge(const struct tutti_slot *slot, struct tutti_user *user, u32 share_us)
{
	static const u8 tid_of_queue[] = { 6, 5, 0, 1 };

	user->sta->airtime_us += share_us;
	if (user->tid)
		user->tid->debt_us = min(user->tid->debt_us + share_us, FORGIVEN_US);
	else if (slot->queue < ARRAY_SIZE(tid_of_queue))
		ieee80211_sta_register_airtime(tutti_pubsta(user->sta), tid_of_queue[slot->queue],
					       share_us, 0);
}

/* How long what arrived would have taken without the exchange's kind of steering. */
static u32 plain_us(const struct tutti_user *user)
{
	u32 data_us = div_u64(8000ULL * user->acked_octets, user->plain_kbps);

	/* With more to send, a PPDU of its own would have been a long one. */
	return data_us + (user->drained ? SOLO_OVERHEAD_US :
					  SOLO_OVERHEAD_US * data_us / TUTTI_MAX_PPDU_US);
}

static void book(const struct tutti_slot *slot, struct tutti_sta *sta, u32 share_us, s32 saved_us)
{
	struct tutti_link *link = &sta->link;
	bool sounding = slot->purpose == TUTTI_FOR_REPORTS;
	bool mu = sounding ? sta->asked_mu : slot->n_users > 1 && !slot->ofdma;

	/* A lost report says nothing against steering, and is not soon asked for again. */
	if (sounding && link->sounding.heard_us < link->sounding.asked_us)
		return;
	if (!mu)
		tutti_account_allow(&link->mu_account, share_us);
	if (sounding || slot->steered)
		tutti_account_book(mu ? &link->mu_account : &link->su_account, saved_us);
	else
		tutti_account_allow(&link->su_account, share_us);
}

static void share_directions(struct tutti_tx *tx, const struct tutti_slot *slot, s32 airtime_us)
{
	bool uplink = tutti_slot_is_uplink(slot);

	tx->uplink_lead_us = clamp(tx->uplink_lead_us + (uplink ? airtime_us : -airtime_us),
				   -TUTTI_MAX_PPDU_US, TUTTI_MAX_PPDU_US);
	if (uplink || !slot->users[0].tid)
		return;
	tx->answered = true;
	/* A trickle would never catch up, and so would always have the next turn. */
	if (airtime_us < TUTTI_BULK_US)
		tx->uplink_lead_us = min(tx->uplink_lead_us, 0);
}

/**
 * tutti_airtime_settle() - share out an exchange's airtime
 * @radio: the radio
 * @slot: whose users know what was acknowledged
 * @airtime_us: of the whole exchange
 * @telling: it was sent, and is not thought to have collided
 */
void tutti_airtime_settle(struct tutti_radio *radio, struct tutti_slot *slot, u32 airtime_us,
			  bool telling)
{
	struct tutti_user *user, *end = slot->users + slot->n_users;
	s32 saved_us = -(airtime_us + CONTENTION_US);

	share_directions(&radio->tx, slot, airtime_us);
	for (user = slot->users; user < end; user++) {
		if (user->sta)
			charge(slot, user, airtime_us / slot->n_users);
		if (user->plain_kbps)
			saved_us += plain_us(user);
	}

	for (user = slot->users; user < end; user++) {
		if (!user->sta || !(slot->purpose == TUTTI_FOR_REPORTS || user->plain_kbps))
			continue;
		if (telling)
			book(slot, user->sta, airtime_us / slot->n_users,
			     saved_us / (int)slot->n_users);
		if (user->acked_octets && tutti_hold_served(radio, user->sta, airtime_us) &&
		    slot->n_users > 1)
			tutti_uplink_expect(radio, user->sta, slot->queue);
	}
}
