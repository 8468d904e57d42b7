// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Slots of circuits on samples, from the transmitter to the receiver.
 */
#include "air/propagate.h"
#include "air/reception.h"
#include "baseband/slot_receive.h"
#include "baseband/transmit.h"
#include "drivers/tutti/sig/slot.h"
#include "phy/precoder.h"
#include "rig.h"

#define COVERS		(SLOT_MAX_COVER + 1)
#define LEAD_TICKS	50
#define NO_NOISE	INFINITY

/* With the driver's header, and no circuits yet. */
static void begin(struct ppdu *ppdu, struct tutti_slot_vector vector, unsigned int antennas)
{
	struct tutti_slot_sig sig;

	assert_int_equal(tutti_slot_encode(&vector, &sig), 0);
	*ppdu = (struct ppdu) {
		.l_sig = sig.l_sig, .sig_a = sig.sig_a, .sig_x = sig.sig_x, .antennas = antennas,
		.sampled = true,
	};
	ppdu_begin_slot(ppdu, vector.width, vector.sgi, (struct slot_shape) {
		0, sig.n_sym, vector.cover, vector.hopping, vector.number }, 1);
	precoder_standard_shifts(ppdu);
	assert_true(precoder_build(ppdu, NULL));
}

static struct circuit *add(struct ppdu *ppdu, struct span span, double gain_db)
{
	struct circuit *circuit = slot_add_circuit(ppdu->slot, &span, gain_db);
	struct rng rng = { 1 + span.first_unit };

	assert_non_null(circuit);
	for (u32 i = 0; i < span_octets(&span); i++)
		circuit->octets[i] = rng_next(&rng);
	return circuit;
}

static struct samples *send(struct ppdu *ppdu)
{
	slot_seal(ppdu->slot);
	return transmit_frames(ppdu, 1);
}

/* The seed draws the channel and the noise. Without noise, the carriers agree. */
static struct slot_points *hear(const struct samples *sent, const char *model,
				unsigned int antennas, double snr_db, enum chip_equaliser how,
				u64 seed)
{
	struct site near = { sent->chains, 0, 0, NAN }, far = { antennas, 0, 0, NAN };
	struct route route = { 1, LEAD_TICKS, 0, snr_db == NO_NOISE ? 0 : 70e3 };
	struct samples *got = samples_new(sent->width, antennas,
					  sent->n + (2 * LEAD_TICKS << sent->width));
	struct receiver *rx = receiver_new(got, TUTTI_FW_RECEIVER_MMSE);
	struct slot_points *heard;
	struct channel *channel;
	struct path *path;
	struct taps taps;
	struct rng rng;
	long from = 0;

	rng_init(&rng, seed, RNG_CHANNEL, 0);
	channel = channel_new(channel_model_find(model), &near, &far, 0, &rng);
	channel_taps(channel, true, 0, 5210, &taps);
	path = path_new(sent, &taps, &route, got);
	for (size_t block = 0; block * BLOCK_TICKS << got->width < got->n; block++)
		path_add_block(path, block);
	noise_add(got, 0, got->n, noise_for_snr(from_db(snr_db), false, got->width), NULL, &rng);

	assert_true(receiver_find(rx, &from, 200 << got->width));
	assert_true(rx->header.mode.slot && receiver_train(rx));
	heard = slot_receive(rx, how);
	free(rx);
	path_free(path);
	channel_free(channel);
	samples_put(got);
	return heard;
}

static struct soft_circuit *soften(const struct slot_points *heard, const struct span *span)
{
	return circuit_soften(span, heard_points(heard, span), NULL);
}

static bool decodes(const struct slot_points *heard, const struct circuit *circuit)
{
	struct soft_circuit *soft = soften(heard, &circuit->span);
	u8 *octets = zalloc(span_octets(&circuit->span));
	bool good = circuit_decode(&circuit->span, soft, octets);

	if (good)
		assert_memory_equal(octets, circuit->octets, span_octets(&circuit->span));
	free(octets);
	free(soft);
	return good;
}

TEST(every_circuit_of_every_kind_of_slot_comes_back)
{
	static const u8 units[VHT_MCS_COUNT] = { 4, 70, 3, 33, 21, 2, 14, 12, 10, 1 };

	for (unsigned int i = 0; i < 4 * COVERS * 2; i++) {
		struct tutti_slot_vector vector = {
			.width = i % 4, .cover = i % COVERS, .hopping = i / 20, .sgi = i % 3 == 1,
			.number = 11 * i % SLOT_NUMBERS, .voice_units = 200,
		};
		struct slot_points *heard;
		struct samples *sent;
		struct ppdu ppdu;

		begin(&ppdu, vector, 1 + i % 3);
		for (unsigned int mcs = 0, at = 1; mcs < VHT_MCS_COUNT; at += units[mcs++] + 1)
			add(&ppdu, (struct span) { at, units[mcs], mcs },
			    2.5 * ((mcs + i) % 4) + 0.5 * mcs);
		sent = send(&ppdu);
		/* Two shifted antennas can cancel on a tone, which 256-QAM under a cover minds. */
		heard = hear(sent, "tgn-b", min(sent->chains, 2U), 50, CHIPS_MMSE, i);
		for (unsigned int c = 0; c < VHT_MCS_COUNT; c++) {
			const struct circuit *circuit = &ppdu.slot->circuits[c];
			const struct span *span = &circuit->span;

			assert_true(decodes(heard, circuit));
			assert_near(circuit_amplitude(span, heard_points(heard, span)) /
				    sqrt(circuit->power), 1, 0.03);
		}
		assert_false(decodes(heard, &(struct circuit) { .span = { 185, 10, 4 } }));
		assert_false(decodes(heard, &(struct circuit) { .span = { 7, 70, 1 } }));
		free(heard);
		samples_put(sent);
		ppdu_release(&ppdu);
	}
}

/* The scrambler's outputs from the all-ones state, which are also the pilots' polarities. */
static int sequence_bit(unsigned int index)
{
	unsigned int state = 0x7f;

	for (unsigned int i = 0; i <= index % 127; i++)
		state = state << 1 | ((state >> 6 ^ state >> 3) & 1);
	return state & 1;
}

/* At 20 MHz, by a plain sum, over what the training field has. Symbols begin at 44 us. */
static double complex tone_at(const struct samples *sent, unsigned int n, unsigned int t)
{
	static const char ltf[] = "++++--++-+-++++++--++-+-++++0+--++-+-+-----++--+-+-++++--";
	double complex data = 0, training = 0;
	int k = -29;

	for (unsigned int seen = 0; seen <= t; seen += k && abs(k) != 7 && abs(k) != 21)
		k++;
	for (int i = 0; i < 64; i++) {
		double complex turn = cexp(-2 * M_PI * I * k * i / 64);

		training += turn * sent->chain[0][800 + 16 + i];
		data += turn * sent->chain[0][880 + 80 * n + 16 + i];
	}
	return data / training * (ltf[k + 28] == '+' ? 1 : -1);
}

static int sylvester(unsigned int order, unsigned int row, unsigned int col)
{
	unsigned int half = order / 2;

	if (!half)
		return 1;
	return (row >= half && col >= half ? -1 : 1) * sylvester(half, row % half, col % half);
}

/* Symbol i of the slot's units, found as Documentation/circuits.rst says. */
static double complex symbol_at(const struct samples *sent, const struct tutti_slot_vector *vector,
				unsigned int i)
{
	unsigned int n_sym = (sent->n - 880) / 80, w = vector->cover ? 8 << vector->cover : 13;
	unsigned int length = 32 * (vector->cover ? 52 * n_sym / (32 * w) : 4 * n_sym / 32);
	unsigned int l = i / length, m = i % length, s = vector->number;
	double complex sum = 0;

	if (!vector->cover)
		return tone_at(sent, m / 4,
			       13 * (m % 4) + (vector->hopping ? (l + 5 * (m / 4) + s) % 13 : l));
	for (unsigned int j = 0, p = m * w; j < w; j++, p++)
		sum += tone_at(sent, (p / 52 + p % 52) % n_sym, p % 52) *
		       (1 - 2 * sequence_bit(p)) *
		       sylvester(w, vector->hopping ? (l + m + s) % w : l, j);
	return sum / sqrt(w);
}

/* LDPC is systematic, so a circuit's first symbols show its scrambled octets. */
static int level_of(const struct circuit *circuit, unsigned int bit)
{
	return 2 * ((circuit->octets[bit / 8] >> bit % 8 & 1) ^ sequence_bit(bit)) - 1;
}

TEST(chips_lie_where_the_format_says)
{
	for (unsigned int i = 0; i < 2 * COVERS; i++) {
		struct tutti_slot_vector vector = {
			.cover = i / 2, .hopping = i % 2, .number = 45, .voice_units = 140,
		};
		const struct circuit *bpsk, *qam;
		struct samples *sent;
		struct ppdu ppdu;
		double amplitude;

		begin(&ppdu, vector, 1);
		bpsk = add(&ppdu, (struct span) { 9, 8, 0 }, 0);
		qam = add(&ppdu, (struct span) { 131, 4, 3 }, to_db(4));
		sent = send(&ppdu);
		amplitude = sqrt(52.0 * ppdu.n_sym / (32 * (8 + 4 * 4)));
		for (unsigned int m = 0; m < 128; m += 5)
			assert_near(cabs(symbol_at(sent, &vector, 32 * 9 + m) / amplitude -
					 level_of(bpsk, m)), 0, 0.0001);
		for (unsigned int m = 0, b = 0; m < 64; m += 5, b += 20)
			assert_near(cabs(symbol_at(sent, &vector, 32 * 131 + m) / amplitude -
					 CMPLX(level_of(qam, b) * (2 - level_of(qam, b + 1)),
					       level_of(qam, b + 2) * (2 - level_of(qam, b + 3))) *
					 2 / sqrt(10)), 0, 0.0001);
		for (unsigned int m = 0; m < 32 * 9; m += 23)
			assert_near(cabs(symbol_at(sent, &vector, m)), 0, 0.0001);
		samples_put(sent);
		ppdu_release(&ppdu);
	}
}

/* Sixteen calls, of which the second has this gain. */
static struct samples *send_calls(struct ppdu *ppdu, u8 cover, double gain_db)
{
	begin(ppdu, (struct tutti_slot_vector) {
		.width = TUTTI_FW_WIDTH_80, .cover = cover, .voice_units = 256 }, 1);
	for (unsigned int c = 0; c < 16; c++)
		add(ppdu, (struct span) { 16 * c, 16, 4 }, c == 1 ? gain_db : 0);
	return send(ppdu);
}

/* The error in the first call's symbols over their power; and what the receiver expects of it. */
static double error_db(const struct slot_points *heard, const struct ppdu *ppdu,
		       double *expected_db)
{
	const struct circuit *circuit = ppdu->slot->circuits;
	complex float *sent = circuit_modulate(circuit);
	double error = 0, expected = 0, n = span_symbols(&circuit->span);

	for (unsigned int i = 0; i < n; i++) {
		error += power_of(heard->points[i].value - sent[i]) / n;
		expected += 1 / (heard->points[i].sinr * n);
	}
	free(sent);
	if (expected_db)
		*expected_db = to_db(expected / circuit->power);
	return to_db(error / circuit->power);
}

static double leakage_db(u8 cover, double gain_db, const char *model, enum chip_equaliser how,
			 u64 seed)
{
	struct ppdu ppdu;
	struct samples *sent = send_calls(&ppdu, cover, gain_db);
	struct slot_points *heard = hear(sent, model, 1, NO_NOISE, how, seed);
	double db = error_db(heard, &ppdu, NULL);

	free(heard);
	samples_put(sent);
	ppdu_release(&ppdu);
	return db;
}

/* The floor is the converter's, whose ten bits must hold the strong call too. */
TEST(covered_calls_do_not_disturb_each_other_on_a_flat_channel)
{
	for (u8 cover = 1; cover < COVERS; cover++) {
		for (int gain_db = 0; gain_db <= 15; gain_db += 15) {
			double floor_db = leakage_db(0, gain_db, "flat", CHIPS_MMSE, cover);

			assert_true(floor_db < -45 + to_db((15 + from_db(gain_db)) / 16));
			assert_near(leakage_db(cover, gain_db, "flat", CHIPS_PHASE_ONLY, cover),
				    floor_db, 2);
			assert_near(leakage_db(cover, gain_db, "flat", CHIPS_MMSE, cover),
				    floor_db, 2);
		}
	}
}

TEST(multipath_mixes_covers_and_equalising_parts_them)
{
	for (u8 cover = 1; cover < COVERS; cover++) {
		assert_true(leakage_db(cover, 0, "tgn-d", CHIPS_PHASE_ONLY, cover) > -13);
		assert_true(leakage_db(cover, 0, "tgn-d", CHIPS_MMSE, cover) < -30);
	}
}

/* Without equalising, nearly all of the error is leakage; with it, nearly all is noise. */
TEST(a_symbols_weight_counts_its_noise_and_its_leakage)
{
	for (u8 cover = 1; cover < COVERS; cover++) {
		struct ppdu ppdu;
		struct samples *sent = send_calls(&ppdu, cover, 12);

		for (int how = CHIPS_MMSE; how <= CHIPS_PHASE_ONLY; how += CHIPS_PHASE_ONLY) {
			struct slot_points *heard = hear(sent, "tgn-d", 1, 25, how, cover);
			double expected_db, db = error_db(heard, &ppdu, &expected_db);

			assert_near(expected_db, db, 1.5);
			free(heard);
		}
		samples_put(sent);
		ppdu_release(&ppdu);
	}
}

/* Two copies give 3 dB. A copy that is all noise must not spoil a good one. */
TEST(two_copies_give_what_neither_does)
{
	for (u8 cover = 0; cover < 2; cover++) {
		struct ppdu ppdu;
		struct samples *sent = send_calls(&ppdu, cover, -30);
		struct slot_points *a = hear(sent, "awgn", 1, 9.5, CHIPS_MMSE, 1);
		struct slot_points *b = hear(sent, "awgn", 1, 9.5, CHIPS_MMSE, 2);
		struct slot_points *good = hear(sent, "awgn", 1, 13, CHIPS_MMSE, 3);
		u8 octets[192];

		for (unsigned int c = 2; c < 16; c++) {
			const struct circuit *circuit = &ppdu.slot->circuits[c];
			const struct span *span = &circuit->span;
			struct soft_circuit *soft[] = {
				soften(a, span), soften(b, span), soften(good, span),
				soften(a, &ppdu.slot->circuits[1].span),
			};

			assert_false(decodes(a, circuit) || decodes(b, circuit));
			assert_true(circuit_decode_both(span, soft[0], soft[1], octets));
			assert_memory_equal(octets, circuit->octets, sizeof(octets));
			assert_true(circuit_decode_both(span, soft[2], soft[3], octets));
			for (size_t i = 0; i < ARRAY_SIZE(soft); i++)
				free(soft[i]);
		}
		free(a);
		free(b);
		free(good);
		samples_put(sent);
		ppdu_release(&ppdu);
	}
}

/* How many of the slot's circuits the first station loses: on samples if the burst has any. */
static unsigned int count_lost(struct rig *rig, struct ppdu *ppdu, struct samples *samples)
{
	struct node *from = rig->air.nodes[0];
	struct reception rx = { .burst = &from->burst, .node = rig->air.nodes[1] };
	const struct reception_ops *ops = samples ? &wave_ops : &link_ops;
	struct burst idle = from->burst;
	unsigned int lost = 0;
	u8 octets[256];
	bool heard;

	from->burst = (struct burst) {
		.ppdu = ppdu, .samples = samples, .from = from, .band = from->band,
		.power_dbm = AIR_FULL_POWER_DBM, .start = NSEC_PER_MSEC,
		.end = NSEC_PER_MSEC + ppdu_duration_ns(ppdu),
	};
	heard = ops->header(&rx) && ops->slot(&rx);
	for (unsigned int c = 0; c < ppdu->slot->n_circuits; c++) {
		struct circuit_rx circuit = { ppdu->slot->circuits[c].span, .octets = octets };

		if (heard)
			ops->circuit(&rx, &circuit);
		lost += !circuit.decoded;
		free(circuit.soft);
	}
	ops->finish(&rx);
	from->burst = idle;
	return lost;
}

/* Over the same channels at either level, each of which is tried in steps of half a dB. */
static double mean_threshold_db(struct ppdu *ppdu, struct samples *samples)
{
	const unsigned int channels = 4;
	double sum = 0;

	for (unsigned int seed = 1; seed <= channels; seed++) {
		struct site site = { 1, 13, 0, NAN };
		struct rig *rig = rig_new_bss("tgn-d", 4, TUTTI_FW_WIDTH_80, &site, 1, seed);
		double *snr_db = &rig->air.nodes[1]->site.snr_db;

		while (10 * count_lost(rig, ppdu, samples) > ppdu->slot->n_circuits && *snr_db < 40)
			*snr_db += 0.5;
		sum += *snr_db;
		rig_free(rig);
	}
	return sum / channels;
}

TEST(slots_at_the_link_level_need_the_snr_that_samples_do)
{
	for (u8 cover = 0; cover < 2; cover++) {
		struct samples *sent;
		struct ppdu ppdu;

		begin(&ppdu, (struct tutti_slot_vector) {
			.width = TUTTI_FW_WIDTH_80, .cover = cover, .voice_units = 16 * 19 }, 4);
		for (unsigned int c = 0; c < 16; c++)
			add(&ppdu, (struct span) { 19 * c, 19, 4 }, 0);
		sent = send(&ppdu);
		assert_near(mean_threshold_db(&ppdu, NULL), mean_threshold_db(&ppdu, sent), 1);
		samples_put(sent);
		ppdu_release(&ppdu);
	}
}
