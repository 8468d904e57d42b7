// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The baseband's bits: against the standard's example, against the definitions, and
 * the vector code against plain code.
 */
#include "baseband/bcc.h"
#include "baseband/fft.h"
#include "baseband/ldpc.h"
#include "baseband/order.h"
#include "baseband/psdu.h"
#include "baseband/transmit.h"
#include "frame.h"
#include "phy/sig.h"
#include "unit.h"

static const u8 code_rates[] = { 6, 8, 9, 10 };

/* The cell in a column of the row that has the key in another. */
static char *shared_cell(const char *name, int key_column, const char *key, int column)
{
	static char found[8192];
	struct table table;

	*found = '\0';
	for (table_open(&table, name); table_next(&table);)
		if (!strcmp(table.cells[key_column], key))
			strscpy(found, table.cells[column], sizeof(found));
	assert_true(*found);
	return found;
}

static void assert_stage(const char *stage, const u8 *bits, const u32 *order, unsigned int planes)
{
	const char *wanted = shared_cell("iq/annex-g-stages.tsv", 1, stage, 2);
	size_t n = strlen(wanted);

	for (size_t i = 0; i < n; i++)
		assert_int_equal(bits[order ? order[i % planes * (n / planes) + i / planes] : i],
				 wanted[i] - '0');
}

static void assert_tones(const char *stage, const struct samples *samples, size_t at)
{
	char *text = shared_cell("iq/annex-g-stages.tsv", 1, stage, 2);

	alignas(FFT_ALIGN) complex float body[BODY_TICKS], bins[BODY_TICKS];

	samples_read(samples, 0, at + GUARD_TICKS, BODY_TICKS, body);
	fft_forward(BODY_TICKS, body, bins);
	for (int k = 0; k < BODY_TICKS; k++, text += strlen("j,")) {
		double complex got = bins[k] * sqrt(52) / BODY_TICKS;

		assert_near(creal(got), strtod(text, &text), 0.0006);
		assert_near(cimag(got), strtod(text, &text), 0.0006);
	}
}

TEST(every_stage_of_annex_g)
{
	const char *hex = shared_cell("iq/expected.tsv", 0, "annex-g-36m.cf32", 15);
	struct mode mode = { .nss = 1, .mcs = 5 }, signal = { .nss = 1 };
	struct ppdu ppdu = { .antennas = 1 };
	u8 psdu[100], bits[L_SIG_BITS], coded[2 * L_SIG_BITS], *plain, *scrambled, *all;
	u32 *order = order_new(&mode, 0), *signal_order = order_new(&signal, 0);
	struct data_field field;
	struct samples *samples;

	for (size_t i = 0; i < sizeof(psdu); i++)
		psdu[i] = strtoul((char []) { hex[2 * i], hex[2 * i + 1], '\0' }, NULL, 16);
	ppdu_add_user(&ppdu, &mode, 0)->length = sizeof(psdu);
	ppdu_count_symbols(&ppdu);
	sig_write_response(&ppdu, 0);
	field = transmit_field(&ppdu, 0);

	bits_from_word(bits, ppdu.l_sig, L_SIG_BITS);
	bcc_encode(coded, bits, 1, L_SIG_BITS, RATE_HALF);
	assert_stage("signal_bits", bits, NULL, 0);
	assert_stage("signal_coded", coded, NULL, 0);
	assert_stage("signal_interleaved", coded, signal_order, 1);

	/* A scrambler that starts from zeros changes nothing. */
	plain = coding_scramble(&field, 0, psdu, 0);
	scrambled = coding_scramble(&field, 0, psdu, scrambler_start(93));
	all = coding_encode(&field, scrambled);
	assert_stage("data_first144", plain, NULL, 0);
	assert_stage("data_last144", plain + 720, NULL, 0);
	assert_stage("scrambled_first144", scrambled, NULL, 0);
	assert_stage("scrambled_last144", scrambled + 720, NULL, 0);
	assert_stage("symbol1_coded", all, NULL, 0);
	assert_stage("symbol1_interleaved", all, order, 4);

	samples = transmit_psdus(&ppdu, (const u8 *[]) { psdu }, scrambler_start(93));
	assert_tones("signal_tones", samples, L_SIG_AT);
	assert_tones("symbol1_tones", samples, SIG_A_AT);

	samples_put(samples);
	free(all);
	free(scrambled);
	free(plain);
	free(signal_order);
	free(order);
	ppdu_release(&ppdu);
}

static void draw_bits(u8 *bits, size_t n, struct rng *rng)
{
	while (n--)
		*bits++ = rng_next(rng) & 1;
}

static void soften(s8 *soft, const u8 *bits, size_t n, double size, double noise, struct rng *rng)
{
	for (size_t i = 0; i < n; i++)
		soft[i] = clamp(lround(size * (2 * bits[i] - 1 + noise * creal(rng_gaussian(rng)))),
				-SOFT_MAX, SOFT_MAX);
}

TEST(the_vector_viterbi_decoder_equals_the_plain_one)
{
	u8 data[3000], coded[6000], fast[3000], plain[3000];
	struct rng rng = { 1 };
	s8 soft[6000];

	for (int i = 0; i < 60; i++) {
		size_t n = i < 40 ? i + 1U : sizeof(data);
		double noise = i % 4 * 0.6;

		draw_bits(data, n, &rng);
		bcc_encode(coded, data, 1, n, RATE_HALF);
		soften(soft, coded, 2 * n, i % 3 ? 20 : 500, noise, &rng);
		viterbi(fast, 1, soft, n, i & 4);
		viterbi_plain(plain, 1, soft, n, i & 4);
		assert_memory_equal(fast, plain, n);
		if (!noise && !(i & 4))
			assert_memory_equal(fast, data, n);
	}
}

static unsigned int bit_of_check(const struct ldpc_code *code, unsigned int check, unsigned int col)
{
	return col * code->z + (check + code->shifts[check / code->z][col]) % code->z;
}

TEST(ldpc_codewords_meet_every_check)
{
	u8 word[LDPC_MAX_BITS];
	struct rng rng = { 1 };

	for (int i = 0; i < 12; i++) {
		struct ldpc_code code = ldpc_code_for(648 * (1 + i / 4), code_rates[i % 4]);

		assert_int_equal(12 * ldpc_data_bits(&code), 648 * (1 + i / 4) * code_rates[i % 4]);
		draw_bits(word, sizeof(word), &rng);
		ldpc_encode(&code, word);
		for (unsigned int check = 0; check < code.rows * code.z; check++) {
			unsigned int sum = 0;

			for (unsigned int col = 0; col < LDPC_COLUMNS; col++)
				if (code.shifts[check / code.z][col] >= 0)
					sum ^= word[bit_of_check(&code, check, col)];
			assert_int_equal(sum, 0);
		}
	}
}

/* One check, from the definition. Returns whether it held, and no bit changed. */
static bool plain_check(const struct ldpc_code *code, unsigned int check, int *beliefs,
			int *messages)
{
	int own[LDPC_COLUMNS], parity = 0, flips = 0;
	const s8 *shifts = code->shifts[check / code->z];

	for (unsigned int col = 0; col < LDPC_COLUMNS; col++)
		if (shifts[col] >= 0)
			own[col] = beliefs[bit_of_check(code, check, col)] - messages[col];
	for (unsigned int col = 0; col < LDPC_COLUMNS; col++) {
		int least = 2047, sign = 1, *belief;

		if (shifts[col] < 0)
			continue;
		for (unsigned int other = 0; other < LDPC_COLUMNS; other++) {
			if (shifts[other] < 0 || other == col)
				continue;
			least = min(least, abs(own[other]));
			sign = own[other] < 0 ? -sign : sign;
		}
		messages[col] = sign * (least - least / 8 - least / 16);
		belief = &beliefs[bit_of_check(code, check, col)];
		parity ^= *belief < 0;
		flips |= (*belief < 0) != (own[col] + messages[col] < 0);
		*belief = own[col] + messages[col];
	}
	return !parity && !flips;
}

static bool plain_ldpc(const struct ldpc_code *code, const s8 *soft, u8 *data)
{
	static int beliefs[LDPC_MAX_BITS], messages[LDPC_MAX_ROWS * LDPC_MAX_Z][LDPC_COLUMNS];
	bool settled = false;

	memset(messages, 0, sizeof(messages));
	for (unsigned int i = 0; i < LDPC_COLUMNS * code->z; i++)
		beliefs[i] = -4 * soft[i];
	for (int iteration = 0; iteration < LDPC_ITERATIONS && !settled; iteration++) {
		settled = true;
		for (unsigned int check = 0; check < code->rows * code->z; check++)
			settled &= plain_check(code, check, beliefs, messages[check]);
	}
	for (unsigned int i = 0; i < ldpc_data_bits(code); i++)
		data[i] = beliefs[i] < 0;
	return settled;
}

TEST(the_vector_ldpc_decoder_equals_a_plain_one)
{
	u8 word[LDPC_MAX_BITS], fast[LDPC_MAX_BITS], plain[LDPC_MAX_BITS];
	unsigned int found = 0;
	struct rng rng = { 2 };
	s8 soft[LDPC_MAX_BITS];

	for (int i = 0; i < 48; i++) {
		struct ldpc_code code = ldpc_code_for(648 * (1 + i / 4 % 3), code_rates[i % 4]);
		bool settled;

		draw_bits(word, sizeof(word), &rng);
		ldpc_encode(&code, word);
		soften(soft, word, sizeof(word), i % 5 ? 20 : 200, 0.4 + i / 12 * 0.25, &rng);
		settled = ldpc_decode(&code, soft, fast);
		assert_int_equal(settled, plain_ldpc(&code, soft, plain));
		assert_memory_equal(fast, plain, ldpc_data_bits(&code));
		if (settled)
			assert_memory_equal(fast, word, ldpc_data_bits(&code));
		found += settled;
	}
	assert_in_range(found, 20, 40);
}

TEST(every_coded_bit_goes_to_one_place)
{
	for (unsigned int i = 0; i < 2 * 4 * 8 * 10 * 2; i++) {
		struct mode mode = {
			.format = 1 + i % 2, .width = i / 2 % 4, .nss = 1 + i / 8 % 8,
			.mcs = i / 64 % 10, .ldpc = i / 640,
		};
		unsigned int n;
		u32 *order;
		u8 *seen;

		if (!mode_valid(&mode))
			continue;
		n = mode_coded_bits(&mode);
		order = order_new(&mode, n / mode_encoders(&mode));
		seen = zalloc(n);
		for (unsigned int k = 0; k < n; k++)
			assert_true(order[k] < n && !seen[order[k]]++);
		free(seen);
		free(order);
	}
}

/* Neighbouring bits are a row of the interleaver apart, and neighbouring points D_TM tones. */
TEST(interleavers_and_tone_mappers_keep_their_distances)
{
	static const u8 distances[] = { 4, 6, 9, 9 }, rotations[] = { 11, 29, 58, 58 };

	for (unsigned int i = 0; i < 8; i++) {
		struct mode mode = {
			.format = TUTTI_FW_FORMAT_VHT, .width = i / 2, .nss = 2, .ldpc = i % 2,
		};
		unsigned int tones = mode_coded_bits(&mode) / 2, segments = 1 + (mode.width == 3);
		u32 *order = order_new(&mode, 0);

		assert_int_equal(order[0], 0);
		assert_int_equal(order[distances[mode.width]], 2 * segments);
		/* The second stream's first bit is two rotations down, unless it is LDPC. */
		assert_int_equal(order[tones + (mode.ldpc ? 0 : tones / segments -
								2 * rotations[mode.width])], 1);
		free(order);
	}
}

TEST(frames_are_found_again_after_a_bad_delimiter)
{
	struct mode mode = { .format = TUTTI_FW_FORMAT_VHT, .nss = 1 };
	struct ppdu sent = {}, got = {};
	struct ppdu_user *user = ppdu_add_user(&sent, &mode, 5);
	struct ppdu_user *heard = ppdu_add_user(&got, &mode, TUTTI_FW_MAX_MPDUS);
	static u8 psdu[30000];

	user->aggregate = true;
	for (unsigned int i = 0; i < 5; i++)
		ppdu_add_mpdu(user, 5001 + i, i)->data[FRAME_SEQ] = i;
	user->mpdus[2].omitted = true;
	psdu_write(user, psdu, sizeof(psdu));
	psdu[1] ^= 1;
	psdu[user->mpdus[3].end - 9] ^= 1;

	psdu_read(heard, psdu, sizeof(psdu));
	assert_true(heard->aggregate);
	assert_int_equal(heard->n_mpdus, 2);
	assert_int_equal(heard->mpdus[0].len, 5002);
	assert_memory_equal(heard->mpdus[1].data, user->mpdus[4].data, 5005);
	ppdu_release(&sent);
	ppdu_release(&got);
}

TEST(he_units_interleave_and_map_their_tones_as_tabled)
{
	static const u8 distances[] = { 1, 3, 6, 9, 12, 20, 20 }, rows[] = { 3, 3, 6, 9 };
	static const u8 rotations[] = { 2, 11, 29, 58 };

	for (unsigned int size = RU_26; size <= RU_2X996; size++) {
		struct mode mode = {
			.format = TUTTI_FW_FORMAT_HE_MU, .width = TUTTI_FW_WIDTH_160, .nss = 2,
			.ldpc = true, .ru = ru_of(size, 0),
		};
		unsigned int tones = ru_data_tones(mode.ru);
		u32 *order = order_new(&mode, 0);

		assert_int_equal(order[distances[size]], size == RU_2X996 ? 4 : 2);
		assert_int_equal(order[tones], 1);
		free(order);
		if (size > RU_242)
			continue;
		mode.ldpc = false;
		order = order_new(&mode, 0);
		assert_int_equal(order[rows[size]], 2);
		assert_int_equal(order[2 * tones - 2 * rotations[size]], 1);
		free(order);
	}
}

TEST(frames_that_fail_are_counted_by_their_delimiters)
{
	struct mode mode = { .format = TUTTI_FW_FORMAT_HE_TB, .nss = 1 };
	struct ppdu sent = {}, got = {};
	struct ppdu_user *user = ppdu_add_user(&sent, &mode, 4);
	struct ppdu_user *heard = ppdu_add_user(&got, &mode, TUTTI_FW_MAX_MPDUS);
	u8 psdu[1000];

	user->aggregate = true;
	for (unsigned int i = 0; i < 4; i++)
		ppdu_add_mpdu(user, 100, i);
	psdu_write(user, psdu, sizeof(psdu));
	psdu[user->mpdus[0].end - 9] ^= 1;
	psdu[user->mpdus[2].end - 9] ^= 1;
	assert_int_equal(psdu_read(heard, psdu, sizeof(psdu)), 2);
	assert_int_equal(heard->n_mpdus, 2);
	ppdu_release(&sent);
	ppdu_release(&got);
}
