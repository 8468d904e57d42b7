/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#undef NDEBUG
#include <assert.h>

/* Each target defines this, and returns 0. */
int fuzz_one(const u8 *data, size_t size) __asm__("LLVMFuzzerTestOneInput");

/* An input as a series of choices. Past its end they are all zero. */
struct input {
	const u8 *data;
	size_t left;
};

static inline u64 draw(struct input *input, unsigned int octets)
{
	u64 value = 0;

	for (unsigned int i = 0; i < octets && input->left; i++, input->left--)
		value |= (u64)*input->data++ << 8 * i;
	return value;
}

static inline unsigned int draw_below(struct input *input, unsigned int limit)
{
	return draw(input, limit > 256 ? 2 : 1) % limit;
}

static inline void draw_bytes(struct input *input, void *out, size_t len)
{
	size_t n = min(len, input->left);

	memcpy(out, input->data, n);
	memset(out + n, 0, len - n);
	input->data += n;
	input->left -= n;
}

#endif
