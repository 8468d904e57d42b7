// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * CCMP and GCMP for data frames. Lengths include the MIC.
 */
#include <err.h>
#include <openssl/evp.h>

#include "cipher.h"
#include "firmware-if/cmd.h"
#include "frame.h"

#define CIPHER_HEADER_LEN	8
#define PN_LEN			6
#define GCM_NONCE_LEN		(ADDR_LEN + PN_LEN)
#define CCM_NONCE_LEN		(1 + GCM_NONCE_LEN)
#define MAX_AAD_LEN		30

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
}

void cipher_clear(struct cipher *cipher)
{
	EVP_CIPHER_CTX_free(cipher->contexts[0]);
	EVP_CIPHER_CTX_free(cipher->contexts[1]);
	memset(cipher, 0, sizeof(*cipher));
}

/* The header, without the bits that may change on a retry. */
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

/* CCM's; GCM's is the same without the first octet. */
static void make_nonce(const u8 *frame, u8 *nonce)
{
	static const u8 pn_octets[PN_LEN] = { 7, 6, 5, 4, 1, 0 };
	const u8 *header = frame + frame_header_len(frame);

	nonce[0] = frame_is_qos(frame) ? frame[frame_qos_offset(frame)] & QOS_TID : 0;
	memcpy(nonce + 1, frame + FRAME_TA, ADDR_LEN);
	for (int i = 0; i < PN_LEN; i++)
		nonce[1 + ADDR_LEN + i] = header[pn_octets[i]];
}

static bool transform(struct cipher *cipher, bool encrypt, const u8 *frame, size_t len, u8 *out)
{
	int body = frame_header_len(frame) + CIPHER_HEADER_LEN, done;
	int body_len = (int)len - body - cipher->mic_len;
	EVP_CIPHER_CTX *ctx = cipher->contexts[encrypt];
	u8 aad[MAX_AAD_LEN], nonce[CCM_NONCE_LEN];
	u8 *mic;

	if (frame_type(frame) != FRAME_TYPE_DATA || !(frame[1] & FRAME_PROTECTED) || body_len <= 0)
		return false;

	memmove(out, frame, body);
	mic = memmove(out + body + body_len, frame + body + body_len, cipher->mic_len);
	make_nonce(frame, nonce);
	if (!EVP_CipherInit_ex(ctx, NULL, NULL, NULL, nonce + cipher->gcm, encrypt) ||
	    (!encrypt && !EVP_CIPHER_CTX_ctrl(ctx, EVP_CTRL_AEAD_SET_TAG, cipher->mic_len, mic)) ||
	    (!cipher->gcm && !EVP_CipherUpdate(ctx, NULL, &done, NULL, body_len)) ||
	    !EVP_CipherUpdate(ctx, NULL, &done, aad, make_aad(frame, aad)) ||
	    !EVP_CipherUpdate(ctx, out + body, &done, frame + body, body_len))
		return false;

	/* CCM has checked the MIC by now; GCM does so when it is finished. */
	if (!encrypt)
		return !cipher->gcm || EVP_CipherFinal_ex(ctx, mic, &done);
	return EVP_CipherFinal_ex(ctx, mic, &done) &&
	       EVP_CIPHER_CTX_ctrl(ctx, EVP_CTRL_AEAD_GET_TAG, cipher->mic_len, mic);
}

bool cipher_encrypt(struct cipher *cipher, u8 *frame, size_t len)
{
	return transform(cipher, true, frame, len, frame);
}

bool cipher_decrypt(struct cipher *cipher, const u8 *frame, size_t len, u8 *plain)
{
	return transform(cipher, false, frame, len, plain);
}
