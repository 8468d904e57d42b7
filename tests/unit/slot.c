// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A slot's geometry and header, and the SINRs and error rates of its circuits.
 */
#include "air/per.h"
#include "air/uncover.h"
#include "baseband/ldpc.h"
#include "baseband/qam.h"
#include "drivers/tutti/sig/slot.h"
#include "rig_slot.h"

static void take_place(const struct slot_shape *shape, u8 *taken, struct place place)
{
	assert_true(place.symbol < shape->n_sym && place.tone < shape->n_tones);
	assert_false(taken[place.symbol * shape->n_tones + place.tone]++);
}

/* Under covers a symbol takes one row of its chips; let that stand for one of the chips. */
static void cover_once(const struct slot_shape *shape)
{
	struct span all = { .n_units = slot_units(shape) };
	u8 *taken = zalloc(shape->n_sym * shape->n_tones);
	unsigned int lanes = slot_lanes(shape);

	for (unsigned int i = 0; i < span_symbols(&all); i++) {
		struct lane_symbol at = slot_symbol(shape, &all, i);

		take_place(shape, taken, !shape->cover ? slot_tone_place(shape, at) :
			   slot_chip_place(shape, at.m * lanes + slot_row(shape, at)));
	}
	assert_true((all.n_units + lanes) * UNIT_SYMBOLS >
		    shape->n_sym * (shape->cover ? shape->n_tones : shape->n_tones / 13 * 13));
	free(taken);
}

TEST(a_slot_uses_no_place_twice_and_leaves_no_unit_over)
{
	for (unsigned int i = 0; i < 4 * 5 * 2; i++)
		for (unsigned int n_sym = 1; n_sym < 200; n_sym = 2 * n_sym + n_sym % 3)
			cover_once(&(struct slot_shape) {
				tones_data(i % 4, 0)->n, n_sym, i / 4 % 5, i / 20, (i + n_sym) % 64,
			});
}

TEST(a_slot_has_its_symbols_where_the_manual_says)
{
	struct slot_shape tones = { 234, 20, 0, true, 7 }, walsh = { 52, 40, 2, true, 7 };
	struct lane_symbol at = slot_symbol(&tones, &(struct span) { 23, 5, 0 }, 9);

	/* R = 11, so unit 23 is the second of lane 2. */
	assert_true(at.lane == 2 && at.m == 41);
	assert_int_equal(slot_tone_place(&tones, at).symbol, 2);
	assert_int_equal(slot_tone_place(&tones, at).tone, 13 * 5 + (2 + 10 + 7) % 13);
	assert_int_equal(slot_units(&walsh), 64);
	assert_int_equal(slot_row(&walsh, at), (2 + 41 + 7) % 32);
	assert_int_equal(slot_chip_place(&walsh, 41 * 32 + 30).tone, 42);
	assert_int_equal(slot_chip_place(&walsh, 41 * 32 + 30).symbol, (25 + 42) % 40);
	assert_int_equal(span_octets(&(struct span) { 0, 7, 9 }), 186);
}

static bool read_slot(u32 l_sig, u64 sig_a, u64 sig_x, struct header *header)
{
	return sig_read_header(TUTTI_FW_FORMAT_VHT, l_sig, sig_a, header) && header->mode.slot &&
	       sig_read_sig_x(header, sig_x);
}

static void read_drivers_slot(const struct tutti_slot_vector *vector)
{
	struct tutti_slot_sig sig;
	struct ppdu ppdu = {};
	struct header header;
	const struct slot_header *slot = &header.slot;
	const struct span *packets = &slot->common[TUTTI_FW_CIRCUIT_PACKETS];

	assert_int_equal(tutti_slot_encode(vector, &sig), 0);
	assert_true(read_slot(sig.l_sig, sig.sig_a, sig.sig_x, &header));
	assert_true(slot->shape.cover == vector->cover && slot->shape.hopping == vector->hopping &&
		    slot->shape.number == vector->number && slot->shape.n_sym == sig.n_sym &&
		    slot->color == vector->color && slot->echo == vector->echo);
	assert_int_equal(slot_units(&slot->shape), tutti_slot_units(vector, sig.n_sym));
	assert_int_equal(slot->common[TUTTI_FW_CIRCUIT_CONTROL].first_unit, sig.control);
	assert_int_equal(slot->common[TUTTI_FW_CIRCUIT_BROADCAST].first_unit, sig.broadcast);
	assert_int_equal(packets->first_unit, sig.packets);
	assert_int_equal(span_octets(packets) - CIRCUIT_CRC_LEN,
			 tutti_circuit_octets(vector->packets_units, vector->packets_mcs));

	ppdu_begin_slot(&ppdu, vector->width, vector->sgi, slot->shape, 0);
	assert_true(mode_equal(ppdu_mode(&ppdu), &header.mode));
	assert_int_equal(ppdu_duration_us(&ppdu), sig.txtime_us);
	ppdu_release(&ppdu);
}

TEST(the_card_reads_the_drivers_slots)
{
	struct rng rng = { 1 };

	for (int i = 0; i < 2000; i++) {
		u64 r = rng_next(&rng);

		read_drivers_slot(&(struct tutti_slot_vector) {
			r & 3, r >> 2 & 1, i % 5, r >> 3 & 1, r >> 4 & 1, r >> 5 & 15, r >> 9 & 63,
			r >> 15 & 511, 2 * (r >> 24 & 63), 4 * (r >> 30 & 63), 3 + (r >> 36 & 511),
			i / 5 % 10,
		});
	}
}

TEST(a_slots_header_must_be_possible)
{
	/* B2, STBC, group ID, streams, cover 5, B16, B17, B23; LDPC, extra, B6 to B9. */
	static const u8 fixed[] = { 2, 3, 4, 10, 15, 16, 17, 23, 26, 27, 30, 31, 32, 33 };
	struct slot_header slot = rig_slot_header(35, 1, false);
	struct tutti_fw_ppdu desc = { .width = TUTTI_FW_WIDTH_80 };
	struct header header;

	slot.common[TUTTI_FW_CIRCUIT_CONTROL].n_units = 6;
	slot.common[TUTTI_FW_CIRCUIT_PACKETS] = (struct span) { 0, 234, 9 };
	rig_write_slot(&desc, &slot);
	assert_true(read_slot(desc.l_sig, desc.sig_a, desc.sig_x, &header));
	assert_int_equal(header.slot.common[TUTTI_FW_CIRCUIT_CONTROL].first_unit, 0);
	for (size_t i = 0; i < ARRAY_SIZE(fixed); i++)
		assert_false(read_slot(desc.l_sig, rig_with_crc(desc.sig_a ^ BIT_ULL(fixed[i])),
				       desc.sig_x, &header));
	for (int bit = 0; bit < SIG_X_BITS; bit++)
		assert_false(read_slot(desc.l_sig, desc.sig_a, desc.sig_x ^ BIT_ULL(bit), &header));
	/* One unit more than the slot has, and MCS 10. */
	assert_false(read_slot(desc.l_sig, desc.sig_a, rig_with_crc(desc.sig_x + BIT(19)),
			       &header));
	assert_false(read_slot(desc.l_sig, desc.sig_a, rig_with_crc(desc.sig_x + BIT(30)),
			       &header));
}

static int chip_of(const struct slot *slot, unsigned int c, unsigned int m, unsigned int j)
{
	struct lane_symbol at = slot_symbol(&slot->shape, &slot->circuits[c].span, m);

	return slot_chip_sign(slot_row(&slot->shape, at), j);
}

/* Of the first circuit: cover, equalise and uncover random symbols. Each circuit is a lane. */
static double simulated_sinr(const struct slot *slot, const double *snrs, unsigned int m)
{
	const struct slot_shape *shape = &slot->shape;
	unsigned int chips = slot_lanes(shape);
	double signal = 0, all = 0, trials = 20000;
	struct rng rng = { m };

	for (int trial = 0; trial < trials; trial++) {
		double complex x[TUTTI_FW_MAX_CIRCUITS], z = 0, own_part = 0;

		for (unsigned int c = 0; c < slot->n_circuits; c++)
			x[c] = sqrt(slot->circuits[c].power / chips) * rng_gaussian(&rng);
		for (unsigned int j = 0; j < chips; j++) {
			double complex y = rng_gaussian(&rng);
			double h = sqrt(snrs[slot_chip_place(shape, m * chips + j).tone]);

			for (unsigned int c = 0; c < slot->n_circuits; c++)
				y += h * x[c] * chip_of(slot, c, m, j);
			z += y * h / (1 + h * h) * chip_of(slot, 0, m, j);
			own_part += x[0] * h * h / (1 + h * h);
		}
		signal += power_of(own_part);
		all += power_of(z - own_part);
	}
	return signal / all;
}

TEST(lanes_leak_through_unequal_chips_as_simulated)
{
	struct slot *slot = zalloc(sizeof(*slot));
	struct uncovering *uncovering;
	struct rng rng = { 5 };
	double snrs[52];

	slot->shape = (struct slot_shape) { 52, 20, 1, true, 3 };
	for (unsigned int lane = 0; lane < 16; lane += 3)
		slot_add_circuit(slot, &(struct span) { 2 * lane, 2, 3 }, lane - 2.0);
	slot_seal(slot);
	for (int t = 0; t < 52; t++)
		snrs[t] = 10 * power_of(rng_gaussian(&rng));
	uncovering = uncover_new(slot, snrs, 0);
	for (unsigned int m = 0; m < 64; m += 13)
		assert_near(to_db(uncover_sinr(uncovering, slot->circuits, m)),
			    to_db(simulated_sinr(slot, snrs, m)), 0.15);
	uncover_free(uncovering);
	slot_free(slot);
}

TEST(a_full_slot_has_the_typical_sinr)
{
	struct slot *slot = zalloc(sizeof(*slot));
	struct uncovering *uncovering;
	double snrs[52], sinrs[416], gain;

	for (int t = 0; t < 52; t++)
		snrs[t] = from_db(15 + 10 * sin(t / 5.0));
	slot->shape = (struct slot_shape) { 52, 256, 2, false, 0 };
	slot_add_circuit(slot, &(struct span) { 0, slot_units(&slot->shape), 3 }, 0);
	slot_seal(slot);
	uncovering = uncover_new(slot, snrs, 0);
	for (size_t i = 0; i < ARRAY_SIZE(sinrs); i++)
		sinrs[i] = uncover_sinr(uncovering, slot->circuits, i);
	/* With the gain that makes it 11 dB, they are as good as a flat 11 dB. */
	gain = from_db(11 - uncover_typical_db(&slot->shape, snrs));
	for (size_t i = 0; i < ARRAY_SIZE(sinrs); i++)
		sinrs[i] *= gain;
	assert_near(per_flat_db(4, sinrs, 416), 11, 0.05);
	uncover_free(uncovering);
	slot_free(slot);
}

TEST(a_faded_set_of_tones_is_reported_unless_circuits_hop)
{
	struct slot_shape shape = { .n_tones = 52, .n_sym = 64 };
	double snrs[52], weak_db;

	for (int t = 0; t < 52; t++)
		snrs[t] = from_db(t % TONE_LANES == 7 ? 9 : 15);
	assert_near(uncover_typical_db(&shape, snrs), 9, 0.1);
	shape.hopping = true;
	weak_db = uncover_typical_db(&shape, snrs);
	assert_near(weak_db, 14.5, 0.3);

	for (int t = 0; t < 52; t++)
		snrs[t] *= 100;
	assert_near(uncover_typical_db(&shape, snrs), weak_db + 20, 0.01);
}

/* One codeword through the baseband's mapper and decoder, on symbols with these SINRs. */
static bool word_fails(const struct span *span, unsigned int size, const double *sinrs,
		       struct rng *rng)
{
	struct mode mode = span_mode(span);
	struct ldpc_code code = ldpc_code_for(size, mode_code_rate(&mode));
	unsigned int bits = mode_constellation_bits(&mode), n = span_symbols(span);
	unsigned int data = 8 * span_octets(span), shortened = ldpc_data_bits(&code) - data;
	u8 word[LDPC_MAX_BITS] = {}, planes[LDPC_MAX_BITS], decoded[LDPC_MAX_BITS];
	s8 soft[LDPC_MAX_BITS], whole[LDPC_MAX_BITS] = {};
	double typical = from_db(per_flat_db(bits, sinrs, n));
	float weights[LDPC_MAX_BITS];
	struct run run = { .n = n, .bits = bits };
	static struct row x;

	for (unsigned int i = 0; i < data; i++)
		word[i] = rng_next(rng) >> 63;
	ldpc_encode(&code, word);
	for (unsigned int i = 0; i < n * bits; i++)
		planes[i % bits * n + i / bits] = word[i < data ? i : i + shortened];
	qam_map(&x, planes, run);
	for (unsigned int i = 0; i < n; i++) {
		row_set(&x, i, row_get(&x, i) + rng_gaussian(rng) / sqrt(sinrs[i]));
		weights[i] = 20 * sinrs[i] / typical / constellation_unit(bits);
	}
	qam_demap(soft, &x, weights, run);
	memset(whole + data, -SOFT_MAX, shortened);
	for (unsigned int i = 0; i < n * bits; i++)
		whole[i < data ? i : i + shortened] = soft[i % bits * n + i / bits];
	ldpc_decode(&code, whole, decoded);
	return memcmp(word, decoded, data);
}

/* Over flat channels or over 18 tones that fade apart, near the SNR at which a twentieth fail. */
static void compare_with_decoder(struct span span, bool fading)
{
	unsigned int n = span_symbols(&span), size, failed = 0, trials = 600;
	struct mode mode = span_mode(&span);
	double sinrs[LDPC_MAX_BITS], expected = 0;
	struct rng rng = { span.n_units };

	assert_int_equal(mode_ldpc_words(&mode, 8 * span_octets(&span), span_coded_bits(&span),
					 &size), 1);
	for (unsigned int trial = 0; trial < trials; trial++) {
		double hazard = 1;

		for (unsigned int i = 0; i < n; i++)
			sinrs[i] = i >= 18 ? sinrs[i - 18] :
				   fading ? power_of(rng_gaussian(&rng)) : 1;
		for (double step = 16; step > 0.01; step /= 2) {
			hazard = per_word_hazard(&mode, size, span_coded_bits(&span),
						 per_effective_db(&mode, sinrs, n));
			for (unsigned int i = 0; i < n; i++)
				sinrs[i] *= from_db(hazard > 0.05 ? step : -step);
		}
		expected -= expm1(-hazard);
		failed += word_fails(&span, size, sinrs, &rng);
	}
	assert_in_range(failed, 0, lround(expected + 2 * sqrt(expected)));
}

TEST(punctured_codewords_fare_no_better_than_in_the_decoder)
{
	static const struct span spans[] = {
		{ 0, 4, 0 }, { 0, 6, 0 }, { 0, 12, 0 }, { 0, 22, 0 }, { 0, 44, 0 }, { 0, 21, 1 },
		{ 0, 3, 2 }, { 0, 21, 2 }, { 0, 6, 3 }, { 0, 11, 3 }, { 0, 11, 4 }, { 0, 1, 5 },
		{ 0, 4, 5 }, { 0, 7, 5 }, { 0, 7, 7 }, { 0, 1, 7 }, { 0, 3, 8 }, { 0, 7, 9 },
	};

	for (size_t i = 0; i < 2 * ARRAY_SIZE(spans); i++)
		compare_with_decoder(spans[i / 2], i % 2);
}
