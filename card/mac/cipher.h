/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_MAC_CIPHER_H
#define CARD_MAC_CIPHER_H

struct cipher {
	bool gcm;
	u8 mic_len;
	/* To decrypt and to encrypt. */
	struct evp_cipher_ctx_st *contexts[2];
};

void cipher_set(struct cipher *cipher, unsigned int suite, const u8 *key);
void cipher_clear(struct cipher *cipher);
bool cipher_encrypt(struct cipher *cipher, u8 *frame, size_t len);
bool cipher_decrypt(struct cipher *cipher, const u8 *frame, size_t len, u8 *plain);

#endif
