// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * CCM (RFC 3610) on several frames side by side. One frame's CBC-MAC waits for
 * each block in turn, which leaves the CPU's AES units mostly idle.
 */
#include "ccm.h"
#include "firmware-if/phy.h"
#include "vector.h"

/* Lengths and counters take two octets. */
#define FLAGS_COUNTER	1
#define FLAGS_MIC	GENMASK(5, 3)
#define FLAGS_AAD	BIT(6)

/* The first block, and two for the AAD behind its length. */
#define HEAD_BLOCKS	3
#define MAX_BLOCKS	(1 + DIV_ROUND_UP(TUTTI_FW_MAX_MPDU_LEN, AES_BLOCK))

struct block {
	u8 octets[AES_BLOCK];
};

static inline void mix(u8 *out, const u8 *a, const u8 *b, size_t len)
{
#pragma omp simd
	for (size_t i = 0; i < len; i++)
		out[i] = a[i] ^ b[i];
}

static struct block nonce_block(const struct ccm_message *message, u8 flags, u16 number)
{
	struct block block = { { flags, [AES_BLOCK - 2] = number >> 8, number } };

	memcpy(block.octets + 1, message->nonce, CCM_NONCE_LEN);
	return block;
}

/* Encrypt or decrypt the text. Returns the key stream for the MIC. */
static __vectorised struct block count(struct cipher *cipher, const struct ccm_message *message)
{
	struct block first = nonce_block(message, FLAGS_COUNTER, 0);
	size_t n = 1 + DIV_ROUND_UP(message->len, AES_BLOCK);
	u64 stream[2 * MAX_BLOCKS], halves[2];

	memcpy(halves, &first, sizeof(halves));
#pragma omp simd
	for (size_t i = 0; i < n; i++) {
		stream[2 * i] = halves[0];
		stream[2 * i + 1] = halves[1] | cpu_to_le64(i << 56 | i >> 8 << 48);
	}
	cipher_blocks(cipher, stream, n * AES_BLOCK);
	mix(message->out, message->in, (u8 *)stream + AES_BLOCK, message->len);
	memcpy(&first, stream, sizeof(first));
	return first;
}

static void absorb_heads(struct cipher *cipher, const struct ccm_message *messages, unsigned int n,
			 struct block *states)
{
	u8 flags = FLAGS_AAD | FIELD_PREP(FLAGS_MIC, cipher->mic_len / 2 - 1) | FLAGS_COUNTER;
	u8 heads[CIPHER_BATCH][HEAD_BLOCKS * AES_BLOCK] = {};

	for (unsigned int m = 0; m < n; m++) {
		struct block first = nonce_block(&messages[m], flags, messages[m].len);

		memcpy(heads[m], &first, AES_BLOCK);
		heads[m][AES_BLOCK + 1] = messages[m].aad_len;
		memcpy(heads[m] + AES_BLOCK + 2, messages[m].aad, messages[m].aad_len);
	}
	for (size_t at = 0; at < sizeof(heads[0]); at += AES_BLOCK) {
		for (unsigned int m = 0; m < n; m++)
			mix(states[m].octets, states[m].octets, heads[m] + at, AES_BLOCK);
		cipher_blocks(cipher, states, n * AES_BLOCK);
	}
}

/* The CBC-MAC of each clear text. The state of one that has ended idles on. */
static void authenticate(struct cipher *cipher, bool encrypt, const struct ccm_message *messages,
			 unsigned int n, struct block *macs)
{
	struct block states[CIPHER_BATCH] = {};
	const u8 *texts[CIPHER_BATCH];
	unsigned int unfinished = n;

	for (unsigned int m = 0; m < n; m++)
		texts[m] = encrypt ? messages[m].in : messages[m].out;
	absorb_heads(cipher, messages, n, states);

	for (size_t at = 0; unfinished; at += AES_BLOCK) {
		for (unsigned int m = 0; m < n; m++) {
			u8 *state = states[m].octets;
			size_t len = messages[m].len;

			if (at + AES_BLOCK <= len) {
				mix(state, state, texts[m] + at, AES_BLOCK);
			} else if (at < len) {
				mix(state, state, texts[m] + at, len - at);
			} else if (at < len + AES_BLOCK) {
				macs[m] = states[m];
				unfinished--;
			}
		}
		cipher_blocks(cipher, states, n * AES_BLOCK);
	}
}

/* Up to CIPHER_BATCH messages. */
void ccm_run(struct cipher *cipher, bool encrypt, const struct ccm_message *messages,
	     unsigned int n)
{
	struct block macs[CIPHER_BATCH], masks[CIPHER_BATCH];

	if (encrypt)
		authenticate(cipher, true, messages, n, macs);
	for (unsigned int m = 0; m < n; m++)
		masks[m] = count(cipher, &messages[m]);
	if (!encrypt)
		authenticate(cipher, false, messages, n, macs);

	for (unsigned int m = 0; m < n; m++) {
		const struct ccm_message *message = &messages[m];
		u8 *mic = message->out + message->len;

		mix(mic, macs[m].octets, masks[m].octets, cipher->mic_len);
		*message->genuine = encrypt ||
				    !memcmp(mic, message->in + message->len, cipher->mic_len);
	}
}
