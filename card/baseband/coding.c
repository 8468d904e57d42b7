// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Between a PSDU and its coded bits: SERVICE, padding, tails, the encoder parser,
 * and LDPC's shortening, puncturing and repetition.
 */
#include "bcc.h"
#include "coding.h"
#include "ldpc.h"

/* Paths through the trellis have merged this many bits back, even at rate 5/6. */
#define TRACEBACK_BITS	128

/* How a field's bits are shared among its codewords. */
struct words {
	struct ldpc_code code;
	unsigned int n;
	size_t shortened;
	size_t punctured;
	size_t repeated;
};

/* Of one word: what is sent is data, parity, and then those over again. */
struct word {
	unsigned int data;
	unsigned int parity;
	unsigned int sent;
};

static bool fills_symbols(const struct data_field *field)
{
	return field->mode.format >= TUTTI_FW_FORMAT_VHT;
}

static struct he_payload payload_of(const struct data_field *field)
{
	return he_payload(&field->mode, field->n_sym, field->pre_fec_factor, field->ldpc_extra);
}

static unsigned int initial_symbols(const struct data_field *field)
{
	return field->n_sym - (field->mode.ldpc && field->ldpc_extra);
}

static unsigned int tail_bits(const struct data_field *field)
{
	return field->mode.ldpc ? 0 : BCC_TAIL_BITS * mode_encoders(&field->mode);
}

/* All that goes into the encoders. */
static size_t data_bits(const struct data_field *field)
{
	if (mode_is_he(&field->mode))
		return payload_of(field).data_bits;
	if (field->mode.ldpc && !fills_symbols(field))
		return SERVICE_BITS + 8 * field->length;
	return (size_t)initial_symbols(field) * mode_data_bits(&field->mode);
}

/* 0 if the symbols do not even hold SERVICE. */
u32 coding_psdu_length(const struct data_field *field)
{
	size_t overhead = SERVICE_BITS + tail_bits(field);

	if (!fills_symbols(field))
		return field->length;
	return field->n_sym ? (max(data_bits(field), overhead) - overhead) / 8 : 0;
}

/* VHT and HE pad before the tail, and the others after it. */
static size_t tail_end(const struct data_field *field)
{
	return fills_symbols(field) ? data_bits(field) :
				      SERVICE_BITS + 8 * field->length + tail_bits(field);
}

/* scrambler is from scrambler_start(). The caller frees the bits. */
u8 *coding_scramble(const struct data_field *field, u16 service, const u8 *psdu, u8 scrambler)
{
	u8 *bits = zalloc(data_bits(field));

	bits_from_word(bits, service, SERVICE_BITS);
	bits_from_octets(bits + SERVICE_BITS, psdu, coding_psdu_length(field));
	scramble(bits, data_bits(field), scrambler);
	memset(bits + tail_end(field) - tail_bits(field), 0, tail_bits(field));
	return bits;
}

static struct words words_of(const struct data_field *field)
{
	size_t room = coding_encoder_bits(field), payload = data_bits(field), needed;
	size_t unextended = initial_symbols(field) * mode_coded_bits(&field->mode);
	unsigned int size;
	struct words words;

	if (mode_is_he(&field->mode)) {
		room = payload_of(field).coded_bits;
		unextended = payload_of(field).unextended_bits;
	}
	words.n = mode_ldpc_words(&field->mode, payload, unextended, &size);
	words.code = ldpc_code_for(size, mode_code_rate(&field->mode));
	words.shortened = words.n * ldpc_data_bits(&words.code) - payload;
	needed = words.n * size - words.shortened;
	words.punctured = needed - min(needed, room);
	words.repeated = room - min(needed, room);
	return words;
}

/* The first words take one more each. */
static unsigned int share(const struct words *words, size_t total, unsigned int index)
{
	return total / words->n + (index < total % words->n);
}

static struct word word_at(const struct words *words, unsigned int index)
{
	struct word word = {
		.data = ldpc_data_bits(&words->code) - share(words, words->shortened, index),
		.parity = words->code.rows * words->code.z - share(words, words->punctured, index),
	};

	word.sent = word.data + word.parity + share(words, words->repeated, index);
	return word;
}

static void encode_ldpc(const struct data_field *field, const u8 *bits, u8 *coded)
{
	struct words words = words_of(field);

	for (unsigned int w = 0; w < words.n; w++) {
		struct word word = word_at(&words, w);
		u8 whole[LDPC_MAX_BITS] = {};

		memcpy(whole, bits, word.data);
		ldpc_encode(&words.code, whole);
		memcpy(coded, whole, word.data);
		memcpy(coded + word.data, whole + ldpc_data_bits(&words.code), word.parity);
		for (unsigned int i = word.data + word.parity; i < word.sent; i++)
			coded[i] = coded[i - word.data - word.parity];
		bits += word.data;
		coded += word.sent;
	}
}

/* Post-FEC padding may be anything. Random bits keep the last symbol like the others. */
static void pad_last_symbol(const struct data_field *field, u8 *coded)
{
	size_t end = coding_encoder_bits(field);
	struct rng rng = { end };

	for (size_t at = payload_of(field).coded_bits; at < end; at += 64)
		bits_from_word(coded + at, rng_next(&rng), min_t(size_t, end - at, 64));
}

/* The caller frees the coded bits. */
u8 *coding_encode(const struct data_field *field, const u8 *scrambled)
{
	unsigned int encoders = mode_encoders(&field->mode);
	u8 *coded = zalloc(encoders * coding_encoder_bits(field));

	if (field->mode.ldpc)
		encode_ldpc(field, scrambled, coded);
	for (unsigned int e = 0; e < encoders && !field->mode.ldpc; e++)
		bcc_encode(coded + e * coding_encoder_bits(field), scrambled + e, encoders,
			   data_bits(field) / encoders, mode_code_rate(&field->mode));
	if (mode_is_he(&field->mode))
		pad_last_symbol(field, coded);
	return coded;
}

/* The steps of each Viterbi decoder that settle the first octets of the PSDU. */
static size_t bcc_steps(const struct data_field *field, u32 octets)
{
	unsigned int encoders = mode_encoders(&field->mode);

	return min(DIV_ROUND_UP(SERVICE_BITS + 8UL * octets, encoders) + TRACEBACK_BITS,
		   tail_end(field) / encoders);
}

/* How many symbols a receiver needs for the first octets of the PSDU. */
unsigned int coding_symbols_for(const struct data_field *field, u32 octets)
{
	const struct mode *mode = &field->mode;
	size_t data = 0, sent = 0;
	struct words words;

	if (!mode->ldpc)
		return DIV_ROUND_UP(bcc_steps(field, octets) * mode_encoders(mode),
				    mode_data_bits(mode));

	words = words_of(field);
	for (unsigned int w = 0; data < SERVICE_BITS + 8UL * octets; w++) {
		data += word_at(&words, w).data;
		sent += word_at(&words, w).sent;
	}
	return DIV_ROUND_UP(sent, mode_coded_bits(mode));
}

/* bits has room for a whole word beyond those that are wanted. */
static void decode_ldpc(const struct data_field *field, const s8 *soft, u8 *bits, size_t wanted)
{
	struct words words = words_of(field);
	unsigned int unshortened = ldpc_data_bits(&words.code);

	for (size_t w = 0, done = 0; done < wanted; w++) {
		struct word word = word_at(&words, w);
		unsigned int once = word.data + word.parity;
		s8 whole[LDPC_MAX_BITS] = {};

		memcpy(whole, soft, once);
		for (unsigned int i = once; i < word.sent; i++)
			whole[i % once] = clamp(whole[i % once] + soft[i], -SOFT_MAX, SOFT_MAX);
		memmove(whole + unshortened, whole + word.data, word.parity);
		memset(whole + word.data, -SOFT_MAX, unshortened - word.data);

		ldpc_decode(&words.code, whole, bits + done);
		done += word.data;
		soft += word.sent;
	}
}

/**
 * coding_decode() - decode the start of a PSDU
 * @field: the data field
 * @soft: its coded bits, at least for coding_symbols_for()
 * @psdu: the result
 * @octets: how many; at most coding_psdu_length()
 *
 * Return: SERVICE, descrambled but for its first seven bits.
 */
u16 coding_decode(const struct data_field *field, const s8 *soft, u8 *psdu, u32 octets)
{
	unsigned int encoders = mode_encoders(&field->mode);
	size_t wanted = SERVICE_BITS + 8UL * octets, steps = bcc_steps(field, octets);
	u8 *bits = zalloc(wanted + LDPC_MAX_BITS), scrambler;
	u16 service;

	if (field->mode.ldpc)
		decode_ldpc(field, soft, bits, wanted);
	for (unsigned int e = 0; e < encoders && !field->mode.ldpc; e++)
		bcc_decode(bits + e, encoders, soft + e * coding_encoder_bits(field), steps,
			   mode_code_rate(&field->mode), steps * encoders == tail_end(field));

	scrambler = bits_to_word(bits, SCRAMBLER_BITS);
	scramble(bits, wanted, scrambler);
	service = bits_to_word(bits, SERVICE_BITS) | scrambler;
	bits_to_octets(psdu, bits + SERVICE_BITS, octets);
	free(bits);
	return service;
}
