// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a slot's VHT-SIG-A and SIG-X say.
 */
#include "fields.h"

/* The header has been read as a single user's, but its partial AID and MCS mean other things. */
bool slot_read_sig_a(struct header *header)
{
	struct bits a1 = { header->partial_aid, 0 }, a2 = { header->mode.mcs, 0 };
	struct slot_header *slot = &header->slot;
	struct mode *mode = &header->mode;

	slot->shape.cover = take(&a1, 3);
	take(&a1, 2);		/* which say that it is a slot */
	slot->color = take(&a1, 4);
	slot->shape.hopping = take(&a2, 1);
	slot->echo = take(&a2, 1);

	header->partial_aid = 0;
	mode->mcs = 0;
	mode->slot = true;
	return take_ones(&a2, 2) && slot->shape.cover <= SLOT_MAX_COVER && mode->nss == 1 &&
	       mode->ldpc && header->group_id == GROUP_FROM_AP && !header->ldpc_extra &&
	       !header->beamformed;
}

/* The common circuits lie back to back at the slot's end. */
static bool place_common(struct slot_header *slot)
{
	unsigned int end = slot_units(&slot->shape);

	for (int kind = TUTTI_FW_CIRCUIT_PACKETS; kind >= TUTTI_FW_CIRCUIT_CONTROL; kind--) {
		struct span *span = &slot->common[kind];

		if (span->n_units > end || (span->n_units && span->mcs >= VHT_MCS_COUNT))
			return false;
		end -= span->n_units;
		span->first_unit = end;
	}
	return true;
}

/* The header stays as it was if this fails. */
bool slot_read_sig_x(struct header *header, u64 sig_x)
{
	struct slot_header slot = header->slot;
	struct bits bits = { sig_x, 0 };

	slot.shape.n_tones = tones_data(header->mode.width, 0)->n;
	slot.shape.n_sym = header->n_sym;
	slot.shape.number = take(&bits, 6);
	slot.common[TUTTI_FW_CIRCUIT_CONTROL].n_units = 2 * take(&bits, 6);
	slot.common[TUTTI_FW_CIRCUIT_BROADCAST].n_units = 4 * take(&bits, 7);
	slot.common[TUTTI_FW_CIRCUIT_PACKETS].n_units = take(&bits, 11);
	slot.common[TUTTI_FW_CIRCUIT_PACKETS].mcs = take(&bits, 4);
	if (!take_crc_and_tail(&bits, 8) || !place_common(&slot))
		return false;
	header->slot = slot;
	return true;
}
