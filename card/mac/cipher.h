/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_MAC_CIPHER_H
#define CARD_MAC_CIPHER_H

#define CIPHER_BATCH	16

struct cipher {
	bool gcm;
	u8 mic_len;
	/* To decrypt and to encrypt. */
	struct evp_cipher_ctx_st *contexts[2];
	/* Plain AES, for CCM on a batch. */
	struct evp_cipher_ctx_st *ecb;
};

/* A frame in a batch. Its length includes the MIC. Only encryption works in place. */
struct cipher_job {
	const u8 *in;
	u8 *out;
	size_t len;
	bool done;
};

void cipher_set(struct cipher *cipher, unsigned int suite, const u8 *key);
void cipher_clear(struct cipher *cipher);
void cipher_run(struct cipher *cipher, bool encrypt, struct cipher_job *jobs, unsigned int n);
void cipher_blocks(struct cipher *cipher, void *blocks, size_t len);

#endif
