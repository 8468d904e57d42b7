// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * HE-SIG-B's Spatial Configuration subfield. The standard's table lists every way to
 * give the users of a resource unit 1 to 4 streams each, none more than the one before
 * and at most 8 in all, in the order of a counter whose lowest digit is the first user.
 */
#include <linux/string.h>

#include "he.h"

static bool next_configuration(u8 *nsts, unsigned int n_users)
{
	unsigned int i, j, total;

	for (i = 0; i < n_users; i++) {
		memset(nsts, nsts[i] + 1, i + 1);
		for (j = 0, total = 0; j < n_users; j++)
			total += nsts[j];
		if (nsts[0] <= TUTTI_VHT_MAX_USER_STREAMS && total <= TUTTI_MAX_STREAMS)
			return true;
	}
	return false;
}

/* Each of 2 to 8 users' streams; false if the code is reserved. */
bool tutti_he_spatial_streams(unsigned int n_users, unsigned int code, u8 *nsts)
{
	memset(nsts, 1, n_users);
	while (code--)
		if (!next_configuration(nsts, n_users))
			return false;
	return true;
}

unsigned int tutti_he_spatial_code(const struct tutti_txvector *txv, u8 ru)
{
	u8 wanted[TUTTI_MAX_USERS], nsts[TUTTI_MAX_USERS];
	unsigned int u, n = 0, code = 0;

	for (u = 0; u < txv->n_users; u++)
		if (txv->users[u].ru == ru)
			wanted[n++] = txv->users[u].rate.nss;
	while (tutti_he_spatial_streams(n, code, nsts) && memcmp(nsts, wanted, n))
		code++;
	return code;
}
