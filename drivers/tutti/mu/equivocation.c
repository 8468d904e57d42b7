// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How much of a constellation's information noise takes. A code works over
 * unequal tones as it does over equal ones that lose the same on average.
 */
#include <linux/minmax.h>

#include "db.h"
#include "equivocation.h"

#define FIRST_DB	(-12)
#define POINTS		51

/*
 * The bits of a symbol less their mutual information with what is received, for
 * BPSK to 1024-QAM in Gaussian noise: in 1024ths of a bit, at every whole dB.
 */
static const u16 lost_bits[][POINTS] = {
	{
		936, 915, 889, 858, 821, 777, 725, 666, 599, 526, 447, 366, 285, 210,
		144, 90, 50, 24, 10, 3, 1,
	},
	{
		1958, 1935, 1907, 1873, 1831, 1779, 1717, 1643, 1555, 1452, 1333, 1200, 1053, 895,
		733, 572, 421, 288, 180, 101, 49, 20, 7, 2,
	},
	{
		4006, 3983, 3955, 3921, 3879, 3827, 3765, 3690, 3602, 3498, 3377, 3238, 3083, 2910,
		2721, 2518, 2302, 2075, 1839, 1596, 1348, 1099, 856, 630, 431, 269, 151, 73,
		30, 10, 2,
	},
	{
		6054, 6031, 6003, 5969, 5927, 5875, 5813, 5738, 5650, 5545, 5424, 5285, 5128, 4954,
		4763, 4557, 4336, 4104, 3860, 3606, 3343, 3074, 2797, 2515, 2228, 1937, 1643, 1350,
		1064, 794, 553, 354, 203, 102, 44, 15, 4, 1,
	},
	{
		8102, 8079, 8051, 8017, 7975, 7923, 7861, 7786, 7698, 7593, 7472, 7333, 7176, 7001,
		6810, 6603, 6382, 6147, 5902, 5646, 5382, 5109, 4829, 4543, 4252, 3955, 3654, 3349,
		3041, 2730, 2417, 2101, 1785, 1470, 1161, 870, 610, 393, 228, 116, 50, 18,
		5, 1,
	},
	{
		10150, 10127, 10099, 10065, 10023, 9971, 9909, 9834, 9746, 9641, 9520, 9381, 9224,
		9049, 8858, 8650, 8429, 8195, 7949, 7693, 7428, 7154, 6874, 6587, 6294, 5996, 5694,
		5388, 5078, 4765, 4449, 4131, 3810, 3488, 3164, 2838, 2512, 2184, 1856, 1530, 1211,
		909, 638, 412, 240, 123, 53, 19, 5, 1,
	},
};

/**
 * tutti_equivocation() - the information that some symbols lose between them
 * @n_bpscs: bits of a symbol: 1, 2, 4, 6, 8 or 10
 * @snr_db: of each
 * @n: how many
 * @offset_db: added to every SNR
 *
 * Return: the sum, in 1024ths of a bit.
 */
u32 tutti_equivocation(unsigned int n_bpscs, const s16 *snr_db, unsigned int n, int offset_db)
{
	const u16 *table = lost_bits[n_bpscs / 2];
	u32 sum = 0;

	offset_db -= TUTTI_DB(FIRST_DB);
	while (n--) {
		unsigned int at = clamp(snr_db[n] + offset_db, 0, TUTTI_DB(POINTS - 1) - 1);
		unsigned int i = at / TUTTI_DB(1), part = at % TUTTI_DB(1);

		sum += table[i] * (TUTTI_DB(1) - part) + table[i + 1] * part;
	}
	return sum / TUTTI_DB(1);
}

/* The one SNR at which n symbols would lose that sum. */
int tutti_equivocation_db(unsigned int n_bpscs, u32 sum, unsigned int n)
{
	const u16 *table = lost_bits[n_bpscs / 2];
	u32 lost = min(sum * TUTTI_DB(1) / n, (u32)TUTTI_DB(table[0]));
	unsigned int i = 0;

	while (i < POINTS - 2 && (u32)TUTTI_DB(table[i + 1]) > lost)
		i++;
	return TUTTI_DB(FIRST_DB + (int)i) +
	       (int)(TUTTI_DB(table[i]) - lost) / (table[i] - table[i + 1]);
}
