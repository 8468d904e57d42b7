// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * CCMP and GCMP for data frames. Lengths include the MIC.
 */
#include <err.h>
#include <openssl/evp.h>

#include "ccm.h"
#include "firmware-if/cmd.h"
#include "frame.h"

#define CIPHER_HEADER_LEN	8
#define PN_LEN			6

/* Fewer frames than this are faster one by one. */
#define MIN_CCM_BATCH		3

static EVP_CIPHER_CTX *new_ecb(const EVP_CIPHER *algorithm, const u8 *key)
{
	EVP_CIPHER_CTX *ctx = EVP_CIPHER_CTX_new();

	if (!ctx || !EVP_EncryptInit_ex(ctx, algorithm, NULL, key, NULL))
		errx(1, "libcrypto cannot set up AES");
	return ctx;
}

void cipher_set(struct cipher *cipher, unsigned int suite, const u8 *key)
{
	static const EVP_CIPHER *(*const algorithms[])(void) = {
		[TUTTI_FW_CIPHER_CCMP_128] = EVP_aes_128_ccm,
		[TUTTI_FW_CIPHER_CCMP_256] = EVP_aes_256_ccm,
		[TUTTI_FW_CIPHER_GCMP_128] = EVP_aes_128_gcm,
		[TUTTI_FW_CIPHER_GCMP_256] = EVP_aes_256_gcm,
	};

	cipher->gcm = suite >= TUTTI_FW_CIPHER_GCMP_128;
	cipher->mic_len = suite == TUTTI_FW_CIPHER_CCMP_128 ? 8 : 16;

	for (int encrypt = 0; encrypt < 2; encrypt++) {
		EVP_CIPHER_CTX *ctx = EVP_CIPHER_CTX_new();
		bool ok = ctx &&
			  EVP_CipherInit_ex(ctx, algorithms[suite](), NULL, NULL, NULL, encrypt);

		if (ok && !cipher->gcm)
			ok = EVP_CIPHER_CTX_ctrl(ctx, EVP_CTRL_AEAD_SET_IVLEN, CCM_NONCE_LEN,
						 NULL) &&
			     EVP_CIPHER_CTX_ctrl(ctx, EVP_CTRL_AEAD_SET_TAG, cipher->mic_len, NULL);
		if (!ok || !EVP_CipherInit_ex(ctx, NULL, NULL, key, NULL, encrypt))
			errx(1, "libcrypto cannot set up AES");
		cipher->contexts[encrypt] = ctx;
	}
	if (suite == TUTTI_FW_CIPHER_CCMP_128)
		cipher->ecb = new_ecb(EVP_aes_128_ecb(), key);
	else if (suite == TUTTI_FW_CIPHER_CCMP_256)
		cipher->ecb = new_ecb(EVP_aes_256_ecb(), key);
}

void cipher_clear(struct cipher *cipher)
{
	EVP_CIPHER_CTX_free(cipher->contexts[0]);
	EVP_CIPHER_CTX_free(cipher->contexts[1]);
	EVP_CIPHER_CTX_free(cipher->ecb);
	memset(cipher, 0, sizeof(*cipher));
}

/* Encrypt whole blocks in place, each by itself. */
void cipher_blocks(struct cipher *cipher, void *blocks, size_t len)
{
	if (EVP_Cipher(cipher->ecb, blocks, blocks, len) <= 0)
		errx(1, "libcrypto cannot run AES");
}

static size_t make_aad(const u8 *frame, u8 *aad)
{
	size_t len = frame_qos_offset(frame) - 2;

	aad[0] = frame[0] & ~GENMASK(6, 4);
	aad[1] = frame[1] & ~(FRAME_RETRY | FRAME_POWER_SAVE | FRAME_MORE_DATA);
	memcpy(aad + 2, frame + FRAME_RA, len - 2);
	put_unaligned_le16(frame[FRAME_SEQ] & 0xf, aad + FRAME_SEQ - 2);
	if (!frame_is_qos(frame))
		return len;

	aad[1] &= ~FRAME_ORDER;
	put_unaligned_le16(frame[len + 2] & QOS_TID, aad + len);
	return len + 2;
}

static void make_nonce(const u8 *frame, u8 *nonce)
{
	static const u8 pn_octets[PN_LEN] = { 7, 6, 5, 4, 1, 0 };
	const u8 *header = frame + frame_header_len(frame);

	nonce[0] = frame_is_qos(frame) ? frame[frame_qos_offset(frame)] & QOS_TID : 0;
	memcpy(nonce + 1, frame + FRAME_TA, ADDR_LEN);
	for (int i = 0; i < PN_LEN; i++)
		nonce[1 + ADDR_LEN + i] = header[pn_octets[i]];
}

/* False unless the frame is protected data. Its headers are copied as they are. */
static bool take_apart(const struct cipher *cipher, struct cipher_job *job,
		       struct ccm_message *message)
{
	size_t body = frame_header_len(job->in) + CIPHER_HEADER_LEN;

	job->done = false;
	if (frame_type(job->in) != FRAME_TYPE_DATA || !(job->in[1] & FRAME_PROTECTED) ||
	    job->len <= body + cipher->mic_len)
		return false;

	memmove(job->out, job->in, body);
	make_nonce(job->in, message->nonce);
	message->aad_len = make_aad(job->in, message->aad);
	message->in = job->in + body;
	message->out = job->out + body;
	message->len = job->len - body - cipher->mic_len;
	message->genuine = &job->done;
	return true;
}

static bool transform(struct cipher *cipher, bool encrypt, const struct ccm_message *message)
{
	u8 *mic = memmove(message->out + message->len, message->in + message->len, cipher->mic_len);
	EVP_CIPHER_CTX *ctx = cipher->contexts[encrypt];
	int done;

	if (!EVP_CipherInit_ex(ctx, NULL, NULL, NULL, message->nonce + cipher->gcm, encrypt) ||
	    (!encrypt && !EVP_CIPHER_CTX_ctrl(ctx, EVP_CTRL_AEAD_SET_TAG, cipher->mic_len, mic)) ||
	    (!cipher->gcm && !EVP_CipherUpdate(ctx, NULL, &done, NULL, message->len)) ||
	    !EVP_CipherUpdate(ctx, NULL, &done, message->aad, message->aad_len) ||
	    !EVP_CipherUpdate(ctx, message->out, &done, message->in, message->len))
		return false;

	/* CCM has checked the MIC by now; GCM does so when it is finished. */
	if (!encrypt)
		return !cipher->gcm || EVP_CipherFinal_ex(ctx, mic, &done);
	return EVP_CipherFinal_ex(ctx, mic, &done) &&
	       EVP_CIPHER_CTX_ctrl(ctx, EVP_CTRL_AEAD_GET_TAG, cipher->mic_len, mic);
}

/* Up to CIPHER_BATCH frames. */
void cipher_run(struct cipher *cipher, bool encrypt, struct cipher_job *jobs, unsigned int n)
{
	struct ccm_message messages[CIPHER_BATCH];
	unsigned int n_messages = 0;

	for (unsigned int i = 0; i < n; i++)
		n_messages += take_apart(cipher, &jobs[i], &messages[n_messages]);

	if (!cipher->gcm && n_messages >= MIN_CCM_BATCH) {
		ccm_run(cipher, encrypt, messages, n_messages);
		return;
	}
	for (unsigned int i = 0; i < n_messages; i++)
		*messages[i].genuine = transform(cipher, encrypt, &messages[i]);
}
