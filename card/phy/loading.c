// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Modes whose streams differ, and SIG-X, which announces them.
 */
#include "fields.h"

#define SIG_X_INFO_BITS		34
#define LOADING_INDEX_BITS	7

static const u8 code_rates[] = { 6, 8, 9, 10 };

/* Of so many data tones. Subband %TUTTI_FW_SUBBANDS is their end. */
unsigned int mode_subband_start(unsigned int tones, unsigned int subband)
{
	return subband * tones / TUTTI_FW_SUBBANDS;
}

unsigned int mode_subband_of(unsigned int tones, unsigned int tone)
{
	return ((tone + 1) * TUTTI_FW_SUBBANDS - 1) / tones;
}

/* A stream that is coded apart, as a mode of its own. VHT may exclude it. */
struct mode mode_of_stream(const struct mode *mode, unsigned int stream)
{
	return (struct mode) {
		.format = mode->format,
		.width = mode->width,
		.nss = 1,
		.mcs = mode->loading[0][stream],
		.sgi = mode->sgi,
		.ldpc = true,
	};
}

/* Coded bits on a tone, in any layout. */
unsigned int mode_stream_bits(const struct mode *mode, unsigned int subband, unsigned int stream)
{
	struct mode own;

	if (mode->layout == TUTTI_FW_LAYOUT_UNEQUAL)
		return mode->loading[subband][stream];
	own = mode->layout ? mode_of_stream(mode, stream) : *mode;
	return mode_constellation_bits(&own);
}

static bool entry_valid(const struct mode *mode, unsigned int subband, unsigned int stream)
{
	const u8 *entry = &mode->loading[subband][stream];

	if (stream >= mode->nss || !mode->layout ||
	    (mode->layout == TUTTI_FW_LAYOUT_APART && subband))
		return !*entry;
	if (mode->layout == TUTTI_FW_LAYOUT_APART)
		return *entry < VHT_MCS_COUNT;
	return *entry && *entry <= (stream ? entry[-1] : 8) && (*entry == 1 || *entry % 2 == 0);
}

/* For mode_valid(), of a mode that has a layout. */
bool mode_loading_valid(const struct mode *mode)
{
	bool apart = mode->layout == TUTTI_FW_LAYOUT_APART;

	if (mode->layout > TUTTI_FW_LAYOUT_APART || !mode->ldpc || mode->nss < 1 + apart ||
	    mode->nss > TUTTI_FW_LAYOUT_STREAMS ||
	    (apart ? mode->code_rate : !memchr(code_rates, mode->code_rate, sizeof(code_rates))))
		return false;
	for (int b = 0; b < TUTTI_FW_SUBBANDS; b++)
		for (int s = 0; s < TUTTI_FW_LAYOUT_STREAMS; s++)
			if (!entry_valid(mode, b, s))
				return false;
	return true;
}

/* The MCS whose data bits are nearest to the first stream's. It belongs in @mode->mcs. */
unsigned int mode_nearest_mcs(const struct mode *mode)
{
	struct mode plain = { .format = TUTTI_FW_FORMAT_VHT };
	int wanted = 0, least = INT_MAX, best = 0;

	if (mode->layout != TUTTI_FW_LAYOUT_UNEQUAL)
		return mode->layout ? mode->loading[0][0] : mode->mcs;
	for (int b = 0; b < TUTTI_FW_SUBBANDS; b++)
		wanted += mode->loading[b][0] * mode->code_rate;
	for (; plain.mcs < VHT_MCS_COUNT; plain.mcs++) {
		int own = mode_constellation_bits(&plain) * mode_code_rate(&plain);

		if (abs(own * TUTTI_FW_SUBBANDS - wanted) < least) {
			least = abs(own * TUTTI_FW_SUBBANDS - wanted);
			best = plain.mcs;
		}
	}
	return best;
}

static bool read_loading(struct bits *bits, struct mode *mode)
{
	if (mode->layout == TUTTI_FW_LAYOUT_APART) {
		for (unsigned int s = 0; s < mode->nss; s++)
			mode->loading[0][s] = take(bits, 4);
		return true;
	}
	mode->code_rate = code_rates[take(bits, 2)];
	for (int b = 0; b < TUTTI_FW_SUBBANDS; b++)
		if (!allocation_read_loading(take(bits, LOADING_INDEX_BITS), mode->nss,
					     mode->loading[b]))
			return false;
	return true;
}

/* Complete a header whose mode has SIG-X. It stays as it was if this fails. */
bool sig_read_sig_x(struct header *header, u64 sig_x)
{
	struct bits bits = { sig_x, 0 };
	struct mode mode = header->mode;

	if (mode.slot)
		return slot_read_sig_x(header, sig_x);
	if (!mode.layout || !read_loading(&bits, &mode) ||
	    !take_ones(&bits, SIG_X_INFO_BITS - bits.at) || !take_crc_and_tail(&bits, 8))
		return false;
	mode.mcs = mode_nearest_mcs(&mode);
	if (!mode_valid(&mode))
		return false;
	header->mode = mode;
	return true;
}
