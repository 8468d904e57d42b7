// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The card's HE arithmetic and signal fields, against the driver's.
 */
#include "he_ppdu.h"

#define ROUNDS	3000

static unsigned int below(struct rng *rng, unsigned int n)
{
	return rng_next(rng) % n;
}

TEST(card_and_driver_have_the_same_resource_units)
{
	for (unsigned int i = 0; i < 4 * 256; i++) {
		unsigned int width = i / 256, ru = i % 256;

		assert_int_equal(ru_valid(width, ru), tutti_ru_valid(width, ru));
		if (!ru_valid(width, ru))
			continue;
		assert_int_equal(ru_of(ru_size(ru), ru_ordinal(ru)), ru);
		assert_int_equal(ru_tones(ru), tutti_ru_tones(tutti_ru_size(ru)));
		assert_int_equal(ru_plan(width, ru)->n_data, ru_data_tones(ru));
		assert_int_equal(ru_plan(width, ru)->n_pilots, ru_tones(ru) - ru_data_tones(ru));
		assert_int_equal(hweight32(ru_channels(width, ru)),
				 ru / 2 == 18 ? 2 : DIV_ROUND_UP(ru_tones(ru), 249));
		for (unsigned int other = 0; other < 256; other++)
			if (ru_valid(width, other))
				assert_int_equal(ru_overlap(width, ru, other),
						 tutti_ru_overlap(ru, other));
	}
}

TEST(the_judged_tones_lie_at_every_distance_from_the_reported_ones)
{
	for (unsigned int width = 0; width <= TUTTI_FW_WIDTH_160; width++) {
		const struct tones *tones = &ru_plan(width, ru_whole(width))->judged;
		unsigned int counts[16] = {};

		for (unsigned int t = 0; t < tones->n; t++)
			counts[tones->k[t] & 15]++;
		for (int i = 0; i < 16; i++)
			assert_near(counts[i], tones->n / 16.0, 2 + tones->n / 100.0);
	}
}

static unsigned int random_ru(struct rng *rng, const struct tutti_txvector *txv)
{
	unsigned int width = txv->users[0].rate.width, size = below(rng, RU_242 + width + 1);

	if (txv->he.kind == TUTTI_HE_SU)
		return ru_whole(width);
	if (txv->n_users && below(rng, 2))
		return txv->users[txv->n_users - 1].ru;
	return ru_of(size, below(rng, tutti_ru_count(width, TUTTI_RU_26 + size)));
}

/* Keeps the user if the encoder can send it. */
static void try_user(struct rng *rng, struct tutti_txvector *txv)
{
	struct tutti_tx_user *user = &txv->users[txv->n_users];
	struct tutti_sig sig;

	he_test_add_user(txv, random_ru(rng, txv), 1 + below(rng, 1 << below(rng, 4)),
			 below(rng, 12));
	user->rate.ldpc = below(rng, 3);
	user->length = 20 + below(rng, below(rng, 2) ? 200 : 20000);
	user->sta_id = below(rng, 2008);
	if (tutti_sig_encode(txv, &sig))
		txv->n_users--;
}

static struct tutti_txvector random_vector(struct rng *rng, unsigned int kind)
{
	struct tutti_txvector txv;

	do {
		txv = he_test_vector(kind, below(rng, 4));
		txv.users[0].rate.he_gi = below(rng, 3);
		txv.he.ltf_size = 1 << below(rng, 3);
		txv.he.bss_color = below(rng, 64);
		txv.he.padding_us = 8 * below(rng, 3);
		txv.he.txop_us = below(rng, 2) ? 8 * below(rng, 64) : 512 + 128 * below(rng, 63);
		txv.he.beam_change = kind != TUTTI_HE_SU || below(rng, 2);
		txv.he.extended = kind != TUTTI_HE_TB && below(rng, 2);
		txv.he.sig_b_mcs = kind == TUTTI_HE_MU ? below(rng, 6) : 0;
		for (int tries = 1 + below(rng, 30); tries && txv.n_users < 8; tries--)
			try_user(rng, &txv);
	} while (!txv.n_users);
	return txv;
}

static void check_padding(struct ppdu *ppdu, const struct tutti_txvector *txv)
{
	struct tutti_timing timing;

	tutti_ppdu_timing(txv, &timing);
	ppdu_count_symbols(ppdu);
	assert_true(he_valid(ppdu));
	assert_int_equal(ppdu->n_sym, timing.n_sym);
	assert_int_equal(ppdu->ldpc_extra, timing.ldpc_extra_symbol);
	assert_int_equal(ppdu->he.pre_fec_factor, timing.pre_fec_factor);
	assert_int_equal(ppdu_duration_us(ppdu), timing.txtime_us);
	for (unsigned int u = 0; u < ppdu->n_users; u++) {
		assert_true(mode_valid(&ppdu->users[u].mode));
		assert_int_equal(he_room(ppdu, &ppdu->users[u]), timing.psdu_length[u]);
		assert_true(timing.psdu_length[u] >= ppdu->users[u].length);
	}
}

static void check_header(const struct header *header, const struct ppdu *ppdu,
			 const struct tutti_txvector *txv)
{
	assert_int_equal(header->mode.format, ppdu_mode(ppdu)->format);
	assert_int_equal(header->n_sym, ppdu->n_sym);
	assert_int_equal(header->ldpc_extra, ppdu->ldpc_extra);
	assert_memory_equal(&header->he.shape, &ppdu->he, sizeof(ppdu->he));
	assert_int_equal(header->he.bss_color, txv->he.bss_color);
	assert_int_equal(header->he.txop_us, txv->he.txop_us);
	assert_int_equal(header->he.extended, txv->he.extended);
}

TEST(the_card_reads_and_writes_the_drivers_he_su_ppdus)
{
	struct rng rng = { 1 };
	int extra = 0, ambiguous = 0;

	for (int i = 0; i < ROUNDS; i++) {
		struct tutti_txvector txv = random_vector(&rng, TUTTI_HE_SU);
		struct header header;
		struct ppdu ppdu;

		he_test_ppdu(&ppdu, &txv, 8);
		check_padding(&ppdu, &txv);
		txv.he.extended = false;
		he_write_su(&ppdu, txv.he.bss_color, txv.he.txop_us);
		for (int by_driver = 0; by_driver < 2; by_driver++) {
			assert_true(sig_read(&ppdu, &header));
			check_header(&header, &ppdu, &txv);
			assert_true(mode_equal(&header.mode, ppdu_mode(&ppdu)));
			assert_int_equal(header.he.uplink, !by_driver);
			ppdu_release(&ppdu);
			txv.he.extended = i % 2;
			he_test_ppdu(&ppdu, &txv, 8);
		}
		extra += header.ldpc_extra;
		ambiguous += header.he.pe_disambiguity;
		ppdu_release(&ppdu);
	}
	assert_true(extra > 100 && ambiguous > 100);
}

/* How many of the PPDU's users find their own part. */
static unsigned int users_found(const struct ppdu *ppdu, const struct tutti_txvector *txv,
				struct header *header)
{
	struct he_sig_b sig_b;
	unsigned int found = 0;

	if (!sig_read(ppdu, header) || !he_read_sig_b(header, ppdu->he_sig_b, &sig_b))
		return 0;
	for (unsigned int u = 0; u < ppdu->n_users; u++) {
		const struct he_user *told = he_find_user(&sig_b, txv->users[u].sta_id);
		const struct ppdu_user *user = &ppdu->users[u];

		found += told && mode_equal(&told->mode, &user->mode) &&
			 told->first_stream == user->first_stream &&
			 told->ru_streams == ppdu_ru_streams(ppdu, user->mode.ru);
	}
	return found;
}

/* Of a vector whose users stand as the card wants them. */
static bool units_together(const struct tutti_txvector *txv)
{
	for (unsigned int u = 1; u < txv->n_users; u++)
		if (txv->users[u].first_stream && txv->users[u].ru != txv->users[u - 1].ru)
			return false;
	return true;
}

TEST(every_user_finds_itself_in_the_drivers_he_sig_b)
{
	int compressed = 0, shared = 0;
	struct rng rng = { 2 };

	for (int i = 0; i < ROUNDS; i++) {
		struct tutti_txvector txv = random_vector(&rng, TUTTI_HE_MU);
		struct header header;
		struct ppdu ppdu;

		he_test_ppdu(&ppdu, &txv, 8);
		if (units_together(&txv))
			check_padding(&ppdu, &txv);
		else
			assert_false(he_valid(&ppdu));
		assert_int_equal(users_found(&ppdu, &txv, &header), txv.n_users);
		check_header(&header, &ppdu, &txv);
		compressed += header.he.compressed_users > 1;
		shared += !header.he.compressed_users && txv.users[txv.n_users - 1].first_stream;
		ppdu_release(&ppdu);
	}
	assert_true(compressed > 50 && shared > 50);
}

TEST(a_long_he_sig_b_tells_its_own_length)
{
	struct tutti_txvector txv = he_test_vector(TUTTI_HE_MU, TUTTI_160MHZ);
	struct header header;
	struct ppdu ppdu;

	txv.he.txop_us = 0;
	he_test_add_user(&txv, ru_of(RU_26, 0), 1, 0);
	he_test_add_user(&txv, ru_of(RU_26, 19), 1, 0);
	he_test_add_user(&txv, ru_of(RU_242, 4), 1, 0);
	he_test_add_user(&txv, ru_of(RU_52, 24), 1, 0);
	he_test_ppdu(&ppdu, &txv, 1);
	assert_int_equal(ppdu.he.sig_b_n_sym, HE_SIG_B_MANY);
	assert_int_equal(users_found(&ppdu, &txv, &header), txv.n_users);
	check_header(&header, &ppdu, &txv);
	ppdu_release(&ppdu);
}

TEST(a_station_makes_the_trigger_based_ppdu_that_the_driver_expects)
{
	struct rng rng = { 3 };

	for (int i = 0; i < ROUNDS; i++) {
		struct tutti_txvector txv = random_vector(&rng, TUTTI_HE_TB);
		unsigned int u = below(&rng, txv.n_users);
		struct tb_order order = he_test_order(&txv, u);
		struct ppdu expected, made = { .antennas = 8 };
		struct ppdu_user *user = he_begin_tb(&made, &order, 1);
		struct tutti_timing timing;
		struct header header;

		assert_non_null(user);
		he_test_ppdu(&expected, &txv, 8);
		tutti_ppdu_timing(&txv, &timing);
		assert_true(he_valid(&made) && mode_equal(&user->mode, &expected.users[u].mode));
		assert_memory_equal(&made.he, &expected.he, sizeof(made.he));
		assert_int_equal(ppdu_duration_us(&made), timing.txtime_us);
		assert_int_equal(he_room(&made, user), timing.psdu_length[u]);

		assert_true(sig_read(&expected, &header));
		order.spatial_reuse = header.he.spatial_reuse;
		he_write_tb(&made, &order, txv.he.txop_us);
		assert_int_equal(made.l_sig, expected.l_sig);
		assert_int_equal(made.sig_a, expected.sig_a);
		ppdu_release(&made);
		ppdu_release(&expected);
	}
}

/* Four bits of CRC miss three of the 42 single errors. */
static bool crc_misses(int bit)
{
	return bit == 18 || bit == 40 || bit == 41;
}

TEST(the_cards_he_crc_gives_the_standards_example)
{
	static const char example[] = "110111000000001000000110000000000010011010";
	u64 bits = 0;

	for (int i = 0; example[i]; i++)
		bits |= (u64)(example[i] - '0') << i;
	assert_int_equal(sig_crc(bits, strlen(example)) & 0xf, 0xe);
}

TEST(a_wrong_bit_of_l_sig_or_he_sig_a_is_caught_or_changes_the_reading)
{
	struct rng rng = { 4 };

	for (int i = 0; i < 300; i++) {
		struct tutti_txvector txv = random_vector(&rng, i % 3);
		struct header right, wrong;
		struct tutti_sig sig;

		assert_int_equal(tutti_sig_encode(&txv, &sig), 0);
		assert_true(sig_read_header(TUTTI_FW_FORMAT_HE_SU, sig.l_sig, sig.sig_a, &right));
		for (int bit = 0; bit < 24; bit++)
			assert_false(sig_read_header(TUTTI_FW_FORMAT_HE_SU, sig.l_sig ^ BIT(bit),
						     sig.sig_a, &wrong));
		for (int bit = 0; bit < HE_SIG_A_BITS; bit++) {
			if (!sig_read_header(TUTTI_FW_FORMAT_HE_SU, sig.l_sig, sig.sig_a ^ BIT(bit),
					     &wrong))
				continue;
			assert_true(crc_misses(bit));
			assert_true(memcmp(&wrong.he.shape, &right.he.shape,
					   sizeof(right.he.shape)) ||
				    wrong.he.pe_disambiguity != right.he.pe_disambiguity ||
				    wrong.he.spatial_reuse != right.he.spatial_reuse ||
				    wrong.he.extended != right.he.extended ||
				    wrong.he.compressed_users != right.he.compressed_users ||
				    wrong.he.sig_a2_reserved != right.he.sig_a2_reserved);
		}
	}
}

/* Of PPDUs in which every User field is somebody's. */
static struct tutti_txvector full_vector(struct rng *rng, unsigned int width, bool ofdma)
{
	struct tutti_txvector txv = he_test_vector(TUTTI_HE_MU, width);

	for (unsigned int u = 0; u < 5; u++)
		he_test_add_user(&txv, ofdma ? ru_of(RU_106 + width, u % 2) : ru_whole(width), 1,
				 below(rng, 12));
	return txv;
}

TEST(a_wrong_bit_of_he_sig_b_loses_a_user)
{
	struct rng rng = { 5 };

	for (int i = 0; i < 8; i++) {
		struct tutti_txvector txv = full_vector(&rng, i % 4, i / 4);
		struct header header;
		struct tutti_sig sig;
		struct ppdu ppdu;

		he_test_ppdu(&ppdu, &txv, 8);
		tutti_sig_encode(&txv, &sig);
		assert_int_equal(users_found(&ppdu, &txv, &header), txv.n_users);
		for (int channel = 0; channel < 2; channel++) {
			for (int bit = 0; bit < sig.he_sig_b_bits[channel]; bit++) {
				ppdu.he_sig_b[channel][bit / 8] ^= BIT(bit % 8);
				assert_true(users_found(&ppdu, &txv, &header) < txv.n_users);
				ppdu.he_sig_b[channel][bit / 8] ^= BIT(bit % 8);
			}
		}
		ppdu_release(&ppdu);
	}
}
