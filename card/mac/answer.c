// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A station's answer to a Trigger frame: what goes in it, with which shifts and at what power.
 */
#include "arrival.h"
#include "blockack.h"
#include "trigger.h"

#define MIN_POWER_DBM		(-10)

/* UL HE-SIG-A2 Reserved is all ones in the standard. These are read from its complement. */
#define EXTENSION_ONE_BEAM	BIT(8)
#define EXTENSION_NARROW_SHIFTS	BIT(7)
#define EXTENSION_TABLE		GENMASK(6, 5)

static struct vif *asked_vif(struct radio *radio, const struct mpdu *mpdu,
			     struct trigger *trigger)
{
	struct vif *vif;

	if (!radio->triggered.enabled)
		return NULL;
	vif = radio_find_bss(radio, mpdu->data + FRAME_TA);
	return vif && trigger_find(mpdu, vif->aid, trigger) ? vif : NULL;
}

bool answer_is_asked(struct radio *radio, const struct mpdu *mpdu)
{
	struct trigger trigger;

	return asked_vif(radio, mpdu, &trigger);
}

static unsigned int extensions(const struct radio *radio, const struct tb_order *asked)
{
	return radio->triggered.extended ? ~asked->sig_a2_reserved : 0;
}

static bool can_answer(const struct radio *radio, const struct trigger *trigger)
{
	const struct tb_order *asked = &trigger->order;

	/* The Trigger frame's own PPDU is still counted as heard. */
	if (trigger->cs_required && (!nav_allows_answer(radio) || radio->node.heard > 1))
		return false;
	return asked->width <= radio->node.band.width && asked->nss <= radio->node.antennas &&
	       FIELD_GET(EXTENSION_TABLE, extensions(radio, asked)) < TUTTI_FW_TRIGGER_TABLES;
}

static void set_shifts(const struct radio *radio, struct ppdu *ppdu, unsigned int extensions)
{
	const struct tutti_fw_cmd_triggered *told = &radio->triggered;
	const struct mode *mode = ppdu_mode(ppdu);
	bool narrow = (extensions & EXTENSION_NARROW_SHIFTS) && ru_size(mode->ru) < RU_242;
	unsigned int table = FIELD_GET(EXTENSION_TABLE, extensions);
	bool expand = mode->nss < ppdu->antennas;

	ppdu->steering = expand ? TUTTI_FW_STEER_EXPAND : TUTTI_FW_STEER_DIRECT;
	ppdu->he.one_beam = extensions & EXTENSION_ONE_BEAM;
	read_shifts(ppdu->csd_antenna_ns, told->csd_antenna_ns);
	read_shifts(ppdu->csd_stream_ns, told->csd_stream_ns[table]);
	if (narrow)
		read_shifts(ppdu->csd_mapping_ns, told->csd_narrow_ns);
	else if (expand)
		read_shifts(ppdu->csd_mapping_ns, told->csd_antenna_ns);
}

/* The path loses as much on the way back. */
static int power_dbm(const struct arrival *arrival, const struct trigger *trigger)
{
	unsigned int channels = 1 << min(arrival->rx.mode.width, arrival->radio->node.band.width);
	double rssi_dbm = AIR_NOISE_DBM + arrival->rx.snr_db - to_db(channels);
	int most = arrival->radio->node.power_dbm;

	if (trigger->target_dbm == TRIGGER_FULL_POWER)
		return most;
	return clamp(lround(trigger->target_dbm + trigger->ap_power_dbm - rssi_dbm), MIN_POWER_DBM,
		     most);
}

/* The host reorders, and must learn that the AP has given up on a frame. */
static void pass_on_request(struct arrival *arrival, const struct vif *vif, const u8 *bar)
{
	u8 frame[CONTROL_BODY + BAR_BODY_LEN] = { FRAME_BAR };

	memcpy(frame + FRAME_RA, vif->addr, ADDR_LEN);
	memcpy(frame + FRAME_TA, vif->bssid, ADDR_LEN);
	memcpy(frame + CONTROL_BODY, bar, BAR_BODY_LEN);
	arrival_deliver(arrival, &(struct mpdu) { .data = frame, .len = sizeof(frame) }, NULL);
}

static void add_block_ack(struct arrival *arrival, const struct vif *vif, const u8 *bar)
{
	struct radio *radio = arrival->radio;
	struct scoreboard *board = scoreboard_of(radio_find_peer(radio, vif, vif->bssid),
						 bar_tid(bar));
	u8 body[BA_MAX_PART_LEN];
	size_t len;

	if (!board)
		return;
	if (scoreboard_misses_before(board, bar_ssn(bar)))
		pass_on_request(arrival, vif, bar);
	scoreboard_move(board, bar_ssn(bar));
	len = blockack_write(board, bar_tid(bar), body);
	if (reply_has_room(radio, CONTROL_BODY + len, 0))
		reply_add_control(radio->reply.users, FRAME_BA, vif->bssid, vif->addr, body, len);
}

/* False if there is nothing to send, or nothing fits. */
static bool fill(struct arrival *arrival, struct vif *vif, const struct trigger *trigger)
{
	struct radio *radio = arrival->radio;
	struct ppdu_user *user = radio->reply.users;

	if (trigger->type == TRIGGER_MU_BAR) {
		add_block_ack(arrival, vif, trigger->bar);
		return user->n_mpdus;
	}
	if (trigger->type == TRIGGER_BFRP)
		beamformee_add_segments(radio, vif, trigger->segments);
	else if (trigger->type == TRIGGER_BASIC)
		offer_add_data(radio, vif, trigger->preferred_queue);
	if (!user->n_mpdus)
		offer_add_status(radio, vif);
	user->aggregate |= user->n_mpdus > 1;
	return user->n_mpdus;
}

/* Before the frame has set the NAV. */
void answer_trigger(struct arrival *arrival, const struct mpdu *mpdu)
{
	struct radio *radio = arrival->radio;
	struct trigger trigger;
	struct vif *vif = asked_vif(radio, mpdu, &trigger);
	struct tb_order *asked = &trigger.order;
	struct ppdu *ppdu = vif && can_answer(radio, &trigger) ? reply_claim(radio) : NULL;

	if (!ppdu)
		return;
	offer_end(radio, TUTTI_FW_STATUS_OK);
	asked->ru = radio_turn_ru(radio, asked->width, asked->ru);
	asked->bss_color = vif->bss_color;
	if (!he_begin_tb(ppdu, asked, TUTTI_FW_MAX_MPDUS) || !fill(arrival, vif, &trigger)) {
		reply_cancel(radio);
		return;
	}

	he_write_tb(ppdu, asked, reply_reserve(radio, reserved_by(mpdu->data)));
	set_shifts(radio, ppdu, extensions(radio, asked));
	reply_schedule(radio, power_dbm(arrival, &trigger), arrival->rx.carrier_ppm);
}
