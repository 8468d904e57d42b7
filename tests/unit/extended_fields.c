// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The card's readers of VHT's extensions against the driver's encoder, which is written apart.
 */
#include "drivers/tutti/sig/ppdu.h"
#include "phy/sig.h"
#include "unit.h"

static const struct tutti_rate plain = {
	.format = TUTTI_VHT, .width = TUTTI_80MHZ, .nss = 1, .mcs = 4, .ldpc = true,
};

static struct header header_of(const struct tutti_txvector *txv, const struct tutti_sig *sig)
{
	struct header header;

	assert_true(sig_read_header(TUTTI_FW_FORMAT_VHT, sig->l_sig, sig->sig_a, &header));
	assert_int_equal(header.wide, txv->wide);
	if (txv->wide)
		assert_true(sig_read_wide(&header, txv->stream_code));
	assert_int_equal(sig_read_sig_x(&header, sig->sig_x), !!txv->users[0].rate.layout);
	return header;
}

static void assert_same_rate(const struct mode *mode, const struct tutti_rate *rate)
{
	assert_int_equal(mode->nss, rate->nss);
	assert_int_equal(mode->ldpc, rate->ldpc);
	assert_int_equal(mode->layout, rate->layout);
	assert_int_equal(mode_data_bits(mode), tutti_rate_n_dbps(rate));
	assert_true(rate->layout || mode->mcs == rate->mcs);
	for (int b = 0; b < TUTTI_SUBBANDS; b++)
		for (int s = 0; s < TUTTI_LAYOUT_STREAMS; s++)
			assert_int_equal(mode->loading[b][s], tutti_rate_nibble(rate, b, s));
}

/* The card must read back all that the driver meant, and come to the same timing. */
static void assert_read_back(const struct tutti_txvector *txv, const struct tutti_sig *sig)
{
	struct header header = header_of(txv, sig);
	struct ppdu ppdu = {};

	for (unsigned int u = 0; u < txv->n_users; u++) {
		const struct tutti_tx_user *sent = &txv->users[u];
		struct header_user told;
		struct ppdu_user *user;

		assert_true(sig_read_user(&header, sent->position, sig->sig_b[u], sig->service[u],
					  &told));
		assert_same_rate(&told.mode, &sent->rate);
		assert_int_equal(told.mode.service, txv->service_format);
		assert_int_equal(told.length,
				 txv->service_format ? sent->length : ALIGN(sent->length, 4));
		user = ppdu_add_user(&ppdu, &told.mode, 1);
		user->length = sent->length;
		assert_int_equal(told.first_stream, user->first_stream);
	}
	ppdu_count_symbols(&ppdu);
	assert_int_equal(ppdu.n_sym, sig->timing.n_sym);
	assert_int_equal(ppdu.n_sym, header.n_sym);
	assert_int_equal(ppdu.ldpc_extra, header.ldpc_extra);
	assert_int_equal(ppdu_duration_us(&ppdu), 24 + header.l_length / 3 * 4);
	ppdu_release(&ppdu);
}

static bool round_trip(const struct tutti_txvector *txv)
{
	struct tutti_sig sig;

	if (tutti_sig_encode(txv, &sig))
		return false;
	assert_read_back(txv, &sig);
	return true;
}

static struct tutti_txvector wide_vector(unsigned int code, const u8 *nsts)
{
	struct tutti_txvector txv = { .group_id = 7, .wide = true, .stream_code = code };

	for (int p = 0; p < WIDE_POSITIONS; p++) {
		if (!nsts[p])
			continue;
		txv.users[txv.n_users] = (struct tutti_tx_user) {
			.rate = plain, .position = p, .length = 100 + 333 * p,
		};
		txv.users[txv.n_users].rate.mcs = p % 6;
		txv.users[txv.n_users++].rate.nss = nsts[p];
	}
	return txv;
}

/*
 * Of the 12870 allocations, 8 x choose(11, 3) have a user of over four streams, and 33 more
 * have under two users. With up to three streams each there are 8938, less 25.
 */
TEST(card_and_driver_agree_on_every_word_of_every_stream_code)
{
	static const unsigned int counts[STREAM_CODES] = {
		8913, 11517, 11517, 11517, 11517, 11517, 11517, 48, 48, 16,
	};

	for (unsigned int code = 0; code < STREAM_CODES; code++) {
		unsigned int valid = 0;

		for (u32 word = 0; word < BIT(WIDE_WORD_BITS); word++) {
			u8 ours[WIDE_POSITIONS], theirs[TUTTI_POSITIONS];
			bool good = allocation_read(code, word, ours);
			struct tutti_txvector txv;

			if (good != tutti_code_read_word(code, word, theirs))
				fail_msg("word %#x of code %u: the card says %d", word, code, good);
			if (!good)
				continue;
			assert_memory_equal(ours, theirs, sizeof(ours));
			assert_int_equal(tutti_code_word(code, ours), word);
			txv = wide_vector(code, ours);
			txv.service_format = valid++ % TUTTI_SERVICE_FORMATS;
			assert_true(round_trip(&txv));
		}
		assert_int_equal(valid, counts[code]);
	}
	assert_false(allocation_read(STREAM_CODES, 0x5555, (u8 [WIDE_POSITIONS]) {}));
}

static struct tutti_txvector random_vector(struct rng *rng, unsigned int format)
{
	u64 r = rng_next(rng);
	struct tutti_txvector txv = { .service_format = format, .n_users = 1 + r % 3 };

	txv.group_id = txv.n_users > 1 ? 7 : TUTTI_GID_FROM_AP;
	for (unsigned int u = 0; u < txv.n_users; u++) {
		u64 own = rng_next(rng);

		txv.users[u] = (struct tutti_tx_user) {
			.rate = {
				.format = TUTTI_VHT, .width = r >> 8 & 3, .sgi = r >> 10 & 1,
				.nss = 1 + own % (8 / txv.n_users), .mcs = (own >> 8) % 10,
				.ldpc = own >> 16 & 1,
			},
			.position = u,
			.length = 1 + (own >> 32) % BIT(4 + (r >> 16) % 17),
		};
	}
	return txv;
}

/* Around the ends of a symbol, of a block and of the format. */
static unsigned int round_trip_edges(struct tutti_txvector txv)
{
	const struct tutti_rate *rate = &txv.users[0].rate;
	u32 length = txv.users[0].length, per_symbol = tutti_rate_n_dbps(rate);
	u32 edges[] = {
		2, ALIGN(length, 256), tutti_service_max_length(txv.service_format, rate) - 1,
		((8 * length / per_symbol + 2) * per_symbol -
		 tutti_service_bits(txv.service_format)) / 8,
	};
	unsigned int good = 0;

	for (unsigned int i = 0; i < 3 * ARRAY_SIZE(edges); i++) {
		txv.users[0].length = edges[i / 3] + i % 3 - 1;
		good += round_trip(&txv);
	}
	return good;
}

TEST(the_card_reads_every_service_format_at_any_length)
{
	struct rng rng = { 1 };

	for (unsigned int format = 0; format < TUTTI_SERVICE_FORMATS; format++) {
		unsigned int good = 0;

		for (int i = 0; i < 1500; i++) {
			struct tutti_txvector txv = random_vector(&rng, format);

			if (round_trip(&txv))
				good += round_trip_edges(txv);
		}
		assert_in_range(good, 6000, 18000);
	}
}

/* Only the formats with a CRC over both fields can promise that. */
TEST(a_wrong_bit_of_sig_b_or_service_is_refused_or_changes_the_length)
{
	struct tutti_txvector txv = { .n_users = 1, .users[0] = { .rate = plain, .length = 3000 } };

	for (txv.service_format = 1; txv.service_format < TUTTI_SERVICE_FORMATS;
	     txv.service_format++) {
		struct header_user told;
		struct tutti_sig sig;
		struct header header;

		assert_int_equal(tutti_sig_encode(&txv, &sig), 0);
		header = header_of(&txv, &sig);
		for (unsigned int bit = 0; bit < 32 + tutti_txvector_sig_b_bits(&txv); bit++) {
			if (!sig_read_user(&header, 0, sig.sig_b[0] ^ BIT_ULL(bit) >> 32,
					   sig.service[0] ^ BIT_ULL(bit), &told))
				continue;
			assert_true(mode_service(&told.mode)->crc_bits < 8);
			assert_int_not_equal(told.length, 3000);
		}
	}
}

/* Each stream has one of five constellations, or of ten MCSs. Most choices rise somewhere. */
static u16 loading_of(unsigned int layout, unsigned int nss, unsigned int n)
{
	unsigned int base = layout == TUTTI_APART ? 10 : 5;
	u16 word = 0;

	for (unsigned int s = 0; s < nss; s++, n /= base)
		word |= (layout == TUTTI_APART ? n % base : 2 * (n % base) ?: 1) << 4 * s;
	return word;
}

static bool round_trip_loading(unsigned int layout, unsigned int nss, unsigned int n)
{
	static const u8 rates[] = { 6, 8, 9, 10 };
	struct tutti_txvector txv = { .n_users = 1, .service_format = n % TUTTI_SERVICE_FORMATS };
	struct tutti_rate *rate = &txv.users[0].rate;

	*rate = (struct tutti_rate) {
		.format = TUTTI_VHT, .width = n / 3 % 4, .nss = nss, .sgi = n / 7 % 2, .ldpc = true,
		.layout = layout,
	};
	txv.users[0].length = 1 + n * 37 % 3000;
	if (layout == TUTTI_UNEQUAL) {
		rate->twelfths = rates[n / 11 % 4];
		for (int b = 0; b < TUTTI_SUBBANDS; b++)
			rate->loading[b] = loading_of(layout, nss, b);
	}
	rate->loading[layout == TUTTI_UNEQUAL ? n % TUTTI_SUBBANDS : 0] =
		loading_of(layout, nss, n);
	return round_trip(&txv);
}

TEST(the_card_reads_every_loading_from_sig_x)
{
	static const unsigned int falling[] = { 5, 15, 35, 70 };

	for (unsigned int nss = 1; nss <= TUTTI_LAYOUT_STREAMS; nss++) {
		unsigned int unequal = 0, apart = 0;

		for (unsigned int n = 0; n < pow(5, nss); n++)
			unequal += round_trip_loading(TUTTI_UNEQUAL, nss, n);
		for (unsigned int n = 0; n < pow(10, nss); n++)
			apart += round_trip_loading(TUTTI_APART, nss, n);
		assert_int_equal(unequal, falling[nss - 1]);
		assert_int_equal(apart, nss > 1 ? pow(10, nss) : 0);
		assert_false(allocation_read_loading(falling[nss - 1], nss, (u8 [4]) {}));
	}
}

static u64 flipped(u64 field, u64 bits)
{
	field = (field ^ bits) & GENMASK_ULL(33, 0);
	return field | (u64)sig_crc(field, 34) << 34;
}

TEST(extended_fields_that_mean_nothing_are_refused_despite_their_crc)
{
	/* Filler; layout 3; neither extension; 6 streams; 1; BCC; an MCS; spreading by symbol. */
	static const u64 wrong_a[] = {
		BIT(18), BIT(21), BIT(16), BIT(17), BIT(12), BIT(10), BIT(26), BIT(28), BIT_ULL(33),
	};
	struct tutti_txvector txv = { .n_users = 1, .users[0] = { .rate = plain, .length = 3000 } };
	struct header header, other;
	struct tutti_sig sig;

	txv.users[0].rate.nss = 2;
	txv.users[0].rate.layout = TUTTI_APART;
	txv.users[0].rate.loading[0] = 0x28;
	assert_int_equal(tutti_sig_encode(&txv, &sig), 0);
	for (size_t i = 0; i < ARRAY_SIZE(wrong_a); i++)
		assert_false(sig_read_header(TUTTI_FW_FORMAT_VHT, sig.l_sig,
					     flipped(sig.sig_a, wrong_a[i]), &other));

	assert_true(sig_read_header(TUTTI_FW_FORMAT_VHT, sig.l_sig, flipped(sig.sig_a, 0),
				    &header));
	for (int bit = 0; bit < 48; bit++)
		assert_false(sig_read_sig_x(&header, sig.sig_x ^ BIT_ULL(bit)));
	for (int bit = 8; bit < 34; bit++)
		assert_false(sig_read_sig_x(&header, flipped(sig.sig_x, BIT_ULL(bit))));
	assert_false(sig_read_sig_x(&header, flipped(sig.sig_x, 2)));
	assert_true(sig_read_sig_x(&header, flipped(sig.sig_x, 1)));
}
