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

static unsigned int service_bits(const struct data_field *field)
{
	return mode_service_bits(&field->mode);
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
		return service_bits(field) + 8 * field->length;
	return (size_t)initial_symbols(field) * mode_data_bits(&field->mode);
}

/* 0 if the symbols do not even hold SERVICE. */
u32 coding_psdu_length(const struct data_field *field)
{
	size_t overhead = service_bits(field) + tail_bits(field);

	if (!fills_symbols(field))
		return field->length;
	return field->n_sym ? (max(data_bits(field), overhead) - overhead) / 8 : 0;
}

/* VHT and HE pad before the tail, and the others after it. */
static size_t tail_end(const struct data_field *field)
{
	if (fills_symbols(field))
		return data_bits(field);
	return service_bits(field) + 8 * field->length + tail_bits(field);
}

/* SERVICE may have room for only the first outputs. The rest are then zero, but not all. */
static u8 shorten_scrambler(const struct data_field *field, u8 start)
{
	unsigned int kept = mode_service(&field->mode)->scrambler_bits;

	return start % (1 << kept) ?: start >> kept;
}

/* scrambler is from scrambler_start(). The caller frees the bits. */
u8 *coding_scramble(const struct data_field *field, u32 service, const u8 *psdu, u8 scrambler)
{
	u8 *bits = zalloc(data_bits(field));

	bits_from_word(bits, service, service_bits(field));
	bits_from_octets(bits + service_bits(field), psdu, coding_psdu_length(field));
	scramble(bits, data_bits(field), shorten_scrambler(field, scrambler));
	memset(bits + tail_end(field) - tail_bits(field), 0, tail_bits(field));
	return bits;
}

/* The codewords are chosen for the unextended room, and then fill all of it. */
static struct words words_for(const struct mode *mode, size_t payload, size_t unextended,
			      size_t room)
{
	unsigned int size;
	struct words words;
	size_t needed;

	words.n = mode_ldpc_words(mode, payload, unextended, &size);
	words.code = ldpc_code_for(size, mode_code_rate(mode));
	words.shortened = words.n * ldpc_data_bits(&words.code) - payload;
	needed = words.n * size - words.shortened;
	words.punctured = needed - min(needed, room);
	words.repeated = room - min(needed, room);
	return words;
}

static struct words words_of(const struct data_field *field)
{
	const struct mode *mode = &field->mode;

	if (mode_is_he(mode))
		return words_for(mode, data_bits(field), payload_of(field).unextended_bits,
				 payload_of(field).coded_bits);
	return words_for(mode, data_bits(field), initial_symbols(field) * mode_coded_bits(mode),
			 coding_encoder_bits(field));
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

static void encode_word(const struct words *words, struct word word, const u8 *bits, u8 *coded)
{
	u8 whole[LDPC_MAX_BITS] = {};

	memcpy(whole, bits, word.data);
	ldpc_encode(&words->code, whole);
	memcpy(coded, whole, word.data);
	memcpy(coded + word.data, whole + ldpc_data_bits(&words->code), word.parity);
	for (unsigned int i = word.data + word.parity; i < word.sent; i++)
		coded[i] = coded[i - word.data - word.parity];
}

static void encode_ldpc(struct words words, const u8 *bits, u8 *coded)
{
	for (unsigned int w = 0; w < words.n; w++) {
		struct word word = word_at(&words, w);

		encode_word(&words, word, bits, coded);
		bits += word.data;
		coded += word.sent;
	}
}

/* Of a stream that is coded apart: its own field, and its place in a symbol's coded bits. */
static struct data_field part_of(const struct data_field *field, unsigned int stream, size_t *at)
{
	struct data_field part = *field;

	*at = 0;
	for (unsigned int s = 0; s <= stream; s++) {
		*at += s ? mode_coded_bits(&part.mode) : 0;
		part.mode = mode_of_stream(&field->mode, s);
	}
	return part;
}

/* All of a part's coded bits, from among those of one field to among those of another. */
static void copy_part(const struct data_field *part, void *to, const struct data_field *to_field,
		      const void *from, const struct data_field *from_field)
{
	size_t to_step = mode_coded_bits(&to_field->mode), size = mode_coded_bits(&part->mode);
	size_t from_step = mode_coded_bits(&from_field->mode);

	for (unsigned int n = 0; n < part->n_sym; n++)
		memcpy(to + n * to_step, from + n * from_step, size);
}

static void encode_apart(const struct data_field *field, const u8 *bits, u8 *coded)
{
	for (size_t s = 0, at; s < field->mode.nss; s++) {
		struct data_field part = part_of(field, s, &at);
		u8 *own = coding_encode(&part, bits);

		copy_part(&part, coded + at, field, own, &part);
		bits += data_bits(&part);
		free(own);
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

	if (field->mode.layout == TUTTI_FW_LAYOUT_APART)
		encode_apart(field, scrambled, coded);
	else if (field->mode.ldpc)
		encode_ldpc(words_of(field), scrambled, coded);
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

	return min(DIV_ROUND_UP(service_bits(field) + 8UL * octets, encoders) + TRACEBACK_BITS,
		   tail_end(field) / encoders);
}

/* How many symbols a receiver needs for the first octets of the PSDU. */
unsigned int coding_symbols_for(const struct data_field *field, u32 octets)
{
	const struct mode *mode = &field->mode;
	size_t data = 0, sent = 0;
	struct words words;

	if (mode->layout == TUTTI_FW_LAYOUT_APART)
		return field->n_sym;
	if (!mode->ldpc)
		return DIV_ROUND_UP(bcc_steps(field, octets) * mode_encoders(mode),
				    mode_data_bits(mode));

	words = words_of(field);
	for (unsigned int w = 0; data < service_bits(field) + 8UL * octets; w++) {
		data += word_at(&words, w).data;
		sent += word_at(&words, w).sent;
	}
	return DIV_ROUND_UP(sent, mode_coded_bits(mode));
}

/* Returns whether it found a codeword. bits has room for a whole word. */
static bool decode_word(const struct words *words, struct word word, const s8 *soft, u8 *bits)
{
	unsigned int unshortened = ldpc_data_bits(&words->code), once = word.data + word.parity;
	s8 whole[LDPC_MAX_BITS] = {};

	memcpy(whole, soft, once);
	for (unsigned int i = once; i < word.sent; i++)
		whole[i % once] = clamp(whole[i % once] + soft[i], -SOFT_MAX, SOFT_MAX);
	memmove(whole + unshortened, whole + word.data, word.parity);
	memset(whole + word.data, -SOFT_MAX, unshortened - word.data);
	return ldpc_decode(&words->code, whole, bits);
}

/* again, unless NULL, gets the coded bits once more. It may be where the soft ones are. */
static void decode_ldpc(struct words words, const s8 *soft, u8 *bits, size_t wanted, u8 *again)
{
	for (size_t w = 0, done = 0, at = 0; done < wanted; w++) {
		struct word word = word_at(&words, w);
		bool found = decode_word(&words, word, soft + at, bits + done);

		if (again && found)
			encode_word(&words, word, bits + done, again + at);
		else if (again)
			memset(again + at, CODED_UNKNOWN, word.sent);
		done += word.data;
		at += word.sent;
	}
}

/**
 * coding_decode_stream() - decode a stream that is coded apart, and encode it again
 * @field: the data field
 * @stream: the stream
 * @soft: the field's coded bits, at least that stream's
 * @bits: gets its part of the scrambled bits, and has room for a codeword more
 * @coded: laid out as @soft; gets the stream's coded bits, or %CODED_UNKNOWN
 *
 * Return: the size of that part.
 */
size_t coding_decode_stream(const struct data_field *field, unsigned int stream, const s8 *soft,
			    u8 *bits, u8 *coded)
{
	size_t at;
	struct data_field part = part_of(field, stream, &at);
	void *own = zalloc(coding_encoder_bits(&part));

	copy_part(&part, own, &part, soft + at, field);
	decode_ldpc(words_of(&part), own, bits, data_bits(&part), own);
	copy_part(&part, coded + at, field, own, &part);
	free(own);
	return data_bits(&part);
}

/* The rest of coding_decode(), from the decoded bits. */
u32 coding_descramble(const struct data_field *field, u8 *bits, u8 *psdu, u32 octets)
{
	u8 scrambler = bits_to_word(bits, mode_service(&field->mode)->scrambler_bits);

	scramble(bits, service_bits(field) + 8UL * octets, scrambler);
	bits_to_octets(psdu, bits + service_bits(field), octets);
	return bits_to_word(bits, service_bits(field)) | scrambler;
}

/**
 * coding_decode() - decode the start of a PSDU
 * @field: the data field, whose streams are not coded apart
 * @soft: its coded bits, at least for coding_symbols_for()
 * @psdu: the result
 * @octets: how many; at most coding_psdu_length()
 *
 * Return: SERVICE, descrambled but for the scrambler's own bits.
 */
u32 coding_decode(const struct data_field *field, const s8 *soft, u8 *psdu, u32 octets)
{
	unsigned int encoders = mode_encoders(&field->mode);
	size_t wanted = service_bits(field) + 8UL * octets, steps = bcc_steps(field, octets);
	u8 *bits = zalloc(wanted + LDPC_MAX_BITS);
	u32 service;

	if (field->mode.ldpc)
		decode_ldpc(words_of(field), soft, bits, wanted, NULL);
	for (unsigned int e = 0; e < encoders && !field->mode.ldpc; e++)
		bcc_decode(bits + e, encoders, soft + e * coding_encoder_bits(field), steps,
			   mode_code_rate(&field->mode), steps * encoders == tail_end(field));

	service = coding_descramble(field, bits, psdu, octets);
	free(bits);
	return service;
}

/* LDPC alone, for a payload that fills so much room and is no data field. */
void coding_encode_block(const struct mode *mode, const u8 *bits, size_t payload, u8 *coded,
			 size_t room)
{
	encode_ldpc(words_for(mode, payload, room, room), bits, coded);
}

/* bits has room for a codeword more than the payload. */
void coding_decode_block(const struct mode *mode, const s8 *soft, size_t room, u8 *bits,
			 size_t payload)
{
	decode_ldpc(words_for(mode, payload, room, room), soft, bits, payload, NULL);
}
