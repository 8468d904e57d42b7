// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The length of an HE PPDU's fields, and its padding. The last data symbol has four segments,
 * of which the pre-FEC padding factor says how many are coded.
 */
#include "fields.h"

#define SEGMENTS	4

/* L-STF, L-LTF, L-SIG, RL-SIG and HE-SIG-A. */
#define COMMON_FIELDS_NS	32000

/* One symbol, with its guard interval. */
unsigned int he_ltf_ns(const struct mode *mode, const struct he_shape *shape)
{
	return 3200 * shape->ltf_size + mode_guard_ns(mode);
}

unsigned int he_preamble_ns(const struct mode *mode, const struct he_shape *shape)
{
	unsigned int stf_ns = mode->format == TUTTI_FW_FORMAT_HE_TB ? 8000 : 4000;

	return COMMON_FIELDS_NS + 4000 * shape->sig_b_n_sym + stf_ns +
	       shape->n_ltf * he_ltf_ns(mode, shape);
}

static u32 segment_coded_bits(const struct mode *mode)
{
	return ru_short_tones(mode->ru) * mode->nss * mode_constellation_bits(mode);
}

static u32 segment_data_bits(const struct mode *mode)
{
	return segment_coded_bits(mode) * mode_code_rate(mode) / 12;
}

static u32 coded_bits(const struct mode *mode, u32 segments)
{
	return segments / SEGMENTS * mode_coded_bits(mode) +
	       segments % SEGMENTS * segment_coded_bits(mode);
}

static u32 data_bits(const struct mode *mode, u32 segments)
{
	return segments / SEGMENTS * mode_data_bits(mode) +
	       segments % SEGMENTS * segment_data_bits(mode);
}

static u32 overhead_bits(const struct mode *mode)
{
	return SERVICE_BITS + (mode->ldpc ? 0 : TAIL_BITS);
}

/* The factor is the one that is signalled. A BCC user fills the extra segment with data. */
struct he_payload he_payload(const struct mode *mode, unsigned int n_sym,
			     unsigned int pre_fec_factor, bool ldpc_extra)
{
	u32 all = n_sym ? SEGMENTS * (n_sym - 1) + pre_fec_factor : 0;
	u32 filled = all - (all && ldpc_extra && mode->ldpc), data = data_bits(mode, filled);

	return (struct he_payload) {
		.data_bits = data,
		.coded_bits = coded_bits(mode, all),
		.unextended_bits = coded_bits(mode, filled),
		.psdu_octets = (max(data, overhead_bits(mode)) - overhead_bits(mode)) / 8,
	};
}

/* The octets of a user's PSDU. */
u32 he_room(const struct ppdu *ppdu, const struct ppdu_user *user)
{
	return he_payload(&user->mode, ppdu->n_sym, ppdu->he.pre_fec_factor,
			  ppdu->ldpc_extra).psdu_octets;
}

static u32 segments_needed(const struct ppdu_user *user)
{
	u32 bits = 8 * user->length + overhead_bits(&user->mode);
	u32 symbol = mode_data_bits(&user->mode);

	return bits / symbol * SEGMENTS +
	       min_t(u32, DIV_ROUND_UP(bits % symbol, segment_data_bits(&user->mode)), SEGMENTS);
}

/* ppdu_count_symbols() of an SU or MU PPDU with data. */
void he_pad(struct ppdu *ppdu)
{
	const struct ppdu_user *user, *end = ppdu->users + ppdu->n_users;
	u32 segments = 0;

	for (user = ppdu->users; user < end; user++)
		segments = max(segments, segments_needed(user));
	ppdu->ldpc_extra = false;
	for (user = ppdu->users; user < end; user++)
		if (user->mode.ldpc)
			ppdu->ldpc_extra |= mode_ldpc_starved(&user->mode,
							      data_bits(&user->mode, segments),
							      coded_bits(&user->mode, segments));
	segments += ppdu->ldpc_extra;
	ppdu->n_sym = DIV_ROUND_UP(segments, SEGMENTS);
	ppdu->he.pre_fec_factor = (segments - 1) % SEGMENTS + 1;
}

/* The pairs of HE-LTF size and guard interval that a format can signal. */
static bool training_valid(const struct mode *mode, const struct he_shape *shape)
{
	bool tb = mode->format == TUTTI_FW_FORMAT_HE_TB;

	if (!shape->n_ltf || shape->n_ltf > TUTTI_FW_MAX_STREAMS ||
	    shape->n_ltf != mode_training_symbols(shape->n_ltf))
		return false;
	if (mode->gi == TUTTI_FW_GI_3200)
		return shape->ltf_size == 4;
	if (mode->gi == TUTTI_FW_GI_1600)
		return shape->ltf_size == 2 || (tb && shape->ltf_size == 1);
	return !tb && (shape->ltf_size == 2 || shape->ltf_size == 4 ||
		       (shape->ltf_size == 1 && mode->format == TUTTI_FW_FORMAT_HE_SU));
}

/* A unit's users stand together, and only units of 106 tones and more are shared. */
static bool place_valid(const struct ppdu *ppdu, const struct ppdu_user *user)
{
	const struct mode *mode = &user->mode;
	unsigned int end = user->first_stream + mode->nss;

	if (end > ppdu->he.n_ltf || mode->nss > ppdu->antennas)
		return false;
	if (!ppdu_is_tb(ppdu) && (end > ppdu_ru_streams(ppdu, mode->ru) || end > ppdu->antennas))
		return false;
	for (const struct ppdu_user *earlier = ppdu->users; earlier < user; earlier++) {
		if (!ru_overlap(mode->width, earlier->mode.ru, mode->ru))
			continue;
		if (earlier->mode.ru != mode->ru || user[-1].mode.ru != mode->ru ||
		    ru_size(mode->ru) < RU_106)
			return false;
		/* A host may trigger stations that will collide. */
		if (!ppdu_is_tb(ppdu) &&
		    earlier->first_stream + earlier->mode.nss > user->first_stream)
			return false;
	}
	return true;
}

static bool format_valid(const struct ppdu *ppdu)
{
	const struct he_shape *shape = &ppdu->he;

	if (ppdu_mode(ppdu)->format == TUTTI_FW_FORMAT_HE_MU)
		return shape->sig_b_n_sym && shape->sig_b_mcs <= HE_SIG_B_MAX_MCS &&
		       !shape->one_beam && ppdu->n_sym;
	return !shape->sig_b_n_sym && (ppdu_is_tb(ppdu) ? ppdu->n_sym : ppdu->n_users == 1);
}

/* Whether the radio can send a PPDU whose modes are valid, or receive a trigger-based one. */
bool he_valid(const struct ppdu *ppdu)
{
	const struct he_shape *shape = &ppdu->he;

	for (unsigned int u = 0; u < ppdu->n_users; u++)
		if (!place_valid(ppdu, &ppdu->users[u]))
			return false;
	return format_valid(ppdu) && training_valid(ppdu_mode(ppdu), shape) &&
	       shape->pe_us <= HE_MAX_PE_US && shape->pe_us % 4 == 0 &&
	       (!ppdu->n_sym || (shape->pre_fec_factor && shape->pre_fec_factor <= SEGMENTS)) &&
	       !ppdu->spreading.generator && !ppdu->spreading.trained;
}
