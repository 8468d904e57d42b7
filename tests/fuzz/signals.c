// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The card's reading of signal fields, which a host may fill with any bits.
 */
#include "fuzz.h"
#include "phy/sig.h"

#define L_SIG_BEFORE_PARITY	17
#define SIG_A_BEFORE_CRC	34
#define TAIL_BITS		6

/* In the order of transmission, so the register shifts to the right. */
static u8 crc(u64 bits, unsigned int n)
{
	u8 reg = 0xff;

	for (; n; n--, bits >>= 1)
		reg = reg >> 1 ^ ((reg ^ bits) & 1 ? 0xe0 : 0);
	return ~reg;
}

static void read_users(struct input *input, const struct header *header, bool mend)
{
	static const u8 sig_b_bits[] = { 20, 21, 23, 23 };
	unsigned int n = sig_b_bits[header->mode.width];

	for (unsigned int position = 0; position < VHT_POSITIONS; position++) {
		u32 sig_b = draw(input, 4), service = draw(input, 2);
		struct header_user user;

		if (!header->nsts[position])
			continue;
		if (mend) {
			sig_b &= BIT(n) - 1;
			service = crc(sig_b, n) << 8;
		}
		if (!sig_read_user(header, position, sig_b, service, &user))
			continue;
		assert(mode_valid(&user.mode) && mode_data_bits(&user.mode));
		assert(user.first_stream + user.mode.nss <= TUTTI_FW_MAX_STREAMS);
		mode_ldpc_extra(&user.mode, user.length, mode_symbols(&user.mode, user.length));
	}
}

int fuzz_one(const u8 *data, size_t size)
{
	struct input input = { data, size };
	unsigned int format = draw_below(&input, TUTTI_FW_FORMAT_VHT + 1);
	bool mend = draw(&input, 1) & 1;
	u32 l_sig = draw(&input, 3);
	u64 sig_a = draw(&input, 6);
	struct header header, other;
	unsigned int bit;

	/* Chance would seldom get the parity, the CRC and the tails right. */
	if (mend) {
		l_sig &= BIT(L_SIG_BEFORE_PARITY) - 1;
		l_sig |= __builtin_parity(l_sig) << L_SIG_BEFORE_PARITY;
		sig_a &= BIT(SIG_A_BEFORE_CRC) - 1;
		sig_a |= (u64)crc(sig_a, SIG_A_BEFORE_CRC) << SIG_A_BEFORE_CRC;
	}
	if (!sig_read_header(format, l_sig, sig_a, &header))
		return 0;
	read_users(&input, &header, mend);

	/* No single wrong bit gets through. */
	bit = draw_below(&input, L_SIG_BEFORE_PARITY + 1 + TAIL_BITS);
	assert(!sig_read_header(format, l_sig ^ BIT(bit), sig_a, &other));
	bit = draw_below(&input, SIG_A_BEFORE_CRC + 8 + TAIL_BITS);
	assert(format == TUTTI_FW_FORMAT_LEGACY ||
	       !sig_read_header(format, l_sig, sig_a ^ BIT(bit), &other));
	return 0;
}
