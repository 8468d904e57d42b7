// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The vendor command: a line of text in, and lines of key=value out.
 */
#include <net/netlink.h>

#include "../mu/request.h"
#include "tutti.h"

/* iw hangs on a reply that its socket cannot hold, so lists come in pages. */
#define REPLY_SIZE	3584
#define LONGEST_LINE	896

/* The best that the radio could be using: HE until it is in a BSS without. */
static enum tutti_format best_format(const struct tutti_radio *radio)
{
	bool idle = !radio->running || (radio->hw->conf.flags & IEEE80211_CONF_IDLE);
	unsigned int i;

	for (i = 0; i < TUTTI_FW_MAX_VIFS; i++)
		if (radio->vifs[i] && radio->vifs[i]->bss_conf.he_support)
			return TUTTI_HE;
	return idle && tutti_has(radio, TUTTI_FW_CAP_HE) ? TUTTI_HE : TUTTI_VHT;
}

static void show_settings(const struct tutti_radio *radio, struct seq_buf *reply)
{
	bool eight = radio->settings.stream_code || best_format(radio) == TUTTI_HE;
	struct tutti_settings shown = radio->settings;
	unsigned int i;
	char line[64];

	shown.max_users = shown.max_users ?: tutti_settings_users(&shown, eight);
	for (i = 0; tutti_setting_name(i); i++) {
		tutti_setting_format(&shown, i, line, sizeof(line));
		seq_buf_printf(reply, "%s\n", line);
	}
}

static int set(struct tutti_radio *radio, struct tutti_request *request)
{
	/* Until there is a channel, or a BSS, any width may come. */
	enum tutti_width width = radio->running && !(radio->hw->conf.flags & IEEE80211_CONF_IDLE) ?
				 radio->width : TUTTI_40MHZ;
	struct tutti_settings checked = request->settings;
	struct tutti_sta *sta;

	/* A rate that the channel has since ruled out must not block other changes. */
	if (checked.rate && checked.rate == radio->settings.rate)
		checked.rate = min(tutti_settings_nss(&checked), radio->antennas) << 8;
	if (tutti_settings_check(&checked, radio->antennas, best_format(radio), width,
				 request->error, sizeof(request->error)))
		return -EINVAL;

	radio->settings = request->settings;
	list_for_each_entry(sta, &radio->stations, node) {
		tutti_sta_update_caps(radio, sta);
		if (sta->last_rate.nss)
			tutti_agg_size_amsdus(radio, sta, &sta->last_rate);
	}
	return 0;
}

static void show_list(const struct tutti_radio *radio, unsigned int from, struct seq_buf *reply,
		      void (*show)(const struct tutti_radio *, const struct tutti_sta *,
				   struct seq_buf *))
{
	for (; from < TUTTI_MAX_STATIONS; from++) {
		const struct tutti_sta *sta = radio->peers[from];

		if (!sta || !sta->associated)
			continue;
		if (seq_buf_buffer_left(reply) < LONGEST_LINE) {
			seq_buf_printf(reply, "next=%u\n", from);
			return;
		}
		show(radio, sta, reply);
	}
}

/* The group ID of those pinned stations that are here, or 0. Only standard VHT has one. */
static unsigned int session_group(struct tutti_radio *radio)
{
	const struct tutti_gid *gids[TUTTI_MAX_USERS];
	unsigned int i, n = 0;

	for (i = 0; i < radio->n_pinned; i++) {
		struct tutti_sta *sta = tutti_sta_find(radio, radio->pinned[i]);

		if (sta && !tutti_link_has_gids(&sta->link, &radio->settings))
			return 0;
		if (sta)
			gids[n++] = &sta->link.gid;
	}
	return tutti_gid_find(gids, n);
}

static void show_session(struct tutti_radio *radio, struct seq_buf *reply)
{
	unsigned int i;

	if (!radio->n_pinned) {
		seq_buf_puts(reply, "session=auto\n");
		return;
	}
	for (i = 0; i < radio->n_pinned; i++)
		seq_buf_printf(reply, "%s%pM", i ? "," : "session=", radio->pinned[i]);
	seq_buf_printf(reply, "\ngroup_id=%u\n", session_group(radio));
}

static struct tutti_sta *named_station(struct tutti_radio *radio, struct tutti_request *request,
				       unsigned int i)
{
	struct tutti_sta *sta = tutti_sta_find(radio, request->addrs[i]);
	const char *fault = NULL;

	if (!sta)
		fault = "is not associated; \"stations\" lists those that are";
	else if (request->verb == TUTTI_VERB_SESSION && !sta->mu_capable)
		fault = "cannot receive MU PPDUs from this radio";
	else if (!sta->sounded_antennas)
		fault = "cannot be sounded by this radio";
	else
		return sta;
	scnprintf(request->error, sizeof(request->error), "%pM %s", request->addrs[i], fault);
	return NULL;
}

static int pin(struct tutti_radio *radio, struct tutti_request *request)
{
	struct tutti_sta *stas[TUTTI_MAX_USERS];
	unsigned int i, most;

	for (i = 0; i < request->n_addrs; i++) {
		stas[i] = named_station(radio, request, i);
		if (!stas[i])
			return -EINVAL;
		most = min_t(u8, stas[0]->sounded_antennas,
			     tutti_link_has_gids(&stas[0]->link, &radio->settings) ?
			     TUTTI_VHT_MAX_USERS : TUTTI_MAX_USERS);
		if (!tutti_sound_alike(stas[0], stas[i]) || i >= most) {
			scnprintf(request->error, sizeof(request->error),
				  "session takes at most %u stations, of one BSS, format and width",
				  most);
			return -EINVAL;
		}
	}

	radio->n_pinned = request->n_addrs;
	memcpy(radio->pinned, request->addrs, sizeof(radio->pinned));
	if (request->n_addrs && tutti_link_has_gids(&stas[0]->link, &radio->settings) &&
	    !session_group(radio))
		for (i = 0; i < request->n_addrs; i++)
			tutti_gid_move(&stas[i]->link.gid, TUTTI_GID_LAST, i);
	return 0;
}

static int sound(struct tutti_radio *radio, struct tutti_request *request, struct seq_buf *reply)
{
	struct tutti_sta *only = NULL, *sta;
	unsigned int n = 0;

	if (request->n_addrs) {
		only = named_station(radio, request, 0);
		if (!only)
			return -EINVAL;
	}

	list_for_each_entry(sta, &radio->stations, node) {
		if (sta->sounded_antennas && !sta->asleep && (!only || sta == only)) {
			sta->sound_now = true;
			n++;
		}
	}
	radio->sound_now = true;
	seq_buf_printf(reply, "sounding=%u\n", n);
	return 0;
}

static int circuits(struct tutti_radio *radio, struct tutti_request *request, struct seq_buf *reply)
{
	if (request->partner &&
	    tutti_echo_set_partner(radio, request->n_addrs ? request->addrs[0] : NULL,
				   request->error, sizeof(request->error)))
		return -EINVAL;

	if (!request->from && radio->circuits.partner)
		seq_buf_printf(reply, "partner=%pM\n", radio->circuits.partner->info.addr);
	else if (!request->from)
		seq_buf_puts(reply, "partner=none\n");
	if (!request->partner)
		show_list(radio, request->from, reply, tutti_show_call);
	return 0;
}

static void show_stats(const struct tutti_radio *radio, struct seq_buf *reply)
{
	unsigned int i;

	for (i = 0; i < TUTTI_STATS; i++)
		seq_buf_printf(reply, "%s=%llu\n", tutti_stat_names[i], radio->stats[i]);
}

static int execute(struct tutti_radio *radio, struct tutti_request *request, struct seq_buf *reply)
{
	struct tutti_fw_clocks clocks;
	int err = 0;

	if (request->verb == TUTTI_VERB_STATS && !tutti_fw_get_clocks(radio, &clocks))
		seq_buf_printf(reply, "tsf_us=%llu\n", le64_to_cpu(clocks.tsf_us));

	if (request->settings.circuits && tutti_circuits_prepare(radio)) {
		strscpy(request->error, "there is no memory for circuits");
		return -ENOMEM;
	}

	spin_lock_bh(&radio->lock);
	switch (request->verb) {
	case TUTTI_VERB_SET:
		err = set(radio, request);
		fallthrough;
	case TUTTI_VERB_GET:
		show_settings(radio, reply);
		break;
	case TUTTI_VERB_SESSION:
		err = pin(radio, request);
		show_session(radio, reply);
		break;
	case TUTTI_VERB_STATIONS:
		show_list(radio, request->from, reply, tutti_show_station);
		break;
	case TUTTI_VERB_GROUPS:
		if (!request->from)
			show_session(radio, reply);
		show_list(radio, request->from, reply, tutti_show_positions);
		break;
	case TUTTI_VERB_STATS:
		show_stats(radio, reply);
		break;
	case TUTTI_VERB_SOUND:
		err = sound(radio, request, reply);
		break;
	case TUTTI_VERB_CIRCUITS:
		err = circuits(radio, request, reply);
		break;
	}
	spin_unlock_bh(&radio->lock);

	if (request->verb != TUTTI_VERB_SET || err)
		return err;
	if (radio->ap_max_mpdu_len)
		tutti_fw_set_feedback(radio);
	tutti_fw_set_receiver(radio);
	return 0;
}

/* Not as an attribute: iw prints the vendor data as it is, padding and all. */
static int send_reply(struct wiphy *wiphy, const struct seq_buf *reply)
{
	size_t len = min(reply->len, reply->size);
	struct sk_buff *skb = cfg80211_vendor_cmd_alloc_reply_skb(wiphy, len);

	if (!skb)
		return -ENOMEM;
	skb_put_data(skb, reply->buffer, len);
	return cfg80211_vendor_cmd_reply(skb);
}

static int tutti_vendor_doit(struct wiphy *wiphy, struct wireless_dev *wdev, const void *data,
			     int len)
{
	struct tutti_request *request __free(kfree) = kzalloc(sizeof(*request), GFP_KERNEL);
	char *buffer __free(kfree) = kmalloc(REPLY_SIZE, GFP_KERNEL);
	struct tutti_radio *radio = wiphy_to_ieee80211_hw(wiphy)->priv;
	struct seq_buf reply;
	int err;

	if (!request || !buffer)
		return -ENOMEM;
	request->settings = radio->settings;
	seq_buf_init(&reply, buffer, REPLY_SIZE);

	err = tutti_request_parse(request, data ?: "", len) ?: execute(radio, request, &reply);
	if (err) {
		seq_buf_clear(&reply);
		seq_buf_printf(&reply, "error: %s\n", request->error);
	} else {
		tutti_tx_kick(radio);
	}
	return send_reply(wiphy, &reply) ?: err;
}

static const struct wiphy_vendor_command vendor_command = {
	.info = { .vendor_id = TUTTI_VENDOR_OUI, .subcmd = TUTTI_VENDOR_SUBCMD },
	.doit = tutti_vendor_doit,
	/* iw does not nest what it sends. */
	.policy = VENDOR_CMD_RAW_DATA,
};

void tutti_vendor_init(struct wiphy *wiphy)
{
	wiphy->vendor_commands = &vendor_command;
	wiphy->n_vendor_commands = 1;
}
