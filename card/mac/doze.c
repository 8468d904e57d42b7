// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * When a dozing station's receiver is on.
 */
#include "radio.h"

#define SERVICE_PERIOD_NS	US(20000)
#define BEACON_ELEMENTS		(FRAME_BODY + 12)
#define ELEMENT_TIM		5
#define QOS_EOSP		BIT(4)

bool doze_hears(const struct radio *radio, const struct burst *burst)
{
	const struct ppdu *ppdu = burst->ppdu;

	if (!(radio->filter & TUTTI_FW_FILTER_DOZE) || radio_monitors(radio))
		return true;
	if (ppdu->slot)
		return false;
	return burst->start < radio->awake_until || radio->awake_for_multicast ||
	       (!ppdu_is_ndp(ppdu) && ppdu->users[0].mpdus[0].data[0] == FRAME_BEACON);
}

static void stay_awake(struct radio *radio)
{
	radio->awake_until = clock_now() + SERVICE_PERIOD_NS;
}

/* A PPDU of the host's frames has ended. The card's own answers change nothing. */
void doze_sent(struct radio *radio, const struct ppdu *ppdu)
{
	const struct ppdu_user *user = ppdu->users;
	const u8 *frame = user->n_mpdus ? user->mpdus[user->n_mpdus - 1].data : NULL;
	struct vif *vif;

	stay_awake(radio);
	if (!frame || frame_type(frame) == FRAME_TYPE_CONTROL)
		return;
	vif = radio_find_bss(radio, frame + FRAME_RA);
	if (vif)
		vif->power_save = frame[1] & FRAME_POWER_SAVE;
}

static bool announces_multicast(const struct mpdu *beacon)
{
	for (u32 at = BEACON_ELEMENTS; at + 5 <= beacon->len; at += 2 + beacon->data[at + 1])
		if (beacon->data[at] == ELEMENT_TIM)
			return !beacon->data[at + 2] && (beacon->data[at + 4] & 1);
	return false;
}

/* A frame from the station's own BSS. */
void doze_received(struct radio *radio, const struct mpdu *mpdu)
{
	const u8 *frame = mpdu->data;

	if (frame[0] == FRAME_BEACON)
		radio->awake_for_multicast = announces_multicast(mpdu);
	else if (frame_is_group(frame) && frame_type(frame) == FRAME_TYPE_DATA)
		radio->awake_for_multicast &= !!(frame[1] & FRAME_MORE_DATA);
	else if (frame_is_qos(frame) && (frame[frame_qos_offset(frame)] & QOS_EOSP))
		radio->awake_until = 0;
	else if (!frame_is_group(frame))
		stay_awake(radio);
}
