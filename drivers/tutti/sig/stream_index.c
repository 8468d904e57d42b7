// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An allocation's place in lexicographic order: at each position, add up the ways in which
 * every smaller count there could have been completed.
 */
#include <linux/minmax.h>

#include "rate.h"
#include "stream_code.h"

/* An allocation of which the first positions are decided. */
struct prefix {
	enum tutti_stream_code code;
	const struct tutti_code_space *space;
	int positions_left;
	int streams_left;
	int users;
	/* The counts that the positions left may have. */
	int least;
	int most;
};

static int binomial(int n, int k)
{
	int i, product = 1;

	for (i = 1; i <= min(k, n - k); i++)
		product = product * (n + 1 - i) / i;
	return product;
}

/*
 * The ways to give n positions 0 to t streams each, and at most s in all: by inclusion and
 * exclusion of those in which j positions have too many.
 */
static int ways(int n, int s, int t)
{
	int j, sum = 0;

	for (j = 0; j <= n && s >= 0; j++, s -= t + 1)
		sum += (j % 2 ? -1 : 1) * binomial(n, j) * binomial(n + s, n);
	return sum;
}

/*
 * Those of them that are in order. The ways to give just k streams are the coefficient of q^k in
 * the Gaussian binomial, which is the product of (1 - q^(t+i)) / (1 - q^i) for i from 1 to n.
 */
static int ordered_ways(int n, int s, int t)
{
	int series[TUTTI_MAX_STREAMS + 1] = { 1 }, i, k, sum = 0;

	for (i = 1; i <= n; i++) {
		for (k = s; k >= t + i; k--)
			series[k] -= series[k - t - i];
		for (k = i; k <= s; k++)
			series[k] += series[k - i];
	}
	for (k = 0; k <= s; k++)
		sum += series[k];
	return sum;
}

/* Those completions of an ordered prefix that leave it with under two users. */
static int lone_completions(const struct prefix *p)
{
	if (p->users > 1 || (p->least && p->positions_left))
		return 0;
	return 1 + (!p->users && p->positions_left ? min(p->most, p->streams_left) : 0);
}

static int completions(const struct prefix *p)
{
	int spare = p->streams_left - p->positions_left * p->least;

	if (spare < 0)
		return 0;
	if (p->code == TUTTI_CODE_RANK)
		return ways(p->positions_left, spare, p->most);
	return ordered_ways(p->positions_left, spare, p->most - p->least) -
	       (p->space->shared ? lone_completions(p) : 0);
}

static struct prefix empty(enum tutti_stream_code code, const struct tutti_code_space *space)
{
	return (struct prefix) {
		.code = code, .space = space, .positions_left = space->positions,
		.streams_left = space->streams, .most = space->each,
	};
}

static struct prefix with(struct prefix p, int count)
{
	p.positions_left--;
	p.streams_left -= count;
	p.users += !!count;
	if (p.code == TUTTI_CODE_DESCENDING)
		p.most = count;
	if (p.code == TUTTI_CODE_ASCENDING)
		p.least = count;
	return p;
}

static unsigned int completions_with(const struct prefix *p, int count)
{
	struct prefix longer = with(*p, count);

	return completions(&longer);
}

unsigned int tutti_index_count(enum tutti_stream_code code, const struct tutti_code_space *space)
{
	struct prefix p = empty(code, space);

	return completions(&p);
}

/* For an allocation that the code has. */
unsigned int tutti_index_of(enum tutti_stream_code code, const struct tutti_code_space *space,
			    const u8 *nsts)
{
	struct prefix p = empty(code, space);
	unsigned int index = 0;
	int count;

	for (; p.positions_left; p = with(p, *nsts++))
		for (count = p.least; count < *nsts; count++)
			index += completions_with(&p, count);
	return index;
}

/* False if there are not so many. */
bool tutti_index_read(enum tutti_stream_code code, const struct tutti_code_space *space,
		      unsigned int index, u8 *nsts)
{
	struct prefix p = empty(code, space);
	unsigned int n = completions(&p);

	if (index >= n)
		return false;
	for (; p.positions_left; p = with(p, *nsts++))
		for (*nsts = p.least; index >= (n = completions_with(&p, *nsts)); ++*nsts)
			index -= n;
	return true;
}
