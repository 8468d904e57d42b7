// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Whether a PPDU is for this radio, and which part of it.
 */
#include "arrival.h"

static bool frame_may_concern(struct radio *radio, const struct mpdu *mpdu)
{
	if (!frame_is_group(mpdu->data))
		return radio_find_vif(radio, mpdu->data + FRAME_RA);
	if (mpdu->data[0] == FRAME_TRIGGER)
		return answer_is_asked(radio, mpdu);
	return mpdu->data[0] != FRAME_BA || radio->offer.exchange;
}

/* Whether decoding could end in anything but a NAV. This only saves time. */
bool address_may_concern(struct radio *radio, const struct ppdu *ppdu)
{
	if (ppdu_is_tb(ppdu))
		return initiator_expected(radio);
	if (ppdu->slot)
		return radio->listener.asked.enabled;
	if (radio_monitors(radio))
		return true;
	if (ppdu_is_ndp(ppdu))
		return radio->beamformee.vif;

	for (unsigned int u = 0; u < ppdu->n_users; u++)
		if (frame_may_concern(radio, ppdu->users[u].mpdus))
			return true;
	return false;
}

static bool partial_aid_fits(const struct vif *vif, const struct header *header)
{
	unsigned int hash = (vif->bssid[5] ^ vif->bssid[5] >> 4) & 0xf;

	if (vif->type == TUTTI_FW_VIF_AP)
		return header->group_id == GROUP_TO_AP &&
		       (header->partial_aid == partial_bssid(vif->addr) || header->mode.service ||
			header->mode.layout);
	return vif->type == TUTTI_FW_VIF_STATION && header->group_id == GROUP_FROM_AP &&
	       (!header->partial_aid || !vif->aid ||
		header->partial_aid == (vif->aid + (hash << 5)) % 512);
}

/* Colour 0 is nobody's, and so rules nobody out. */
static bool color_fits(const struct vif *vif, const struct header *header)
{
	return vif->type && (!vif->bss_color || !header->he.bss_color ||
			     vif->bss_color == header->he.bss_color);
}

/* Whether the header leaves it open that the PPDU is from a BSS of this radio's. */
bool address_has_color(const struct radio *radio, const struct header *header)
{
	if (!mode_is_he(&header->mode) || radio_monitors(radio))
		return true;
	for (int i = 0; i < TUTTI_FW_MAX_VIFS; i++)
		if (color_fits(&radio->vifs[i], header))
			return true;
	return false;
}

static int he_position(const struct radio *radio, const struct header *header)
{
	bool single = header->mode.format == TUTTI_FW_FORMAT_HE_SU;

	if (single && radio_monitors(radio))
		return 0;
	for (const struct vif *vif = radio->vifs; vif < radio->vifs + TUTTI_FW_MAX_VIFS; vif++) {
		bool ap = vif->type == TUTTI_FW_VIF_AP;

		if (!color_fits(vif, header) || header->he.uplink != ap)
			continue;
		if (single)
			return 0;
		if (header->mode.format == TUTTI_FW_FORMAT_HE_MU && vif->aid)
			return vif->aid;
	}
	return -1;
}

/* What to ask of &reception_ops.data, by the header alone; -1 if nothing. */
int address_position(const struct radio *radio, const struct header *header)
{
	unsigned int group = header->group_id;

	if (mode_is_he(&header->mode))
		return he_position(radio, header);
	if (header->wide)
		return radio->node.wide_groups[group] & TUTTI_FW_WIDE_MEMBER ?
		       (int)(radio->node.wide_groups[group] & TUTTI_FW_WIDE_POSITION) : -1;
	if (header->mu) {
		if (!(radio->groups.membership[group / 8] & BIT(group % 8)))
			return -1;
		return radio->groups.position[group / 4] >> 2 * (group % 4) & 3;
	}
	if (header->mode.format != TUTTI_FW_FORMAT_VHT || radio_monitors(radio))
		return 0;
	for (int i = 0; i < TUTTI_FW_MAX_VIFS; i++)
		if (partial_aid_fits(&radio->vifs[i], header))
			return 0;
	return -1;
}
