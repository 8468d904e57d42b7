// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Put a PPDU together: users, A-MPDU framing, symbols.
 */
#include "clock.h"
#include "frame.h"
#include "ppdu.h"

#define DSSS_PREAMBLE_US	192

struct ppdu_user *ppdu_add_user(struct ppdu *ppdu, const struct mode *mode, unsigned int max_mpdus)
{
	struct ppdu_user *user = &ppdu->users[ppdu->n_users++];

	*user = (struct ppdu_user) {
		.mode = *mode,
		.first_stream = ppdu->streams,
		.peer = TUTTI_FW_NO_PEER,
		.mpdus = zalloc(max_mpdus * sizeof(*user->mpdus)),
		.sinr_db = NAN,
	};
	ppdu->streams += mode->nss;
	return user;
}

/* Make room for a frame of len octets, after that many empty delimiters. */
struct mpdu *ppdu_add_mpdu(struct ppdu_user *user, u32 len, unsigned int pad_delimiters)
{
	struct mpdu *mpdu = &user->mpdus[user->n_mpdus++];

	if (user->aggregate || user->mode.format == TUTTI_FW_FORMAT_VHT)
		user->length = ALIGN(user->length, 4) + (pad_delimiters + 1) * DELIMITER_LEN;
	user->length += len + FCS_LEN;

	mpdu->data = zalloc(len);
	mpdu->len = len;
	mpdu->end = user->length;
	return mpdu;
}

/* The user whose streams begin there, or NULL. */
struct ppdu_user *ppdu_user_on_stream(struct ppdu *ppdu, unsigned int stream)
{
	for (unsigned int u = 0; u < ppdu->n_users; u++)
		if (ppdu->users[u].first_stream == stream)
			return &ppdu->users[u];
	return NULL;
}

void ppdu_count_symbols(struct ppdu *ppdu)
{
	const struct ppdu_user *user, *end = ppdu->users + ppdu->n_users;

	ppdu->n_sym = 0;
	ppdu->ldpc_extra = false;
	if (ppdu_is_ndp(ppdu))
		return;

	for (user = ppdu->users; user < end; user++)
		ppdu->n_sym = max(ppdu->n_sym, mode_symbols(&user->mode, user->length));
	for (user = ppdu->users; user < end; user++)
		ppdu->ldpc_extra |= mode_ldpc_extra(&user->mode, user->length, ppdu->n_sym);
	ppdu->n_sym += ppdu->ldpc_extra;
}

void ppdu_release(struct ppdu *ppdu)
{
	for (unsigned int u = 0; u < ppdu->n_users; u++) {
		for (unsigned int i = 0; i < ppdu->users[u].n_mpdus; i++)
			free(ppdu->users[u].mpdus[i].data);
		free(ppdu->users[u].mpdus);
	}
	free(ppdu->q);
	free(ppdu->q_pilots);
	memset(ppdu, 0, sizeof(*ppdu));
}

static unsigned int symbol_ns(const struct ppdu *ppdu)
{
	return ppdu_mode(ppdu)->sgi ? 3600 : 4000;
}

unsigned int ppdu_preamble_us(const struct ppdu *ppdu)
{
	if (mode_is_dsss(ppdu_mode(ppdu)))
		return DSSS_PREAMBLE_US;
	return mode_preamble_us(ppdu_mode(ppdu)->format, ppdu_trained(ppdu));
}

unsigned int ppdu_duration_us(const struct ppdu *ppdu)
{
	if (mode_is_dsss(ppdu_mode(ppdu)))
		return DSSS_PREAMBLE_US + ppdu->n_sym;
	return ppdu_preamble_us(ppdu) + 4 * DIV_ROUND_UP(ppdu->n_sym * symbol_ns(ppdu), 4000);
}

/* When an octet of a user's PSDU is on the air, from the PPDU's start. */
u64 ppdu_octet_ns(const struct ppdu *ppdu, const struct ppdu_user *user, u32 offset)
{
	u64 bits = SERVICE_BITS + 8 * offset;

	if (mode_is_dsss(&user->mode))
		return US(DSSS_PREAMBLE_US + mode_symbols(&user->mode, offset));
	return US(ppdu_preamble_us(ppdu)) + bits * symbol_ns(ppdu) / mode_data_bits(&user->mode);
}
