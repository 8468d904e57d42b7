// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * mac80211's state, as commands to the card. All of these sleep.
 */
#include <linux/bitfield.h>

#include "tutti.h"

#define AIFSN			GENMASK(3, 0)
#define ECW_MIN			GENMASK(3, 0)
#define ECW_MAX			GENMASK(7, 4)
#define MU_EDCA_UNIT_TU		8

#define TRIGGER_EXTENSIONS \
	(TUTTI_EXT_CSD_TRIGGER | TUTTI_EXT_CSD_OFDMA | TUTTI_EXT_TB_BEAM_CHANGE)

static int command(struct tutti_radio *radio, struct tutti_fw_cmd *cmd,
		   struct tutti_fw_event *answer)
{
	cmd->radio = radio->index;
	return tutti_bus_command(&radio->card->bus, cmd, answer);
}

/* What a broken card misses, mac80211 tells it again after the reset. */
static int configure(struct tutti_radio *radio, struct tutti_fw_cmd *cmd)
{
	int err = READ_ONCE(radio->forgotten) ? 0 : command(radio, cmd, NULL);

	return err == -EIO || READ_ONCE(radio->forgotten) ? 0 : err;
}

int tutti_fw_get_info(struct tutti_radio *radio)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_INFO };
	struct tutti_fw_event answer;
	int err = command(radio, &cmd, &answer);

	if (err)
		return err;
	radio->info = answer.info;
	if (!answer.info.antennas || answer.info.antennas > TUTTI_FW_MAX_ANTENNAS ||
	    !is_valid_ether_addr(answer.info.addr))
		return -EPROTO;
	return 0;
}

int tutti_fw_get_clocks(struct tutti_radio *radio, struct tutti_fw_clocks *clocks)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_CLOCKS };
	struct tutti_fw_event answer;
	int err = command(radio, &cmd, &answer);

	if (!err)
		*clocks = answer.clocks;
	return err;
}

/* The least that any interface, the channel's rules or the radio allow. */
static int power_dbm(const struct tutti_radio *radio)
{
	struct ieee80211_conf *conf = &radio->hw->conf;
	int i, dbm = INT_MAX;

	for (i = 0; i < TUTTI_FW_MAX_VIFS; i++)
		if (radio->vifs[i] && radio->vifs[i]->bss_conf.chanreq.oper.chan &&
		    radio->vifs[i]->bss_conf.txpower != INT_MIN)
			dbm = min(dbm, radio->vifs[i]->bss_conf.txpower);
	if (dbm == INT_MAX)
		dbm = conf->power_level;
	dbm = min(dbm, ieee80211_chandef_max_power(&conf->chandef));
	return clamp_t(int, dbm, S8_MIN, radio->info.max_power_dbm);
}

int tutti_fw_tune(struct tutti_radio *radio)
{
	const struct ieee80211_conf *conf = &radio->hw->conf;
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_RADIO };
	u32 filter = radio->filter | (radio->monitoring ? TUTTI_FW_FILTER_MONITOR : 0) |
		     (radio->doze.state == TUTTI_DOZING ? TUTTI_FW_FILTER_DOZE : 0);

	if (radio->running)
		cmd.tune = (struct tutti_fw_cmd_radio) {
			.primary_mhz = cpu_to_le16(conf->chandef.chan->center_freq),
			.center_mhz = cpu_to_le16(conf->chandef.center_freq1),
			.width = radio->width,
			.enabled = true,
			.antennas = radio->antennas,
			.power_dbm = power_dbm(radio),
			.filter = cpu_to_le32(filter),
		};
	WRITE_ONCE(radio->power_dbm, cmd.tune.power_dbm);
	return configure(radio, &cmd);
}

int tutti_fw_set_vif(struct tutti_radio *radio, struct ieee80211_vif *vif, bool present)
{
	const struct ieee80211_bss_conf *bss = &vif->bss_conf;
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_VIF };

	cmd.vif.vif = tutti_vif(vif)->index;
	cmd.vif.basic_rates = cpu_to_le16(tutti_vif(vif)->basic_rates);
	cmd.vif.bss_color = tutti_vif(vif)->bss_color;
	memcpy(cmd.vif.addr, vif->addr, ETH_ALEN);

	if (present && vif->type == NL80211_IFTYPE_AP) {
		cmd.vif.type = TUTTI_FW_VIF_AP;
		cmd.vif.beacon_interval_tu = cpu_to_le16(bss->enable_beacon ? bss->beacon_int : 0);
		memcpy(cmd.vif.bssid, vif->addr, ETH_ALEN);
	} else if (present && vif->type == NL80211_IFTYPE_STATION) {
		cmd.vif.type = TUTTI_FW_VIF_STATION;
		cmd.vif.aid = cpu_to_le16(vif->cfg.assoc ? vif->cfg.aid : 0);
		if (bss->bssid)
			memcpy(cmd.vif.bssid, bss->bssid, ETH_ALEN);
	}
	return configure(radio, &cmd);
}

static void mu_edca(const struct ieee80211_he_mu_edca_param_ac_rec *record,
		    struct tutti_fw_cmd_edca *edca)
{
	unsigned int ecw_min = FIELD_GET(ECW_MIN, record->ecw_min_max);
	unsigned int ecw_max = FIELD_GET(ECW_MAX, record->ecw_min_max);

	edca->mu_aifsn = FIELD_GET(AIFSN, record->aifsn);
	edca->mu_cw_min = cpu_to_le16(BIT(ecw_min) - 1);
	edca->mu_cw_max = cpu_to_le16(BIT(max(ecw_min, ecw_max)) - 1);
	edca->mu_timer_tu = cpu_to_le16(record->mu_edca_timer * MU_EDCA_UNIT_TU);
}

int tutti_fw_set_edca(struct tutti_radio *radio, u8 ac,
		      const struct ieee80211_tx_queue_params *params)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_EDCA };

	cmd.edca = (struct tutti_fw_cmd_edca) {
		.queue = ac,
		.aifsn = clamp_t(u8, params->aifs, 1, 15),
		.cw_min = cpu_to_le16(params->cw_min),
		.cw_max = cpu_to_le16(params->cw_max),
	};
	if (params->mu_edca && tutti_has(radio, TUTTI_FW_CAP_HE))
		mu_edca(&params->mu_edca_param_rec, &cmd.edca);
	return configure(radio, &cmd);
}

int tutti_fw_set_peer(struct tutti_radio *radio, const struct tutti_sta *sta, bool present)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_PEER };

	cmd.peer.peer = sta->peer;
	cmd.peer.present = present;
	cmd.peer.vif = tutti_vif(sta->vif)->index;
	memcpy(cmd.peer.addr, tutti_pubsta(sta)->addr, ETH_ALEN);
	return configure(radio, &cmd);
}

int tutti_fw_set_key(struct tutti_radio *radio, const struct tutti_sta *sta,
		     enum tutti_fw_cipher cipher, const struct ieee80211_key_conf *key)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_KEY };
	int err;

	cmd.key.peer = sta->peer;
	cmd.key.cipher = cipher;
	if (key) {
		cmd.key.serial = cpu_to_le16(key->hw_key_idx);
		memcpy(cmd.key.key, key->key, min_t(size_t, key->keylen, sizeof(cmd.key.key)));
	}
	err = configure(radio, &cmd);
	memzero_explicit(&cmd, sizeof(cmd));
	return err;
}

int tutti_fw_set_ba(struct tutti_radio *radio, const struct tutti_sta *sta, u8 tid, u16 ssn,
		    u16 size)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_BA };

	cmd.ba = (struct tutti_fw_cmd_ba) {
		.peer = sta->peer,
		.tid = tid,
		.ssn = cpu_to_le16(ssn),
		.size = cpu_to_le16(size),
	};
	return configure(radio, &cmd);
}

int tutti_fw_set_feedback(struct tutti_radio *radio)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_FEEDBACK };

	if (!radio->running || !tutti_has(radio, TUTTI_FW_CAP_BEAMFORMEE))
		return 0;
	cmd.feedback = (struct tutti_fw_cmd_feedback) {
		.max_mpdu_len = cpu_to_le16(radio->ap_max_mpdu_len),
		.tone_grouping = BIT(radio->settings.feedback_ng) / 2,
		.codebook = radio->settings.feedback_codebook,
	};
	return configure(radio, &cmd);
}

int tutti_fw_set_receiver(struct tutti_radio *radio)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_RECEIVER };

	if (!radio->running || !tutti_has(radio, TUTTI_FW_CAP_RECEIVERS))
		return 0;
	cmd.receiver.receiver = radio->settings.receiver;
	cmd.receiver.report_sinr = tutti_has(radio, TUTTI_FW_CAP_SINR) &&
				   (radio->settings.rate_feedback || radio->settings.stream_rates);
	return configure(radio, &cmd);
}

/* A station has joined its AP, or left it. */
int tutti_fw_set_triggered(struct tutti_radio *radio, const struct tutti_sta *ap)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_TRIGGERED };
	struct tutti_fw_cmd_triggered *answers = &cmd.triggered;
	unsigned int i, table;

	if (!tutti_has(radio, TUTTI_FW_CAP_HE))
		return 0;
	answers->enabled = ap->associated && tutti_pubsta(ap)->deflink.he_cap.has_he;
	answers->extended = !!(tutti_extensions(ap) & TRIGGER_EXTENSIONS);
	for (i = 0; i < radio->antennas; i++) {
		answers->csd_antenna_ns[i] = cpu_to_le16(tutti_csd_antenna_ns(radio->antennas, i));
		answers->csd_narrow_ns[i] = cpu_to_le16(tutti_csd_ofdma_ns(i));
	}
	for (table = 0; table < TUTTI_FW_TRIGGER_TABLES; table++)
		for (i = 0; i < TUTTI_MAX_STREAMS; i++)
			answers->csd_stream_ns[table][i] =
				cpu_to_le16(tutti_csd_trigger_ns(table, i));
	return configure(radio, &cmd);
}

int tutti_fw_set_wide_groups(struct tutti_radio *radio)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_WIDE_GROUPS };
	unsigned int id;

	if (!tutti_has(radio, TUTTI_FW_CAP_WIDE_GROUPS))
		return 0;
	spin_lock_bh(&radio->lock);
	for (id = 0; id < ARRAY_SIZE(radio->memberships); id++) {
		const struct tutti_membership *own = &radio->memberships[id];

		if (own->member)
			cmd.wide_groups.groups[id] = TUTTI_FW_WIDE_MEMBER |
				FIELD_PREP(TUTTI_FW_WIDE_CODE, own->code) |
				FIELD_PREP(TUTTI_FW_WIDE_POSITION, own->position);
	}
	spin_unlock_bh(&radio->lock);
	return configure(radio, &cmd);
}

int tutti_fw_set_circuits(struct tutti_radio *radio, const struct tutti_fw_cmd_circuits *circuits)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_CIRCUITS };

	cmd.circuits = *circuits;
	return tutti_has(radio, TUTTI_FW_CAP_CIRCUITS) ? configure(radio, &cmd) : 0;
}

int tutti_fw_set_groups(struct tutti_radio *radio, const struct ieee80211_mu_group_data *groups)
{
	struct tutti_fw_cmd cmd = { .id = TUTTI_FW_CMD_GROUPS };

	memcpy(cmd.groups.membership, groups->membership, sizeof(cmd.groups.membership));
	memcpy(cmd.groups.position, groups->position, sizeof(cmd.groups.position));
	return configure(radio, &cmd);
}
