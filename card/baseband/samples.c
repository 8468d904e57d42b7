// SPDX-License-Identifier: GPL-2.0-or-later
#include "samples.h"

/* All zero. */
struct samples *samples_new(unsigned int width, unsigned int chains, size_t n)
{
	struct samples *samples = zalloc(sizeof(*samples));

	*samples = (struct samples) { .holders = 1, .width = width, .chains = chains, .n = n };
	for (unsigned int c = 0; c < chains; c++)
		samples->chain[c] = zalloc(n * sizeof(*samples->chain[c]));
	return samples;
}

/* Both take NULL. */
struct samples *samples_get(struct samples *samples)
{
	if (samples)
		samples->holders++;
	return samples;
}

void samples_put(struct samples *samples)
{
	if (!samples || --samples->holders)
		return;
	for (unsigned int c = 0; c < samples->chains; c++)
		free(samples->chain[c]);
	free(samples);
}

/* There is silence before the first sample and after the last. */
void samples_read(const struct samples *samples, unsigned int chain, long at, size_t n,
		  complex float *out)
{
	long from = max(at, 0L), to = min(at + (long)n, (long)samples->n);

	if (to - from < (long)n)
		memset(out, 0, n * sizeof(*out));
	if (from < to)
		memcpy(out + from - at, samples->chain[chain] + from, (to - from) * sizeof(*out));
}
