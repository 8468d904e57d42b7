/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_MAC_CCM_H
#define CARD_MAC_CCM_H

#include "cipher.h"

#define AES_BLOCK	16
#define CCM_NONCE_LEN	13
#define MAX_AAD_LEN	30

/**
 * struct ccm_message - the parts of a frame, as CCM and GCM see them
 * @nonce: CCM's; GCM's is the same without the first octet
 * @aad: the header, without the bits that may change on a retry
 * @aad_len: 22 to 30
 * @in: the text, with room for the MIC after it
 * @out: the same for the result; it may be @in only to encrypt
 * @len: of the text alone
 * @genuine: set if it was encrypted, or its MIC was right
 */
struct ccm_message {
	u8 nonce[CCM_NONCE_LEN];
	u8 aad[MAX_AAD_LEN];
	size_t aad_len;
	const u8 *in;
	u8 *out;
	size_t len;
	bool *genuine;
};

void ccm_run(struct cipher *cipher, bool encrypt, const struct ccm_message *messages,
	     unsigned int n);

#endif
