// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Put a PPDU together: users, A-MPDU framing, symbols.
 */
#include "clock.h"
#include "frame.h"
#include "ppdu.h"

#define DSSS_PREAMBLE_US	192

/* Before HE, every user has unit 0. */
unsigned int ppdu_ru_streams(const struct ppdu *ppdu, unsigned int ru)
{
	unsigned int streams = 0;

	for (unsigned int u = 0; u < ppdu->n_users; u++)
		if (ppdu->users[u].mode.ru == ru)
			streams += ppdu->users[u].mode.nss;
	return streams;
}

/* An HE PPDU gets the usual training fields for its users so far. */
struct ppdu_user *ppdu_add_user(struct ppdu *ppdu, const struct mode *mode, unsigned int max_mpdus)
{
	struct ppdu_user *user = &ppdu->users[ppdu->n_users];

	*user = (struct ppdu_user) {
		.mode = *mode,
		.first_stream = ppdu_ru_streams(ppdu, mode->ru),
		.peer = TUTTI_FW_NO_PEER,
		.mpdus = zalloc(max_mpdus * sizeof(*user->mpdus)),
		.sinr_db = NAN,
	};
	ppdu->n_users++;
	ppdu->streams = max_t(u8, ppdu->streams, user->first_stream + mode->nss);
	if (mode_is_he(mode)) {
		ppdu->he.ltf_size = mode->gi == TUTTI_FW_GI_3200 ? 4 : 2;
		ppdu->he.n_ltf = mode_training_symbols(ppdu->streams);
	}
	return user;
}

/* Make an empty PPDU a slot without circuits. The shape's tones follow from the width. */
struct slot *ppdu_begin_slot(struct ppdu *ppdu, unsigned int width, bool sgi,
			     struct slot_shape shape, unsigned int max_mpdus)
{
	struct mode mode = {
		.format = TUTTI_FW_FORMAT_VHT, .width = width, .nss = 1, .sgi = sgi, .ldpc = true,
		.slot = true,
	};

	ppdu_add_user(ppdu, &mode, max_mpdus);
	ppdu->n_sym = shape.n_sym;
	ppdu->slot = zalloc(sizeof(*ppdu->slot));
	ppdu->slot->shape = shape;
	ppdu->slot->shape.n_tones = tones_data(width, 0)->n;
	return ppdu->slot;
}

/* What ppdu_add_mpdu() would make of the user's length. */
u32 ppdu_length_with(const struct ppdu_user *user, u32 len, unsigned int pad_delimiters)
{
	u32 start = user->length;

	if (user->aggregate || user->mode.format >= TUTTI_FW_FORMAT_VHT)
		start = ALIGN(start, 4) + (pad_delimiters + 1) * DELIMITER_LEN;
	return start + len + FCS_LEN;
}

/* Make room for a frame of len octets, after that many empty delimiters. */
struct mpdu *ppdu_add_mpdu(struct ppdu_user *user, u32 len, unsigned int pad_delimiters)
{
	struct mpdu *mpdu = &user->mpdus[user->n_mpdus++];

	user->length = ppdu_length_with(user, len, pad_delimiters);
	mpdu->data = zalloc(len);
	mpdu->len = len;
	mpdu->end = user->length;
	return mpdu;
}

/* The user whose streams begin there, or NULL. */
struct ppdu_user *ppdu_user_in_ru(struct ppdu *ppdu, unsigned int ru, unsigned int stream)
{
	for (unsigned int u = 0; u < ppdu->n_users; u++)
		if (ppdu->users[u].mode.ru == ru && ppdu->users[u].first_stream == stream)
			return &ppdu->users[u];
	return NULL;
}

struct ppdu_user *ppdu_user_on_stream(struct ppdu *ppdu, unsigned int stream)
{
	return ppdu_user_in_ru(ppdu, ppdu_mode(ppdu)->ru, stream);
}

/* The length of a trigger-based PPDU, or of a slot, does not follow from its frames. */
void ppdu_count_symbols(struct ppdu *ppdu)
{
	const struct ppdu_user *user, *end = ppdu->users + ppdu->n_users;

	if (ppdu_is_tb(ppdu) || ppdu->slot)
		return;
	ppdu->n_sym = 0;
	ppdu->ldpc_extra = false;
	if (ppdu_is_ndp(ppdu))
		return;
	if (mode_is_he(ppdu_mode(ppdu))) {
		he_pad(ppdu);
		return;
	}

	for (user = ppdu->users; user < end; user++)
		ppdu->n_sym = max(ppdu->n_sym, mode_symbols(&user->mode, user->length));
	for (user = ppdu->users; user < end; user++)
		ppdu->ldpc_extra |= mode_ldpc_extra(&user->mode, user->length, ppdu->n_sym);
	ppdu->n_sym += ppdu->ldpc_extra;
}

static void drop(struct spectra **q)
{
	free(*q);
	*q = NULL;
}

void ppdu_drop_mapping(struct ppdu *ppdu)
{
	for (unsigned int u = 0; u < ppdu->n_users; u++)
		drop(&ppdu->users[u].q);
	drop(&ppdu->q);
	drop(&ppdu->q_pilots);
	drop(&ppdu->q_legacy);
	free(ppdu->q_table);
	ppdu->q_table = NULL;
}

void ppdu_release(struct ppdu *ppdu)
{
	for (unsigned int u = 0; u < ppdu->n_users; u++) {
		for (unsigned int i = 0; i < ppdu->users[u].n_mpdus; i++)
			free(ppdu->users[u].mpdus[i].data);
		free(ppdu->users[u].mpdus);
	}
	ppdu_drop_mapping(ppdu);
	slot_free(ppdu->slot);
	memset(ppdu, 0, sizeof(*ppdu));
}

u64 ppdu_preamble_ns(const struct ppdu *ppdu)
{
	const struct mode *mode = ppdu_mode(ppdu);

	if (mode_is_dsss(mode))
		return US(DSSS_PREAMBLE_US);
	if (mode_is_he(mode))
		return he_preamble_ns(mode, &ppdu->he);
	return US(mode_preamble_us(mode, ppdu->n_users > 1, ppdu_trained(ppdu)));
}

u64 ppdu_duration_ns(const struct ppdu *ppdu)
{
	const struct mode *mode = ppdu_mode(ppdu);
	u64 data_ns = (u64)ppdu->n_sym * mode_symbol_ns(mode);

	if (mode_is_dsss(mode))
		return US(DSSS_PREAMBLE_US + ppdu->n_sym);
	if (mode_is_he(mode))
		return ppdu_preamble_ns(ppdu) + data_ns + US(ppdu->he.pe_us);
	return ppdu_preamble_ns(ppdu) + US(4) * DIV_ROUND_UP(data_ns, US(4));
}

unsigned int ppdu_preamble_us(const struct ppdu *ppdu)
{
	return DIV_ROUND_UP(ppdu_preamble_ns(ppdu), NSEC_PER_USEC);
}

unsigned int ppdu_duration_us(const struct ppdu *ppdu)
{
	return DIV_ROUND_UP(ppdu_duration_ns(ppdu), NSEC_PER_USEC);
}

/* When an octet of a user's PSDU is on the air, from the PPDU's start. */
u64 ppdu_octet_ns(const struct ppdu *ppdu, const struct ppdu_user *user, u32 offset)
{
	u64 bits = mode_service_bits(&user->mode) + 8 * offset;

	if (mode_is_dsss(&user->mode))
		return US(DSSS_PREAMBLE_US + mode_symbols(&user->mode, offset));
	return ppdu_preamble_ns(ppdu) + bits * mode_symbol_ns(&user->mode) /
					mode_data_bits(&user->mode);
}
