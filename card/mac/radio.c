// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A radio's life, its tables and its clocks.
 */
#include "bus/function.h"
#include "radio.h"

static struct radio *radio_of(struct node *node)
{
	return container_of(node, struct radio, node);
}

void radio_update_survey(struct radio *radio)
{
	struct survey *survey = &radio->survey;
	u64 elapsed = clock_now() - survey->updated;

	survey->on_ns += survey->was_on * elapsed;
	survey->busy_ns += survey->was_busy * elapsed;
	survey->updated = clock_now();
	survey->was_on = radio->node.enabled;
	survey->was_busy = radio->node.heard;
}

static void on_busy(struct node *node)
{
	radio_update_survey(radio_of(node));
	timer_cancel(&radio_of(node)->nav.rts_timer);
	edca_pause(radio_of(node));
}

static void on_receive(struct node *node, const struct burst *burst)
{
	radio_receive(radio_of(node), burst);
}

static void on_sent(struct node *node)
{
	struct radio *radio = radio_of(node);

	radio->survey.tx_ns += node->burst.end - node->burst.start;
	if (radio->reply.n_users) {
		offer_sent(radio);
		reply_cancel(radio);
	}
	if (radio->initiator.exchange)
		initiator_sent(radio);
}

static void on_idle(struct node *node)
{
	radio_update_survey(radio_of(node));
	edca_resume(radio_of(node));
}

static const struct node_ops node_ops = {
	.busy = on_busy,
	.receive = on_receive,
	.sent = on_sent,
	.idle = on_idle,
};

void radio_schedule_tbtt(struct radio *radio)
{
	u64 interval_us = 0, earliest_us, tbtt_us;

	for (int i = 0; i < TUTTI_FW_MAX_VIFS && !interval_us; i++)
		if (radio->vifs[i].type == TUTTI_FW_VIF_AP)
			interval_us = radio->vifs[i].beacon_interval_tu * TU_US;

	timer_cancel(&radio->tbtt_timer);
	if (!interval_us || !radio->node.enabled)
		return;
	earliest_us = radio_tsf_us(radio, clock_now()) + TUTTI_FW_TBTT_LEAD_US;
	tbtt_us = (earliest_us / interval_us + 1) * interval_us;
	timer_arm(&radio->tbtt_timer, US(tbtt_us - radio->tsf_offset_us - TUTTI_FW_TBTT_LEAD_US));
}

static void announce_tbtt(struct timer *timer)
{
	struct radio *radio = container_of(timer, struct radio, tbtt_timer);
	struct tutti_fw_event event = { .id = TUTTI_FW_EVENT_TBTT, .radio = radio->index };

	radio->edca.beacons_from = clock_now() + US(TUTTI_FW_TBTT_LEAD_US);
	radio_schedule_tbtt(radio);
	function_event(radio->function, &event);
}

/* Whatever is on the air from this radio is cut short. */
void radio_tune(struct radio *radio, bool enabled, const struct band *band)
{
	bool moved = band->primary_mhz != radio->node.band.primary_mhz;

	air_abort(&radio->node);
	reply_cancel(radio);
	initiator_abort(radio);
	offer_end(radio, TUTTI_FW_STATUS_FLUSHED);
	edca_pause(radio);
	timer_cancel(&radio->edca.timer);
	if (!enabled)
		edca_flush(radio);
	if (moved)
		nav_clear(radio);

	air_tune(&radio->node, enabled, band);
	radio_update_survey(radio);
	radio_schedule_tbtt(radio);
	edca_resume(radio);
}

void radio_forget_peer(struct peer *peer)
{
	cipher_clear(&peer->cipher);
	free(peer->report);
	memset(peer, 0, sizeof(*peer));
}

void radio_reset(struct radio *radio)
{
	radio_tune(radio, false, &(struct band) {});
	edca_reset(radio);
	beamformee_reset(radio);
	for (int i = 0; i < TUTTI_FW_MAX_PEERS; i++)
		radio_forget_peer(&radio->peers[i]);
	memset(radio->vifs, 0, sizeof(radio->vifs));
	memset(&radio->groups, 0, sizeof(radio->groups));
	memset(&radio->feedback, 0, sizeof(radio->feedback));
	memset(&radio->triggered, 0, sizeof(radio->triggered));
	radio->node.receiver = TUTTI_FW_RECEIVER_MMSE;
	memset(radio->node.wide_groups, 0, sizeof(radio->node.wide_groups));
	listen_set(radio, &(struct tutti_fw_cmd_circuits) {});
	radio->report_sinr = false;
	radio->filter = 0;
	radio->survey = (struct survey) { .updated = clock_now() };
}

struct radio *radio_new(struct air *air, const struct site *site, const u8 *addr)
{
	struct radio *radio = zalloc(sizeof(*radio));

	radio->node.ops = &node_ops;
	radio->node.site = *site;
	memcpy(radio->node.addr, addr, ADDR_LEN);
	air_add_node(air, &radio->node);

	radio->tbtt_timer.expire = announce_tbtt;
	rng_init(&radio->edca.rng, air->seed, RNG_BACKOFF, radio->node.index);
	edca_reset(radio);
	return radio;
}

struct vif *radio_find_vif(struct radio *radio, const u8 *addr)
{
	for (struct vif *vif = radio->vifs; vif < radio->vifs + TUTTI_FW_MAX_VIFS; vif++)
		if (vif->type && addr_equal(vif->addr, addr))
			return vif;
	return NULL;
}

/* The station interface that belongs to a BSS. */
struct vif *radio_find_bss(struct radio *radio, const u8 *bssid)
{
	for (struct vif *vif = radio->vifs; vif < radio->vifs + TUTTI_FW_MAX_VIFS; vif++)
		if (vif->type == TUTTI_FW_VIF_STATION && addr_equal(vif->bssid, bssid))
			return vif;
	return NULL;
}

struct peer *radio_find_peer(struct radio *radio, const struct vif *vif, const u8 *addr)
{
	for (struct peer *peer = radio->peers; peer < radio->peers + TUTTI_FW_MAX_PEERS; peer++)
		if (peer->present && &radio->vifs[peer->vif] == vif && addr_equal(peer->addr, addr))
			return peer;
	return NULL;
}

/* The peer that a frame with two addresses comes from, if it is for this radio. */
struct peer *radio_find_sender(struct radio *radio, const u8 *frame)
{
	return radio_find_peer(radio, radio_find_vif(radio, frame + FRAME_RA), frame + FRAME_TA);
}

/* For a buffer that names a key. NULL if the peer has another by now. */
struct cipher *radio_cipher_for(struct radio *radio, unsigned int peer,
				const struct tutti_fw_buf *buf)
{
	if (peer >= TUTTI_FW_MAX_PEERS ||
	    radio->peers[peer].key_serial != le16_to_cpu(buf->key_serial) ||
	    radio->peers[peer].cipher.mic_len != buf->mic_len)
		return NULL;
	return &radio->peers[peer].cipher;
}

/* B0 means the secondary 80 MHz in frames and to the host, and the upper one to the PHY. */
u8 radio_turn_ru(const struct radio *radio, unsigned int width, u8 ru)
{
	const struct band *band = &radio->node.band;

	if (width != TUTTI_FW_WIDTH_160 || band->primary_mhz < band->center_mhz ||
	    (ru | RU_UPPER) == ru_whole(width))
		return ru;
	return ru ^ RU_UPPER;
}
