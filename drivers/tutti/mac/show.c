// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The vendor command's lines about a station.
 */
#include <linux/sort.h>

#include "tutti.h"

static const char *const su_reasons[] = {
	[TUTTI_SU_NONE] = "none",
	[TUTTI_SU_MU_OFF] = "mu_off",
	[TUTTI_SU_NOT_CAPABLE] = "not_capable",
	[TUTTI_SU_NOT_IN_SESSION] = "not_in_session",
	[TUTTI_SU_NO_BLOCK_ACK] = "no_block_ack",
	[TUTTI_SU_ALONE] = "alone",
	[TUTTI_SU_NO_GROUP] = "no_group",
	[TUTTI_SU_NO_FEEDBACK] = "no_feedback",
	[TUTTI_SU_NO_GAIN] = "no_gain",
};

static int compare_aids(const void *a, const void *b)
{
	return *(const u16 *)a - *(const u16 *)b;
}

static void show_last_group(const struct tutti_sta *sta, struct seq_buf *reply)
{
	u16 aids[TUTTI_MAX_USERS];
	unsigned int i, n = 0;

	memcpy(aids, sta->last_group, sizeof(aids));
	sort(aids, ARRAY_SIZE(aids), sizeof(aids[0]), compare_aids, NULL);
	seq_buf_printf(reply, " group_id=%u group=", sta->last_group_id);
	for (i = 0; i < ARRAY_SIZE(aids); i++)
		if (aids[i])
			seq_buf_printf(reply, "%s%u", n++ ? "," : "", aids[i]);
	if (!n)
		seq_buf_puts(reply, "none");
}

static void show_extensions(const struct tutti_sta *sta, struct seq_buf *reply)
{
	unsigned int bit, n = 0;

	seq_buf_puts(reply, " extensions=");
	for (bit = 0; tutti_extension_name(bit); bit++)
		if (tutti_extensions(sta) & BIT(bit))
			seq_buf_printf(reply, "%s%s", n++ ? "," : "", tutti_extension_name(bit));
	if (!n)
		seq_buf_puts(reply, "none");
}

static void show_uplink(const struct tutti_sta *sta, struct seq_buf *reply)
{
	u32 queued = 0;
	int ac;

	for (ac = 0; ac < IEEE80211_NUM_ACS; ac++)
		queued += sta->demands[ac].queued;
	seq_buf_printf(reply, " ul_ppdus=%llu ul_rate=%u:%u ul_queue=%u", sta->uplink_ppdus,
		       sta->uplink_rate.nss, sta->uplink_rate.mcs, queued);
}

static void show_loading(const struct tutti_rate *rate, struct seq_buf *reply)
{
	unsigned int subbands = 1, b, s;

	seq_buf_printf(reply, " loading=%s", !rate->layout ? "equal" :
					     rate->layout == TUTTI_APART ? "mcs:" : "");
	for (b = 1; b < TUTTI_SUBBANDS && rate->layout == TUTTI_UNEQUAL; b++)
		if (rate->loading[b] != rate->loading[0])
			subbands = TUTTI_SUBBANDS;
	for (b = 0; b < subbands && rate->layout; b++)
		for (s = 0; s < rate->nss; s++)
			seq_buf_printf(reply, "%s%u", s ? "," : b ? "/" : "",
				       tutti_rate_nibble(rate, b, s));
	seq_buf_putc(reply, '\n');
}

void tutti_show_station(const struct tutti_radio *radio, const struct tutti_sta *sta,
			struct seq_buf *reply)
{
	static const char *const formats[] = { "legacy", "ht", "vht", "he" };
	const struct tutti_link *link = &sta->link;
	const struct tutti_rate *rate = &sta->last_rate;
	u32 kbps = rate->nss ? tutti_rate_kbps(rate) : 0;

	seq_buf_printf(reply,
		       "station=%pM aid=%u format=%s width=%u rate=%u:%u mbps=%u.%u snr_db=%d",
		       tutti_pubsta(sta)->addr, tutti_pubsta(sta)->aid, formats[link->caps.format],
		       tutti_width_mhz(link->caps.width), rate->nss, rate->mcs, kbps / 1000,
		       kbps % 1000 / 100,
		       DIV_ROUND_CLOSEST(link->rc.snr_db - tutti_db(BIT(link->caps.width)),
					 TUTTI_DB(1)));

	if (link->sounding.heard_us)
		seq_buf_printf(reply, " feedback=%s feedback_age_ms=%llu",
			       link->csi.mu ? "mu" : "su",
			       div_u64(tutti_now_us() - link->sounding.heard_us, USEC_PER_MSEC));
	else
		seq_buf_puts(reply, " feedback=none feedback_age_ms=none");

	seq_buf_printf(reply, " sounding_ms=%lu su_ppdus=%llu mu_ppdus=%llu su_reason=%s",
		       tutti_sounding_interval_us(&link->sounding, &radio->settings) /
			       USEC_PER_MSEC,
		       sta->su_ppdus, sta->mu_ppdus, su_reasons[sta->su_reason]);
	show_last_group(sta, reply);
	seq_buf_printf(reply, " mu_saved_us=%d airtime_us=%llu tx_bytes=%llu",
		       link->mu_account.balance_us, sta->airtime_us, sta->tx_bytes);
	show_extensions(sta, reply);
	show_uplink(sta, reply);
	show_loading(rate, reply);
}

/* A dash is a group that it is not in. */
static void show_wide_positions(const struct tutti_settings *settings, const struct tutti_sta *sta,
				struct seq_buf *reply)
{
	const struct tutti_wide_link *wide = &sta->link.wide;
	unsigned int id, first = TUTTI_GID_FIRST, last = TUTTI_WIDE_GROUPS;

	if (settings->positions) {
		first = TUTTI_WIDE_AID_GROUP(tutti_settings_code(settings));
		last = first;
	}
	seq_buf_printf(reply, "station=%pM acked=%s group_ids=%u-%u positions=",
		       tutti_pubsta(sta)->addr,
		       wide->member & ~wide->known && !settings->positions ? "pending" : "yes",
		       first, last);
	for (id = first; id <= last; id++)
		seq_buf_putc(reply, id > TUTTI_WIDE_GROUPS || wide->member & BIT_ULL(id) ?
				    '0' + tutti_wide_position(wide, id) : '-');
	seq_buf_putc(reply, '\n');
}

void tutti_show_positions(const struct tutti_radio *radio, const struct tutti_sta *sta,
			  struct seq_buf *reply)
{
	static const char *const states[] = { "no", "pending", "yes" };
	unsigned int id;

	if (!sta->mu_capable || tutti_is_he(sta))
		return;
	if (tutti_link_wide(&sta->link, &radio->settings)) {
		show_wide_positions(&radio->settings, sta, reply);
		return;
	}
	seq_buf_printf(reply, "station=%pM acked=%s group_ids=%u-%u positions=",
		       tutti_pubsta(sta)->addr, states[sta->link.gid.state], TUTTI_GID_FIRST,
		       TUTTI_GID_LAST);
	for (id = TUTTI_GID_FIRST; id <= TUTTI_GID_LAST; id++)
		seq_buf_putc(reply, '0' + tutti_gid_position(&sta->link.gid, id));
	seq_buf_putc(reply, '\n');
}

static const char *call_state(const struct tutti_call *call)
{
	if (call->closing || call->waiting)
		return call->closing ? "closing" : "waiting";
	if (!call->now.units)
		return "opening";
	return tutti_circuit_is_shared(&call->now) ? "silent" : "active";
}

static void show_circuit(const char *key, const struct tutti_circuit *circuit,
			 struct seq_buf *reply)
{
	if (circuit->units)
		seq_buf_printf(reply, " %s=%u", key, circuit->id);
	else
		seq_buf_printf(reply, " %s=none", key);
}

/* A station knows all of its own call but the gain. */
static struct tutti_call own_call(const struct tutti_line *line)
{
	return (struct tutti_call) {
		.now = line->now,
		.next = line->next,
		.units = line->units,
		.mcs = line->mcs,
		.level = { line->own.told_db, 0, line->echo.told_db, line->echo.known },
	};
}

void tutti_show_call(const struct tutti_radio *radio, const struct tutti_sta *sta,
		     struct seq_buf *reply)
{
	struct tutti_call call = sta->call ? *sta->call : own_call(&radio->circuits.line);
	int gain_db = sta->call ? tutti_level_gain_db(&radio->settings, &call.level, call.mcs) : 0;

	if (!sta->call && !call.units)
		return;
	seq_buf_printf(reply, "station=%pM state=%s", tutti_pubsta(sta)->addr, call_state(&call));
	show_circuit("circuit", &call.now, reply);
	seq_buf_printf(reply, " units=%u mcs=%u gain_db=%d sinr_db=%d", call.units, call.mcs,
		       DIV_ROUND_CLOSEST(gain_db, TUTTI_DB(1)),
		       DIV_ROUND_CLOSEST(call.level.sinr_db, TUTTI_DB(1)));
	if (call.level.echo_heard)
		seq_buf_printf(reply, " partner_db=%d",
			       DIV_ROUND_CLOSEST(call.level.echo_db, TUTTI_DB(1)));
	else
		seq_buf_puts(reply, " partner_db=none");
	show_circuit("next", &call.next, reply);
	seq_buf_putc(reply, '\n');
}
