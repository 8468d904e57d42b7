// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Write an exchange's descriptors. A step that fails marks the slot, and the
 * others carry on, so that callers have one place to look: the completion.
 */
#include "trace.h"
#include "tutti.h"

/* Each PPDU has this much room for a control frame of the driver's own. */
#define CONTROL_FRAME_ROOM	TUTTI_TRIGGER_MAX_LEN

static struct device *dev_of(const struct tutti_radio *radio)
{
	return tutti_bus_dev(&radio->card->bus);
}

static size_t control_frame_offset(const struct tutti_slot *slot, unsigned int ppdu)
{
	return struct_size(slot->desc, bufs, slot->max_bufs) + ppdu * CONTROL_FRAME_ROOM;
}

int tutti_slot_alloc(struct tutti_radio *radio, struct tutti_slot *slot, unsigned int max_bufs)
{
	slot->max_bufs = max_bufs;
	slot->desc = dma_alloc_coherent(dev_of(radio),
					control_frame_offset(slot, TUTTI_FW_MAX_PPDUS), &slot->dma,
					GFP_KERNEL);
	slot->mappings = kvcalloc(max_bufs, sizeof(*slot->mappings), GFP_KERNEL);
	return slot->desc && slot->mappings ? 0 : -ENOMEM;
}

/* The card must be stopped. */
void tutti_slot_free(struct tutti_radio *radio, struct tutti_slot *slot)
{
	tutti_slot_unmap(radio, slot);
	while (slot->n_users)
		tutti_tx_discard(radio, &slot->users[--slot->n_users].frames);

	kvfree(slot->mappings);
	if (slot->desc)
		dma_free_coherent(dev_of(radio), control_frame_offset(slot, TUTTI_FW_MAX_PPDUS),
				  slot->desc, slot->dma);
}

void tutti_slot_begin(struct tutti_slot *slot, enum tutti_fw_queue queue)
{
	slot->busy = true;
	slot->begun = jiffies;
	slot->failed = false;
	slot->queue = queue;
	slot->urgent = false;
	slot->purpose = TUTTI_FOR_DATA;
	slot->steered = false;
	slot->ofdma = false;
	slot->same_beam = false;
	slot->wide = false;
	slot->service_format = TUTTI_SERVICE_STANDARD;
	slot->protected = false;
	slot->n_ppdus = 0;
	slot->n_bufs = 0;
	slot->n_users = 0;
}

struct tutti_user *tutti_slot_add_user(struct tutti_slot *slot, struct tutti_sta *sta)
{
	struct tutti_user *user = &slot->users[slot->n_users++];

	*user = (struct tutti_user) { .sta = sta };
	__skb_queue_head_init(&user->frames);
	return user;
}

/* A PPDU that has only its cyclic shifts. */
struct tutti_fw_ppdu *tutti_slot_add_blank(struct tutti_radio *radio, struct tutti_slot *slot,
					   unsigned int streams)
{
	struct tutti_fw_ppdu *desc = &slot->desc->ppdus[slot->n_ppdus++];
	unsigned int i;

	memset(desc, 0, sizeof(*desc));
	desc->flags = cpu_to_le16(TUTTI_FW_PPDU_BEAM_CHANGE);
	for (i = 0; i < radio->antennas; i++)
		desc->csd_antenna_ns[i] = cpu_to_le16(tutti_csd_antenna_ns(radio->antennas, i));
	for (i = 0; i < streams && i < TUTTI_MAX_STREAMS; i++)
		desc->csd_stream_ns[i] = cpu_to_le16(tutti_csd_stream_ns(i));
	return desc;
}

static void write_extensions(const struct tutti_txvector *txv, const struct tutti_sig *sig,
			     struct tutti_fw_ppdu *desc)
{
	const struct tutti_rate *rate = &txv->users[0].rate;
	unsigned int i;

	desc->service_format = txv->service_format;
	if (!rate->layout)
		return;
	desc->layout = rate->layout;
	desc->sig_x = cpu_to_le64(sig->sig_x);
	desc->code_rate = rate->twelfths;
	for (i = 0; i < TUTTI_SUBBANDS; i++)
		desc->loading[i] = cpu_to_le16(rate->loading[i]);
}

/* The caller adds the response, if there is one, and the users' frames. */
struct tutti_fw_ppdu *tutti_slot_add_ppdu(struct tutti_radio *radio, struct tutti_slot *slot,
					  const struct tutti_txvector *txv,
					  enum tutti_fw_steering steering)
{
	struct tutti_fw_ppdu *desc = tutti_slot_add_blank(radio, slot, tutti_txvector_trained(txv));
	const struct tutti_rate *rate = &txv->users[0].rate;
	unsigned int u, streams = 0;
	struct tutti_sig sig;

	BUILD_BUG_ON(TUTTI_VHT != (int)TUTTI_FW_FORMAT_VHT || TUTTI_HT != (int)TUTTI_FW_FORMAT_HT ||
		     TUTTI_160MHZ != (int)TUTTI_FW_WIDTH_160);

	if (tutti_sig_encode(txv, &sig)) {
		slot->failed = true;
		return desc;
	}

	desc->l_sig = cpu_to_le32(sig.l_sig);
	desc->sig_a = cpu_to_le64(sig.sig_a);
	desc->n_sym = cpu_to_le16(sig.timing.n_sym);
	desc->format = rate->format;
	desc->width = rate->width;
	desc->gi = rate->sgi ? TUTTI_FW_GI_400 : TUTTI_FW_GI_800;
	desc->steering = steering;
	desc->spreading = txv->spreading.generator;
	desc->spreading_order = txv->spreading.order;
	desc->trained_streams = txv->spreading.trained;
	desc->n_users = txv->n_users;
	write_extensions(txv, &sig, desc);

	for (u = 0; u < txv->n_users; streams += txv->users[u++].rate.nss) {
		rate = &txv->users[u].rate;
		desc->users[u] = (struct tutti_fw_user) {
			.sig_b = cpu_to_le32(sig.sig_b[u]),
			.service = cpu_to_le32(sig.service[u]),
			.peer = TUTTI_FW_NO_PEER,
			.nsts = rate->nss,
			.mcs = rate->mcs,
			.coding = rate->ldpc ? TUTTI_FW_CODING_LDPC : TUTTI_FW_CODING_BCC,
			.first_stream = streams,
		};
	}
	if (rate->format == TUTTI_HE)
		tutti_he_describe(radio, txv, &sig, desc);
	trace_tutti_ppdu(radio, txv, &sig);
	return desc;
}

/* The driver does not ask for paged skbs, so each fragment is one buffer. */
static void map_buffer(struct tutti_radio *radio, struct tutti_slot *slot, struct sk_buff *skb,
		       struct tutti_fw_buf buf)
{
	struct tutti_mapping mapping = { .len = skb_headlen(skb) };

	if (slot->n_bufs + TUTTI_FW_MAX_PPDUS - slot->n_ppdus >= slot->max_bufs ||
	    skb_shinfo(skb)->nr_frags || tutti_debug_fail_mapping())
		slot->failed = true;
	if (slot->failed)
		return;

	mapping.addr = dma_map_single(dev_of(radio), skb->data, mapping.len, DMA_TO_DEVICE);
	if (dma_mapping_error(dev_of(radio), mapping.addr)) {
		slot->failed = true;
		return;
	}

	buf.addr = cpu_to_le64(mapping.addr);
	buf.len = cpu_to_le16(mapping.len);
	slot->mappings[slot->n_mappings++] = mapping;
	slot->desc->bufs[slot->n_bufs++] = buf;
}

static void map_frame(struct tutti_radio *radio, struct tutti_slot *slot,
		      const struct tutti_user *user, struct sk_buff *skb)
{
	__le16 fc = tutti_hdr(skb)->frame_control;
	struct tutti_fw_buf buf = {
		.pad_delimiters = tutti_agg_pad_delimiters(user, skb),
		.key_serial = cpu_to_le16(tutti_frame(skb)->key_serial),
		.mic_len = tutti_frame(skb)->mic_len,
	};
	struct sk_buff *fragment;

	if (ieee80211_is_beacon(fc) || ieee80211_is_probe_resp(fc))
		buf.flags |= TUTTI_FW_BUF_TIMESTAMP;
	if (skb_has_frag_list(skb))
		buf.flags |= TUTTI_FW_BUF_MORE;
	map_buffer(radio, slot, skb, buf);

	skb_walk_frags(skb, fragment)
		map_buffer(radio, slot, fragment, (struct tutti_fw_buf) {
			.flags = fragment->next ? TUTTI_FW_BUF_MORE : 0,
		});
}

/* From here until the completion, the frames are the card's. */
void tutti_slot_add_frames(struct tutti_radio *radio, struct tutti_slot *slot,
			   struct tutti_fw_user *desc, struct tutti_user *user)
{
	unsigned int first = slot->n_bufs;
	struct sk_buff *skb;

	skb_queue_walk(&user->frames, skb)
		map_frame(radio, slot, user, skb);

	desc->first_buf = cpu_to_le16(first);
	desc->n_bufs = cpu_to_le16(slot->n_bufs - first);
	desc->peer = user->sta ? user->sta->peer : TUTTI_FW_NO_PEER;
	desc->gain_qdb = user->gain_qdb;
	desc->leak = cpu_to_le16(user->leak);
	desc->flags = user->aggregate ? TUTTI_FW_USER_AMPDU : 0;
}

/* A frame of a circuit, which nobody acknowledges. The slot's one user keeps it. */
void tutti_slot_add_piece(struct tutti_radio *radio, struct tutti_slot *slot, struct sk_buff *skb,
			  u8 flags)
{
	const struct tutti_frame *frame = tutti_frame(skb);

	IEEE80211_SKB_CB(skb)->flags |= IEEE80211_TX_CTL_NO_ACK;
	__skb_queue_tail(&slot->users[0].frames, skb);
	map_buffer(radio, slot, skb, (struct tutti_fw_buf) {
		.flags = flags,
		.key_serial = cpu_to_le16(frame->key_serial),
		.mic_len = frame->mic_len,
		.peer = flags & TUTTI_FW_BUF_HEADLESS ? frame->peer : 0,
	});
}

/* From coherent memory. The caller knows that the slot has room. */
void tutti_slot_add_octets(struct tutti_slot *slot, dma_addr_t addr, size_t len)
{
	slot->desc->bufs[slot->n_bufs++] = (struct tutti_fw_buf) {
		.addr = cpu_to_le64(addr),
		.len = cpu_to_le16(len),
	};
}

/* A legacy PPDU of one short frame, duplicated over the width. */
struct tutti_fw_ppdu *tutti_slot_add_control(struct tutti_radio *radio, struct tutti_slot *slot,
					     const void *frame, size_t len,
					     const struct tutti_rate *rate, enum tutti_width width)
{
	struct tutti_txvector txv = {
		.n_users = 1,
		.users[0] = { .rate = *rate, .length = len + FCS_LEN },
	};
	size_t offset = control_frame_offset(slot, slot->n_ppdus);
	struct tutti_fw_ppdu *desc = tutti_slot_add_ppdu(radio, slot, &txv, TUTTI_FW_STEER_EXPAND);

	if (WARN_ON_ONCE(len > CONTROL_FRAME_ROOM)) {
		slot->failed = true;
		return desc;
	}

	memcpy((u8 *)slot->desc + offset, frame, len);
	desc->width = tutti_rate_is_dsss(rate) ? TUTTI_20MHZ : width;
	desc->users[0].first_buf = cpu_to_le16(slot->n_bufs);
	desc->users[0].n_bufs = cpu_to_le16(1);
	tutti_slot_add_octets(slot, slot->dma + offset, len);
	return desc;
}

void tutti_slot_submit(struct tutti_radio *radio, struct tutti_slot *slot)
{
	struct tutti_fw_tx entry = {
		.addr = cpu_to_le64(slot->dma),
		.token = cpu_to_le16(slot - radio->tx.slots),
		.radio = radio->index,
		.queue = slot->urgent ? TUTTI_FW_QUEUE_VO : slot->queue,
		.n_ppdus = slot->n_ppdus,
		.flags = tutti_is_last_try(radio, slot) ? TUTTI_FW_TX_LAST_TRY : 0,
		.n_bufs = cpu_to_le16(slot->n_bufs),
	};

	if (!slot->failed)
		tutti_bus_submit(&radio->card->bus, &entry);
}

void tutti_slot_unmap(struct tutti_radio *radio, struct tutti_slot *slot)
{
	while (slot->n_mappings) {
		const struct tutti_mapping *mapping = &slot->mappings[--slot->n_mappings];

		dma_unmap_single(dev_of(radio), mapping->addr, mapping->len, DMA_TO_DEVICE);
	}
}
