// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Wide groups on the air: an AP makes them and tells its stations, which tell their cards.
 */
#include "tutti.h"

/* Each group costs a frame to each member. These keep that to a few percent of the time. */
#define URGENT_GRANT_US		20000
#define GRANT_US		60000

#define GROUPS_PER_FRAME	16
#define ALL_CATEGORIES		0xf

/* Whether a group already has the wished members in their order, if only by frames to come. */
static bool granted(u64 ids, enum tutti_stream_code code, struct tutti_sta *const *order,
		    unsigned int n)
{
	unsigned int i;

	for (i = 0; i < n; i++)
		ids &= order[i]->link.wide.member;
	for (; ids; ids &= ids - 1) {
		for (i = 0; i < n; i++)
			if (order[i]->link.wide.positions[__ffs64(ids)] != tutti_wide_seat(code, i))
				break;
		if (i == n)
			return true;
	}
	return false;
}

/* The other stations take what positions are left, and then share them. */
static unsigned int add_others(struct tutti_radio *radio, struct tutti_sta **order, unsigned int n)
{
	struct tutti_sta *sta;
	unsigned int i;

	list_for_each_entry(sta, &radio->stations, node) {
		for (i = 0; i < n && order[i] != sta; i++)
			;
		if (i == n && n < TUTTI_WIDE_MEMBERS && sta->mu_capable &&
		    tutti_sound_alike(order[0], sta))
			order[n++] = sta;
	}
	return n;
}

/* The first eight are turned round by so many places. */
static void make_group(struct tutti_radio *radio, struct tutti_sta *const *order, unsigned int n,
		       unsigned int turn, u8 ac)
{
	struct tutti_wide_table *table = &tutti_vif(order[0]->vif)->wide;
	enum tutti_stream_code code = tutti_settings_code(&radio->settings);
	unsigned int id = tutti_wide_oldest(table), ring = min_t(u32, n, TUTTI_POSITIONS), i;
	struct tutti_sta *sta;

	list_for_each_entry(sta, &radio->stations, node)
		if (sta->vif == order[0]->vif)
			tutti_wide_leave(&sta->link.wide, id);
	table->groups[id] = (struct tutti_wide_group) {
		.code = code,
		.aci_mask = radio->settings.group_ac ? BIT(tutti_aci(ac)) : ALL_CATEGORIES,
	};
	table->used_us[id] = table->granted_us;
	for (i = 0; i < n; i++)
		tutti_wide_enter(table, &order[i]->link.wide, id,
				 tutti_wide_seat(code, (i + ring - turn) % ring));
}

/**
 * tutti_wide_grant() - make a group that a decision has missed, unless that is too soon
 * @radio: the radio
 * @stas: the decision's candidates
 * @wish: the group
 * @ac: the decision's access category
 *
 * Under an ordered code, only the stations at one end of a group can go. So where nothing
 * near the wish exists, it comes with its rotations, which give each station the lead.
 */
void tutti_wide_grant(struct tutti_radio *radio, struct tutti_sta *const *stas,
		      const struct tutti_wish *wish, u8 ac)
{
	struct tutti_wide_table *table = &tutti_vif(stas[0]->vif)->wide;
	enum tutti_stream_code code = tutti_settings_code(&radio->settings);
	struct tutti_sta *order[TUTTI_WIDE_MEMBERS];
	unsigned int n, turn, turns = 1;
	u64 now_us = tutti_now_us();

	for (n = 0; n < wish->n; n++)
		order[n] = stas[wish->candidates[n]];
	if (radio->settings.positions ||
	    now_us - table->granted_us < (wish->urgent ? URGENT_GRANT_US : GRANT_US) ||
	    granted(tutti_wide_usable(table, &radio->settings, tutti_aci(ac)), code, order,
		    wish->n_members))
		return;

	table->granted_us = now_us;
	n = add_others(radio, order, n);
	if (wish->urgent && tutti_code_is_ordered(code))
		turns = min_t(u32, n, TUTTI_POSITIONS);
	for (turn = 0; turn < turns; turn++)
		make_group(radio, order, n, turn, ac);
	for (n = 0; n < wish->n; n++)
		tutti_wide_tell(radio, order[n]);
}

/* Queue a frame with the groups that a station has yet to acknowledge, if there are any. */
void tutti_wide_tell(struct tutti_radio *radio, struct tutti_sta *sta)
{
	const struct tutti_wide_table *table = &tutti_vif(sta->vif)->wide;
	struct tutti_wide_link *link = &sta->link.wide;
	u64 ids = link->member & ~link->known;
	struct sk_buff *skb;
	unsigned int n;

	if (!ids || link->telling)
		return;
	skb = tutti_tx_action(sta, TUTTI_ACTION_HEAD_LEN + GROUPS_PER_FRAME * TUTTI_WIDE_GROUP_LEN);
	if (!skb)
		return;

	skb_put(skb, tutti_action_write_head(skb_tail_pointer(skb), TUTTI_ACTION_GROUPS));
	for (n = 0; ids && n < GROUPS_PER_FRAME; n++, ids &= ids - 1) {
		unsigned int id = __ffs64(ids);

		skb_put(skb, tutti_wide_group_write(skb_tail_pointer(skb), id, &table->groups[id]));
		link->sent |= BIT_ULL(id);
	}
	link->telling = true;
	tutti_tx_own(radio, sta, skb, TUTTI_FRAME_WIDE_GROUPS);
}

/* In the poll. body is from the category on, straight from the air. */
void tutti_wide_hear(struct tutti_radio *radio, struct tutti_sta *ap, const u8 *body, size_t len)
{
	if (ap->vif->type == NL80211_IFTYPE_STATION &&
	    (tutti_extensions(ap) & TUTTI_EXT_STREAM_CODE) &&
	    !tutti_wide_groups_read(body, len, ap->vif->cfg.aid, radio->memberships))
		wiphy_work_queue(radio->hw->wiphy, &radio->memberships_work);
}

/* A station has joined its AP or left it. What it was told lasts through a reset of the card. */
void tutti_wide_join(struct tutti_radio *radio, struct tutti_sta *ap)
{
	bool agreed = ap->associated && (tutti_extensions(ap) & TUTTI_EXT_STREAM_CODE);
	unsigned int code;

	spin_lock_bh(&radio->lock);
	if (!agreed)
		memset(radio->memberships, 0, sizeof(radio->memberships));
	for (code = 0; code < TUTTI_CODES && agreed; code++)
		radio->memberships[TUTTI_WIDE_AID_GROUP(code)] = (struct tutti_membership) {
			.member = true,
			.code = code,
			.position = ap->vif->cfg.aid % TUTTI_POSITIONS,
		};
	spin_unlock_bh(&radio->lock);
	tutti_fw_set_wide_groups(radio);
}

static void memberships_work(struct wiphy *wiphy, struct wiphy_work *work)
{
	tutti_fw_set_wide_groups(container_of(work, struct tutti_radio, memberships_work));
}

void tutti_wide_init(struct tutti_radio *radio)
{
	wiphy_work_init(&radio->memberships_work, memberships_work);
}
