// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An HE AP's part in the uplink: note what stations have queued, poll those that may have
 * something, and trigger them together. Bulk goes by MU-MIMO, and small frames by OFDMA.
 */
#include "../mu/ofdma.h"
#include "../mu/uplink.h"
#include "company.h"

/* An A-MPDU of QoS Nulls, one for each access category. */
#define STATUS_LEN		(IEEE80211_NUM_ACS * 36)
#define SUBFRAME_OVERHEAD	16

#define MULTI_STA_BA_LEN(users)	(22 + (users) * (4 + TUTTI_FW_HE_BA_WINDOW / 8))

/* For about so long after it was triggered, MU EDCA keeps a station from contending. */
#define SLOWED_US		30000

/* Bulk that is answered this often, in 256ths, is likely to be TCP. */
#define TWO_WAY			192
#define TWO_WAY_WEIGHT		8

enum need {
	NEEDS_POLL,
	NEEDS_SMALL,
	NEEDS_BULK,
	NEEDS_NOTHING,
};

static bool enabled(const struct tutti_radio *radio)
{
	return radio->settings.mu && radio->settings.uplink_mu && radio->settings.max_users != 1;
}

static bool slowed(const struct tutti_sta *sta, u64 now_us)
{
	return sta->triggered_us && now_us - sta->triggered_us < SLOWED_US;
}

static enum need need_of(const struct tutti_radio *radio, const struct tutti_sta *sta, u8 ac)
{
	const struct tutti_demand *demand = &sta->demands[ac];

	if (!tutti_triggerable(sta) || sta->asleep)
		return NEEDS_NOTHING;
	if (demand->queued >= TUTTI_SMALL_BACKLOG)
		return sta->link.uplink.mimo ? NEEDS_BULK : NEEDS_NOTHING;
	if (demand->queued)
		return radio->settings.ofdma ? NEEDS_SMALL : NEEDS_NOTHING;
	return demand->wanted ? NEEDS_POLL : NEEDS_NOTHING;
}

/* Those like the first that have a need, the longest-waiting first. */
static void gather(struct tutti_radio *radio, struct tutti_sta *first, u8 ac, enum need need,
		   struct tutti_company *company)
{
	struct tutti_sta *sta = first;

	company->n = 0;
	list_for_each_entry_from(sta, &radio->stations, node) {
		if (need_of(radio, sta, ac) == need && tutti_alike(first, sta))
			tutti_company_join(company, sta, NULL, sta->demands[ac].queued);
		if (company->n == (need == NEEDS_BULK ? TUTTI_MAX_CANDIDATES :
				   tutti_settings_users(&radio->settings, true)))
			break;
	}
}

/* A Trigger frame must win against all the stations that it would spare their contention. */
static void begin(struct tutti_radio *radio, struct tutti_slot *slot, u8 ac,
		  enum tutti_purpose purpose, bool ofdma)
{
	set_bit(ac, &radio->tx.busy_acs);
	tutti_slot_begin(slot, ac);
	slot->purpose = purpose;
	slot->ofdma = ofdma;
	slot->urgent = ofdma;
}

static struct tutti_user *add_user(struct tutti_radio *radio, struct tutti_slot *slot,
				   struct tutti_sta *sta, u64 now_us)
{
	tutti_demand_asking(&sta->demands[slot->queue], now_us);
	list_move_tail(&sta->node, &radio->stations);
	return tutti_slot_add_user(slot, sta);
}

static noinline_for_stack void poll_status(struct tutti_radio *radio, struct tutti_slot *slot,
					   u8 ac, const struct tutti_company *company)
{
	struct tutti_solicitation plan;
	u32 lengths[TUTTI_MAX_USERS];
	unsigned int i;

	begin(radio, slot, ac, TUTTI_FOR_STATUS, true);
	for (i = 0; i < company->n; i++) {
		add_user(radio, slot, company->stas[i], company->now_us);
		lengths[i] = STATUS_LEN;
	}
	tutti_trigger_plan_answers(radio, slot, TUTTI_TRIGGER_BSRP, lengths, &plan);
	tutti_trigger_add(radio, slot, &plan, 0)->response = TUTTI_FW_RESP_DATA;
	tutti_slot_submit(radio, slot);
}

static noinline_for_stack void trigger_data(struct tutti_radio *radio, struct tutti_slot *slot,
					    u8 ac, const struct tutti_company *company,
					    const struct tutti_group *group)
{
	struct tutti_solicitation plan;
	u32 lengths[TUTTI_MAX_USERS], answer_us;
	unsigned int i;

	begin(radio, slot, ac, TUTTI_FOR_UPLINK, group->ofdma);
	for (i = 0; i < group->n_members; i++) {
		const struct tutti_member *member = &group->members[i];
		struct tutti_user *user = add_user(radio, slot, company->stas[member->candidate],
						   company->now_us);

		slot->urgent |= !slowed(user->sta, company->now_us);
		user->rate = member->rate;
		user->rc_mode = member->rc_mode;
		user->model_db = member->model_db;
		user->relaxed = member->relaxed;
		user->adaptive = !radio->settings.rate;
		lengths[i] = tutti_psdu_octets(company->backlogs[member->candidate]);
	}

	tutti_trigger_plan(radio, slot, TUTTI_TRIGGER_BASIC, group, lengths, &plan);
	for (i = 0; i < group->n_members; i++)
		plan.trigger.users[i].preferred_aci = tutti_aci(ac);
	answer_us = TUTTI_SIFS_US + tutti_txtime_us(&plan.rate, MULTI_STA_BA_LEN(slot->n_users));
	tutti_trigger_add(radio, slot, &plan, answer_us)->response = TUTTI_FW_RESP_DATA;
	tutti_slot_submit(radio, slot);
}

static noinline_for_stack void decide(struct tutti_radio *radio,
				      const struct tutti_company *company, u8 ac, enum need need,
				      struct tutti_group *group)
{
	struct tutti_round round = {
		.settings = &radio->settings,
		.now_us = company->now_us,
		.max_us = radio->tx.max_ppdu_us[ac],
		.antennas = radio->antennas,
		.n_candidates = company->n,
	};
	unsigned int i;

	if (radio->settings.ppdu_us)
		round.max_us = min(round.max_us, radio->settings.ppdu_us);
	else if (radio->tx.two_way >= TWO_WAY)
		round.max_us = min(round.max_us, TUTTI_ANSWERED_US);
	for (i = 0; i < company->n; i++) {
		round.candidates[i].link = &company->stas[i]->link;
		round.candidates[i].backlog = company->backlogs[i];
	}

	if (need == NEEDS_BULK)
		tutti_uplink_mimo(&round, group);
	else
		tutti_uplink_ofdma(&round, group, false);
}

/* A station by itself does better to contend, unless that has been slowed down. */
static bool serve_company(struct tutti_radio *radio, struct tutti_slot *slot, u8 ac,
			  enum need need, const struct tutti_company *company)
{
	struct tutti_group group;

	if (company->n == 1 && (need == NEEDS_BULK || !slowed(company->stas[0], company->now_us)))
		return false;
	if (need == NEEDS_POLL) {
		poll_status(radio, slot, ac, company);
		return true;
	}

	decide(radio, company, ac, need, &group);
	if (need == NEEDS_BULK && group.n_members < 2)
		return false;
	trigger_data(radio, slot, ac, company, &group);
	return true;
}

/* Begin and submit the slot, if any stations are worth a Trigger frame. */
void tutti_uplink_serve(struct tutti_radio *radio, struct tutti_slot *slot, u8 ac)
{
	struct tutti_company company;
	struct tutti_sta *sta;
	enum need need;

	lockdep_assert_held(&radio->lock);

	if (!test_bit(ac, &radio->tx.uplink_acs))
		return;
	company.now_us = tutti_now_us();
	for (need = NEEDS_POLL; need < NEEDS_NOTHING && enabled(radio); need++) {
		list_for_each_entry(sta, &radio->stations, node) {
			if (need_of(radio, sta, ac) != need)
				continue;
			gather(radio, sta, ac, need, &company);
			if (serve_company(radio, slot, ac, need, &company))
				return;
		}
	}
	__clear_bit(ac, &radio->tx.uplink_acs);
}

/* A station is about to answer the MU PPDU that it was in. */
void tutti_uplink_expect(struct tutti_radio *radio, struct tutti_sta *sta, u8 ac)
{
	if (!tutti_triggerable(sta) || !enabled(radio) || !radio->settings.ofdma)
		return;
	tutti_demand_expect(&sta->demands[ac], tutti_now_us());
	__set_bit(ac, &radio->tx.uplink_acs);
}

/* Stations that were active together are likely to be so again. */
static void suspect_others(struct tutti_radio *radio, u8 ac, u64 now_us)
{
	struct tutti_sta *sta;

	list_for_each_entry(sta, &radio->stations, node)
		if (tutti_triggerable(sta) &&
		    (radio->settings.ofdma || sta->demands[ac].usual >= TUTTI_SMALL_BACKLOG))
			tutti_demand_suspect(&sta->demands[ac], now_us);
}

static void take_queue_size(struct tutti_radio *radio, struct tutti_sta *sta, u8 ac,
			    const u8 *qos, bool data)
{
	tutti_demand_told(&sta->demands[ac], tutti_now_us(),
			  qos[0] & TUTTI_QOS_QUEUE_SIZE ? tutti_queue_size_decode(qos[1]) : 0,
			  data);
	if (!enabled(radio))
		return;
	__set_bit(ac, &radio->tx.uplink_acs);
	set_bit(radio->index, radio->card->pending);
}

/* In the poll, for each frame of a PPDU from &tutti_radio.sender. */
void tutti_uplink_frame(struct tutti_radio *radio, const struct tutti_fw_rx_info *info,
			struct sk_buff *skb)
{
	static const u8 ac_of_tid[] = {
		IEEE80211_AC_BE, IEEE80211_AC_BK, IEEE80211_AC_BK, IEEE80211_AC_BE,
		IEEE80211_AC_VI, IEEE80211_AC_VI, IEEE80211_AC_VO, IEEE80211_AC_VO,
	};
	bool triggered = info->format == TUTTI_FW_FORMAT_HE_TB, first = info->airtime_us, data;
	struct tutti_sta *sta = radio->peers[radio->sender];
	struct ieee80211_hdr *hdr = tutti_hdr(skb);
	u8 ac, i;

	if (!sta || !sta->attached || !ieee80211_is_data_qos(hdr->frame_control) ||
	    skb_headlen(skb) < ieee80211_hdrlen(hdr->frame_control))
		return;
	ac = ac_of_tid[ieee80211_get_tid(hdr) % ARRAY_SIZE(ac_of_tid)];
	data = ieee80211_is_data_present(hdr->frame_control);

	/* Triggered QoS Nulls name every queue that is not empty. */
	for (i = 0; first && triggered && !data && i < IEEE80211_NUM_ACS; i++)
		sta->demands[i].queued = 0;
	if (first || !data)
		take_queue_size(radio, sta, ac, ieee80211_get_qos_ctl(hdr), data);
	if (data)
		tutti_demand_received(&sta->demands[ac], skb->len + SUBFRAME_OVERHEAD);
	if (first && data && !triggered && enabled(radio))
		suspect_others(radio, ac, tutti_now_us());
}

static void learn(const struct tutti_user *user, const struct tutti_fw_result *result, bool data)
{
	u16 good = min_t(u16, le16_to_cpu(result->n_mpdus), TUTTI_FW_MAX_MPDUS);
	u16 bad = min_t(u16, le16_to_cpu(result->n_failed), TUTTI_FW_MAX_MPDUS);
	struct tutti_link *link = &user->sta->link;
	struct tutti_rc_outcome outcome = {
		.mode = user->rc_mode,
		.rate = user->rate,
		/* Where nothing could be read, not even the delimiters can be counted. */
		.sent = good + bad ?: 1,
		.acked = good,
	};

	if (!(result->flags & TUTTI_FW_RESULT_HEARD))
		return;
	tutti_uplink_measured(link, user->rc_mode, user->model_db,
			      TUTTI_QDB((s16)le16_to_cpu(result->sinr_qdb)));
	if (user->adaptive && (good < outcome.sent || (data && !user->relaxed)))
		tutti_rc_update(&link->rc, &link->uplink.caps, &outcome);
}

/* Returns whether it sent data. */
static bool settle_sender(const struct tutti_user *user, const struct tutti_fw_result *result,
			  u8 ac)
{
	struct tutti_sta *sta = user->sta;
	bool data = result->responded && sta->demands[ac].received;

	learn(user, result, data);
	tutti_demand_triggered(&sta->demands[ac]);
	if (data) {
		sta->uplink_ppdus++;
		sta->uplink_rate = user->rate;
		sta->triggered_us = tutti_now_us();
	}
	return data;
}

/* With the lock held. The exchange's frames have been received. */
void tutti_uplink_done(struct tutti_radio *radio, struct tutti_slot *slot,
		       const struct tutti_fw_result *results)
{
	struct tutti_tx *tx = &radio->tx;
	unsigned int u, senders = 0;
	struct tutti_sta *sta;

	for (u = 0; u < slot->n_users; u++) {
		const struct tutti_user *user = &slot->users[u];

		if (user->sta && slot->purpose == TUTTI_FOR_UPLINK)
			senders += settle_sender(user, &results[u], slot->queue);
		else if (user->sta && results[u].responded)
			tutti_demand_polled(&user->sta->demands[slot->queue]);
	}

	if (senders > 1) {
		radio->stats[TUTTI_STAT_UL_MU_PPDUS]++;
		radio->stats[TUTTI_STAT_UL_USERS] += senders;
		radio->stats[TUTTI_STAT_UL_OFDMA_PPDUS] += slot->ofdma;
	}
	if (!senders || slot->ofdma)
		return;

	tx->two_way += (tx->answered * 256 - tx->two_way) / TWO_WAY_WEIGHT;
	tx->answered = false;
	list_for_each_entry(sta, &radio->stations, node)
		tutti_demand_invite(&sta->demands[slot->queue], tutti_now_us());
	/* While bulk keeps the air, a station that has run dry cannot tell when that ends. */
	suspect_others(radio, slot->queue, tutti_now_us());
}
