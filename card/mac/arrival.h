/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_MAC_ARRIVAL_H
#define CARD_MAC_ARRIVAL_H

#include "radio.h"

/**
 * struct arrival - one PPDU on its way through the MAC
 * @radio: that receives it
 * @rx: what the PHY makes of it
 * @info: for the host, of the user in hand
 * @to_acknowledge: that user's last frame that asks for an immediate answer
 * @data_from: the peer whose data was among them, or NULL
 * @first_opened: the MPDUs from this one on have been decrypted together
 * @n_opened: how many
 * @opened: the outcomes
 */
struct arrival {
	struct radio *radio;
	struct reception rx;
	struct tutti_fw_rx_info info;
	const u8 *to_acknowledge;
	const struct peer *data_from;
	const struct mpdu *first_opened;
	unsigned int n_opened;
	struct cipher_job opened[CIPHER_BATCH];
};

/* deliver.c */
struct tutti_fw_signal arrival_signal(const struct arrival *arrival);
void arrival_describe(struct arrival *arrival);
bool arrival_deliver(struct arrival *arrival, const struct mpdu *mpdu, struct peer *peer);

/* receive.c */
void arrival_take(struct arrival *arrival, const struct mpdu *mpdu);

/* address.c */
bool address_may_concern(struct radio *radio, const struct ppdu *ppdu);
bool address_has_color(const struct radio *radio, const struct header *header);
int address_position(const struct radio *radio, const struct header *header);

/* quality.c */
bool quality_wanted(const struct radio *radio, const struct header *header);
void quality_report(const struct arrival *arrival);

/* listen.c */
bool listen_to_slot(struct arrival *arrival);

/* collect.c */
bool collect_users(struct arrival *arrival);

/* answer.c */
bool answer_is_asked(struct radio *radio, const struct mpdu *mpdu);
void answer_trigger(struct arrival *arrival, const struct mpdu *mpdu);

#endif
