// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Errors of an LDPC codeword that must fit its room without an extra symbol. Shortening
 * it leaves the rate as it is only if as much of the parity is punctured, and that costs SNR.
 */
#include "per.h"

#define SHORTEST_WORD	648
#define STEPS		10
/* The expected errors at which a tenth of the words fail, and its log over a hundredth's. */
#define TENTH_HAZARD	0.10536
#define DECADE		2.35

/*
 * What the shortest word needs beyond its MCS's curve for a tenth to fail, in tenths of a dB, as
 * it loses 0, 10, ... 100% of its bits. These are the most that the baseband's decoder was measured
 * to need in white noise, over the constellations.
 */
static const u8 losses[][STEPS + 1] = {
	[6] = { 4, 6, 7, 11, 18, 22, 24, 36, 37, 43, 43 },
	[8] = { 1, 2, 3, 5, 8, 11, 18, 35, 35, 35, 35 },
	[9] = { 5, 5, 6, 7, 9, 12, 16, 20, 24, 25, 30 },
	[10] = { 2, 2, 3, 4, 5, 7, 10, 13, 17, 31, 35 },
};

/* A longer word does a little better. */
static double loss_db(const struct mode *mode, unsigned int size, double sent_bits)
{
	double at = clamp(STEPS * (1 - sent_bits / size), 0, STEPS - 0.001);
	const u8 *loss = losses[mode_code_rate(mode)] + (int)at;

	return (loss[0] + (at - (int)at) * (loss[1] - loss[0]) - (size / SHORTEST_WORD - 1)) / 10;
}

/**
 * per_word_hazard() - the expected errors of one codeword, which fails with 1 - exp(-that)
 * @mode: its constellation and code rate
 * @size: of the whole word
 * @sent_bits: how many bits it has on the air
 * @snr_db: their effective SNR
 *
 * Return: never less than per_at() gives the shortest frame.
 */
double per_word_hazard(const struct mode *mode, unsigned int size, double sent_bits, double snr_db)
{
	double tenth_db = per_ldpc_snr_db(mode->mcs, log(TENTH_HAZARD / PER_CODEWORD_OCTETS));
	double loss = loss_db(mode, size, sent_bits);
	/* A weaker code's curve is also flatter. */
	double decade_db = 0.6 + 0.35 * loss;

	return max(TENTH_HAZARD * exp(DECADE * (tenth_db + loss - snr_db) / decade_db),
		   PER_CODEWORD_OCTETS * exp(per_ldpc_hazard(mode->mcs, snr_db - loss)));
}
