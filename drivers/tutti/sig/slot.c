// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Documentation/circuits.rst defines the slot.
 */
#include <linux/bitfield.h>
#include <linux/errno.h>
#include <linux/math.h>
#include <linux/minmax.h>

#include "fields.h"
#include "slot.h"

#define UNIT_SYMBOLS		32
#define TONE_LANES		13
#define MAX_COVER		4
#define PREAMBLE_US		44

#define SLOT_COVER		GENMASK_ULL(15, 13)
#define SLOT_COLOR		GENMASK_ULL(21, 18)
#define SLOT_HOPPING		BIT_ULL(28)
#define SLOT_ECHO		BIT_ULL(29)
#define SLOT_MARK		(VHT_SIG_A_GROUP_ID | VHT_SIG_A_SU_LAYOUT | VHT_SIG_A_LDPC | \
				 GENMASK_ULL(31, 30) | (VHT_SIG_A_RESERVED & ~VHT_SIG_A_STANDARD))

#define SIG_X_NUMBER		GENMASK_ULL(5, 0)
#define SIG_X_CONTROL		GENMASK_ULL(11, 6)
#define SIG_X_BROADCAST		GENMASK_ULL(18, 12)
#define SIG_X_PACKETS		GENMASK_ULL(29, 19)
#define SIG_X_MCS		GENMASK_ULL(33, 30)

u8 tutti_slot_color(const u8 *bssid)
{
	u8 sum = bssid[0] ^ bssid[1] ^ bssid[2] ^ bssid[3] ^ bssid[4] ^ bssid[5];

	return (sum ^ sum >> 4) & 0xf;
}

static unsigned int lanes(const struct tutti_slot_vector *vector)
{
	return vector->cover ? 8 << vector->cover : TONE_LANES;
}

/* Of one symbol. Sets of tones leave out what does not divide among them. */
static unsigned int used_tones(const struct tutti_slot_vector *vector)
{
	struct tutti_rate bpsk = { .format = TUTTI_VHT, .width = vector->width, .nss = 1 };
	unsigned int tones = tutti_rate_n_cbps(&bpsk);

	return vector->cover ? tones : tones - tones % TONE_LANES;
}

unsigned int tutti_slot_units(const struct tutti_slot_vector *vector, unsigned int n_sym)
{
	return n_sym * used_tones(vector) / (UNIT_SYMBOLS * lanes(vector)) * lanes(vector);
}

static bool vector_valid(const struct tutti_slot_vector *v)
{
	return v->width <= TUTTI_160MHZ && v->cover <= MAX_COVER && v->color <= 0xf &&
	       v->number < TUTTI_SLOT_NUMBERS && v->voice_units <= TUTTI_VOICE_UNITS &&
	       v->control_units <= TUTTI_CONTROL_UNITS &&
	       v->control_units % TUTTI_CONTROL_STEP == 0 &&
	       v->broadcast_units <= TUTTI_BROADCAST_UNITS &&
	       v->broadcast_units % TUTTI_BROADCAST_STEP == 0 &&
	       v->packets_units <= TUTTI_PACKETS_UNITS && v->packets_mcs <= TUTTI_VHT_MAX_MCS;
}

static void write_fields(const struct tutti_slot_vector *v, struct tutti_slot_sig *sig)
{
	u64 a = SLOT_MARK | FIELD_PREP(VHT_SIG_A_BW, v->width) | FIELD_PREP(VHT_SIG_A_SGI, v->sgi) |
		FIELD_PREP(VHT_SIG_A_SGI_DISAMBIGUATION, v->sgi && sig->n_sym % 10 == 9) |
		FIELD_PREP(SLOT_COVER, v->cover) | FIELD_PREP(SLOT_COLOR, v->color) |
		FIELD_PREP(SLOT_HOPPING, v->hopping) | FIELD_PREP(SLOT_ECHO, v->echo);
	u64 x = FIELD_PREP(SIG_X_NUMBER, v->number) |
		FIELD_PREP(SIG_X_CONTROL, v->control_units / TUTTI_CONTROL_STEP) |
		FIELD_PREP(SIG_X_BROADCAST, v->broadcast_units / TUTTI_BROADCAST_STEP) |
		FIELD_PREP(SIG_X_PACKETS, v->packets_units) | FIELD_PREP(SIG_X_MCS, v->packets_mcs);

	sig->l_sig = tutti_sig_l_sig(0, (sig->txtime_us - tutti_preamble_us(TUTTI_LEGACY, 1)) /
					4 * 3 - 3);
	sig->sig_a = tutti_sig_with_crc(a);
	sig->sig_x = tutti_sig_with_crc(x);
}

/**
 * tutti_slot_encode() - make a slot as short as its units allow
 * @vector: what it has
 * @sig: the result
 *
 * Return: 0; -EINVAL for a field that is out of range; or -E2BIG if no PPDU is so long.
 */
int tutti_slot_encode(const struct tutti_slot_vector *vector, struct tutti_slot_sig *sig)
{
	unsigned int units = vector->voice_units + vector->control_units + vector->broadcast_units +
			     vector->packets_units, rows;

	if (!vector_valid(vector))
		return -EINVAL;
	rows = DIV_ROUND_UP(max(units, 1U), lanes(vector));
	sig->n_sym = DIV_ROUND_UP(rows * UNIT_SYMBOLS * lanes(vector), used_tones(vector));
	sig->txtime_us = PREAMBLE_US +
			 4 * (vector->sgi ? DIV_ROUND_UP(9 * sig->n_sym, 10) : sig->n_sym);
	if (sig->txtime_us > TUTTI_MAX_PPDU_US)
		return -E2BIG;

	sig->packets = tutti_slot_units(vector, sig->n_sym) - vector->packets_units;
	sig->broadcast = sig->packets - vector->broadcast_units;
	sig->control = sig->broadcast - vector->control_units;
	write_fields(vector, sig);
	return 0;
}

/* In twelfths of a bit. */
static unsigned int unit_twelfths(unsigned int mcs)
{
	struct tutti_rate rate = { .format = TUTTI_VHT, .nss = 1, .mcs = mcs };
	const struct tutti_modulation *mod = tutti_rate_modulation(&rate);

	return 12 * UNIT_SYMBOLS * mod->n_bpscs * mod->code_num / mod->code_den;
}

unsigned int tutti_circuit_octets(unsigned int units, unsigned int mcs)
{
	unsigned int octets = units * unit_twelfths(mcs) / (12 * 8);

	return octets - min_t(u32, octets, TUTTI_CIRCUIT_CRC_LEN);
}

unsigned int tutti_circuit_units(unsigned int octets, unsigned int mcs)
{
	return DIV_ROUND_UP(12 * 8 * (octets + TUTTI_CIRCUIT_CRC_LEN), unit_twelfths(mcs));
}
