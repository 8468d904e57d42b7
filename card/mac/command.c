// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The host's commands. Each checks all of its fields before it changes anything.
 */
#include "bus/function.h"
#include "radio.h"

#define MAX_BSS_COLOR	63
#define MAX_AIFSN	15

static bool band_valid(const struct band *band)
{
	if (band->width > TUTTI_FW_WIDTH_160 || band->primary_mhz < 2400 ||
	    !band_covers(band, band->primary_mhz))
		return false;
	return (band->primary_mhz - (band->center_mhz - band_mhz(band) / 2)) % 20 == 10;
}

static bool set_radio(struct radio *radio, const struct tutti_fw_cmd_radio *cmd)
{
	struct node *node = &radio->node;
	struct band band = {
		le16_to_cpu(cmd->primary_mhz), le16_to_cpu(cmd->center_mhz), cmd->width,
	};

	if (!cmd->enabled) {
		radio_tune(radio, false, &node->band);
		return true;
	}
	if (!band_valid(&band) || !cmd->antennas || cmd->antennas > node->site.antennas ||
	    cmd->power_dbm > AIR_FULL_POWER_DBM)
		return false;

	node->power_dbm = cmd->power_dbm;
	radio->filter = le32_to_cpu(cmd->filter);
	if (!node->enabled || node->antennas != cmd->antennas ||
	    memcmp(&band, &node->band, sizeof(band))) {
		node->antennas = cmd->antennas;
		radio_tune(radio, true, &band);
	}
	return true;
}

static bool set_vif(struct radio *radio, const struct tutti_fw_cmd_vif *cmd)
{
	struct vif *vif;

	if (cmd->vif >= TUTTI_FW_MAX_VIFS || cmd->type > TUTTI_FW_VIF_STATION ||
	    cmd->bss_color > (radio_has_he(radio) ? MAX_BSS_COLOR : 0))
		return false;

	vif = &radio->vifs[cmd->vif];
	vif->power_save &= vif->aid && addr_equal(vif->bssid, cmd->bssid);
	vif->type = cmd->type;
	vif->bss_color = cmd->bss_color;
	vif->aid = le16_to_cpu(cmd->aid);
	vif->beacon_interval_tu = le16_to_cpu(cmd->beacon_interval_tu);
	vif->basic_rates = le16_to_cpu(cmd->basic_rates);
	memcpy(vif->addr, cmd->addr, ADDR_LEN);
	memcpy(vif->bssid, cmd->bssid, ADDR_LEN);
	radio_schedule_tbtt(radio);
	return true;
}

static bool contention_valid(const struct contention *contention)
{
	return contention->aifsn <= MAX_AIFSN && contention->cw_min <= contention->cw_max;
}

static bool set_edca(struct radio *radio, const struct tutti_fw_cmd_edca *cmd)
{
	struct contention normal = {
		cmd->aifsn, le16_to_cpu(cmd->cw_min), le16_to_cpu(cmd->cw_max),
	};
	struct contention mu = {
		cmd->mu_aifsn, le16_to_cpu(cmd->mu_cw_min), le16_to_cpu(cmd->mu_cw_max),
	};
	struct queue *queue;

	if (cmd->queue > TUTTI_FW_QUEUE_BK || !normal.aifsn || !contention_valid(&normal) ||
	    (cmd->mu_timer_tu && (!radio_has_he(radio) || !contention_valid(&mu))))
		return false;

	queue = &radio->edca.queues[cmd->queue];
	edca_pause(radio);
	queue->normal = normal;
	queue->mu = mu;
	queue->mu_timer_tu = le16_to_cpu(cmd->mu_timer_tu);
	if (!queue->mu_timer_tu)
		queue->mu_until = 0;
	edca_resume(radio);
	return true;
}

static bool set_peer(struct radio *radio, const struct tutti_fw_cmd_peer *cmd)
{
	struct peer *peer;

	if (cmd->peer >= TUTTI_FW_MAX_PEERS || cmd->vif >= TUTTI_FW_MAX_VIFS)
		return false;

	peer = &radio->peers[cmd->peer];
	radio_forget_peer(peer);
	peer->present = cmd->present;
	peer->vif = cmd->vif;
	memcpy(peer->addr, cmd->addr, ADDR_LEN);
	return true;
}

static struct peer *present_peer(struct radio *radio, u8 index)
{
	if (index >= TUTTI_FW_MAX_PEERS || !radio->peers[index].present)
		return NULL;
	return &radio->peers[index];
}

static bool set_key(struct radio *radio, const struct tutti_fw_cmd_key *cmd)
{
	struct peer *peer = present_peer(radio, cmd->peer);

	if (!peer || cmd->cipher > TUTTI_FW_CIPHER_GCMP_256 || (cmd->cipher && !cmd->serial))
		return false;

	cipher_clear(&peer->cipher);
	peer->key_serial = cmd->cipher ? le16_to_cpu(cmd->serial) : 0;
	if (cmd->cipher)
		cipher_set(&peer->cipher, cmd->cipher, cmd->key);
	return true;
}

static bool set_ba(struct radio *radio, const struct tutti_fw_cmd_ba *cmd)
{
	struct peer *peer = present_peer(radio, cmd->peer);
	unsigned int size = le16_to_cpu(cmd->size);

	if (!peer || cmd->tid >= TIDS ||
	    size > (radio_has_he(radio) ? TUTTI_FW_HE_BA_WINDOW : BA_WINDOW))
		return false;

	peer->scoreboards[cmd->tid] = (struct scoreboard) {
		.bits = size > BA_WINDOW ? TUTTI_FW_HE_BA_WINDOW : ALIGN(size, BA_WINDOW),
		.start = le16_to_cpu(cmd->ssn) & SEQ_MASK,
	};
	return true;
}

static bool set_feedback(struct radio *radio, const struct tutti_fw_cmd_feedback *cmd)
{
	unsigned int len = le16_to_cpu(cmd->max_mpdu_len);

	if ((len && len != 3895 && len != 7991 && len != TUTTI_FW_MAX_MPDU_LEN) ||
	    cmd->tone_grouping > 4 || cmd->tone_grouping == 3 || cmd->codebook > 2)
		return false;

	radio->feedback = *cmd;
	return true;
}

static bool set_receiver(struct radio *radio, const struct tutti_fw_cmd_receiver *cmd)
{
	if (cmd->receiver > TUTTI_FW_RECEIVER_SIC || cmd->report_sinr > 1)
		return false;

	radio->node.receiver = cmd->receiver;
	radio->report_sinr = cmd->report_sinr;
	return true;
}

static bool set_wide_groups(struct radio *radio, const struct tutti_fw_cmd_wide_groups *cmd)
{
	for (unsigned int id = 0; id < ARRAY_SIZE(cmd->groups); id++)
		if ((cmd->groups[id] & TUTTI_FW_WIDE_MEMBER) &&
		    (id == GROUP_TO_AP || id == GROUP_FROM_AP ||
		     FIELD_GET(TUTTI_FW_WIDE_CODE, cmd->groups[id]) >= STREAM_CODES))
			return false;

	memcpy(radio->node.wide_groups, cmd->groups, sizeof(cmd->groups));
	return true;
}

static bool set_triggered(struct radio *radio, const struct tutti_fw_cmd_triggered *cmd)
{
	if (cmd->enabled > 1 || cmd->extended > 1)
		return false;

	radio->triggered = *cmd;
	return true;
}

static void get_info(const struct radio *radio, struct tutti_fw_info *info)
{
	memcpy(info->addr, radio->node.addr, ADDR_LEN);
	info->antennas = radio->node.site.antennas;
	info->max_power_dbm = AIR_FULL_POWER_DBM;
	info->missing_caps = cpu_to_le32(radio->missing_caps);
}

static void get_clocks(struct radio *radio, struct tutti_fw_clocks *clocks)
{
	const struct survey *survey = &radio->survey;

	radio_update_survey(radio);
	clocks->tsf_us = cpu_to_le64(radio_tsf_us(radio, clock_now()));
	clocks->on_us = cpu_to_le64(survey->on_ns / NSEC_PER_USEC);
	clocks->busy_us = cpu_to_le64(survey->busy_ns / NSEC_PER_USEC);
	clocks->tx_us = cpu_to_le64(survey->tx_ns / NSEC_PER_USEC);
	clocks->rx_us = cpu_to_le64(survey->rx_ns / NSEC_PER_USEC);
	clocks->noise_dbm = AIR_NOISE_DBM;
}

void radio_command(struct radio *radio, const struct tutti_fw_cmd *cmd)
{
	struct tutti_fw_event done = {
		.id = TUTTI_FW_EVENT_CMD_DONE,
		.radio = radio->index,
		.token = cmd->token,
	};
	bool valid = true;

	switch (cmd->id) {
	case TUTTI_FW_CMD_INFO:
		get_info(radio, &done.info);
		break;
	case TUTTI_FW_CMD_RADIO:
		valid = set_radio(radio, &cmd->tune);
		break;
	case TUTTI_FW_CMD_VIF:
		valid = set_vif(radio, &cmd->vif);
		break;
	case TUTTI_FW_CMD_EDCA:
		valid = set_edca(radio, &cmd->edca);
		break;
	case TUTTI_FW_CMD_PEER:
		valid = set_peer(radio, &cmd->peer);
		break;
	case TUTTI_FW_CMD_KEY:
		valid = set_key(radio, &cmd->key);
		break;
	case TUTTI_FW_CMD_BA:
		valid = set_ba(radio, &cmd->ba);
		break;
	case TUTTI_FW_CMD_GROUPS:
		radio->groups = cmd->groups;
		break;
	case TUTTI_FW_CMD_WIDE_GROUPS:
		valid = set_wide_groups(radio, &cmd->wide_groups);
		break;
	case TUTTI_FW_CMD_CIRCUITS:
		valid = listen_set(radio, &cmd->circuits);
		break;
	case TUTTI_FW_CMD_CLOCKS:
		get_clocks(radio, &done.clocks);
		break;
	case TUTTI_FW_CMD_RECEIVER:
		valid = set_receiver(radio, &cmd->receiver);
		break;
	case TUTTI_FW_CMD_FEEDBACK:
		valid = set_feedback(radio, &cmd->feedback);
		break;
	case TUTTI_FW_CMD_TRIGGERED:
		if (radio_has_he(radio)) {
			valid = set_triggered(radio, &cmd->triggered);
			break;
		}
		fallthrough;
	default:
		done.status = TUTTI_FW_STATUS_UNSUPPORTED;
	}

	if (!valid)
		done.status = TUTTI_FW_STATUS_INVALID;
	function_event(radio->function, &done);
}
