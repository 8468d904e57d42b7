// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The link-level outcome of streams that are coded apart. Each stream's part is cut into
 * pieces of about a codeword. A piece that fails is subtracted wrongly, and takes with it the
 * pieces of the later streams that share its time.
 */
#include "per.h"
#include "sinr.h"

/**
 * struct part - one stream's share of the data field
 * @start: its first bit
 * @bits: its size
 * @n: its pieces
 * @lost: by piece
 */
struct part {
	u64 start;
	u64 bits;
	unsigned int n;
	bool *lost;
};

/* Every stream's effective SINR, as last worked out, and the noise that it was for. */
struct levels {
	double noise;
	double db[TUTTI_FW_LAYOUT_STREAMS];
};

/* Between these two fractions of the part. */
static bool any_lost(const struct part *part, u64 from, u64 to, u64 of)
{
	u64 first = from * part->n / of;

	return memchr(part->lost + first, true, DIV_ROUND_UP(to * part->n, of) - first);
}

static void measure(struct reception *rx, double noise, struct levels *levels)
{
	struct sinrs sinrs;
	unsigned int tones;

	if (noise == levels->noise)
		return;
	sinr_of_streams(rx, rx->user, noise, &sinrs);
	tones = sinrs.n / rx->mode.nss;
	for (unsigned int s = 0; s < rx->mode.nss; s++)
		levels->db[s] = per_flat_db(mode_stream_bits(&rx->mode, 0, s),
					    sinrs.value + s * tones, tones);
	levels->noise = noise;
}

/* A collision on the training fields spoils the estimate for good. */
static double noise_of_piece(const struct reception *rx, unsigned int i, unsigned int n)
{
	const struct ppdu *ppdu = rx->burst->ppdu;
	u64 at = ppdu_preamble_ns(ppdu), span = (u64)ppdu->n_sym * mode_symbol_ns(&rx->mode);

	return max(sinr_noise_during(rx->burst, rx->node, 0, at),
		   sinr_noise_during(rx->burst, rx->node, at + span * i / n,
				     at + span * (i + 1) / n));
}

static void draw_part(struct reception *rx, struct levels *levels, struct part *parts,
		      unsigned int s)
{
	const struct ppdu *ppdu = rx->burst->ppdu;
	struct mode mode = mode_of_stream(&rx->mode, s);
	struct part *part = &parts[s];

	part->start = s ? part[-1].start + part[-1].bits : 0;
	part->bits = (u64)(ppdu->n_sym - ppdu->ldpc_extra) * mode_data_bits(&mode);
	part->n = part->bits / (8 * PER_CODEWORD_OCTETS) ?: 1;
	part->lost = zalloc(part->n);
	for (unsigned int i = 0; i < part->n; i++) {
		measure(rx, noise_of_piece(rx, i, part->n), levels);
		part->lost[i] = (s && any_lost(part - 1, i, i + 1, part->n)) ||
				rng_uniform(&rx->node->rng) <
				per_at(&mode, levels->db[s], part->bits / (8 * part->n));
	}
}

static bool bits_hold(const struct part *parts, unsigned int n, u64 from, u64 to)
{
	for (const struct part *part = parts; part < parts + n; part++) {
		u64 low = max(from, part->start), high = min(to, part->start + part->bits);

		if (low < high && any_lost(part, low - part->start, high - part->start, part->bits))
			return false;
	}
	return true;
}

/* Of @rx->user, whom the receiver follows for so many octets. */
void apart_draw_mpdus(struct reception *rx, u32 length)
{
	unsigned int nss = rx->mode.nss, service = mode_service_bits(&rx->mode);
	struct part parts[TUTTI_FW_LAYOUT_STREAMS] = {};
	struct levels levels = {};
	bool started;

	measure(rx, sinr_thermal_noise(rx->burst, rx->node), &levels);
	rx->sinr_db = levels.db[0];
	for (unsigned int s = 0; s < nss; s++)
		draw_part(rx, &levels, parts, s);

	started = bits_hold(parts, nss, 0, service);
	for (unsigned int i = 0; i < rx->user->n_mpdus; i++) {
		const struct mpdu *mpdu = &rx->user->mpdus[i];
		u64 end = service + 8 * mpdu->end, size = DELIMITER_LEN + mpdu->len + FCS_LEN;

		rx->decoded[i] = started && !mpdu->omitted && mpdu->end <= length &&
				 bits_hold(parts, nss, end - 8 * size, end);
	}
	while (nss--)
		free(parts[nss].lost);
}
