// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Parse a VHT or HE compressed beamforming report in place, and rebuild V from
 * its angles in fixed point.
 */
#include <linux/bitfield.h>
#include <linux/errno.h>
#include <linux/math.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/unaligned.h>

#include "report.h"
#include "ru.h"

#define MIMO_NC_INDEX		GENMASK(2, 0)
#define MIMO_NR_INDEX		GENMASK(5, 3)
#define MIMO_WIDTH		GENMASK(7, 6)
#define MIMO_GROUPING		GENMASK(9, 8)
#define MIMO_CODEBOOK		BIT(10)
#define MIMO_FEEDBACK_MU	BIT(11)
#define MIMO_REMAINING		GENMASK(14, 12)
#define MIMO_FIRST		BIT(15)
#define MIMO_TOKEN		GENMASK(23, 18)

/* Where HE differs. */
#define HE_MIMO_NG_16		BIT_ULL(8)
#define HE_MIMO_CODEBOOK	BIT_ULL(9)
#define HE_MIMO_FEEDBACK_MU	BIT_ULL(10)
#define HE_MIMO_FEEDBACK_CQI	BIT_ULL(11)
#define HE_MIMO_RU_START	GENMASK_ULL(22, 16)
#define HE_MIMO_RU_END		GENMASK_ULL(29, 23)
#define HE_MIMO_TOKEN		GENMASK_ULL(35, 30)
#define HE_MIMO_PUNCTURED	BIT_ULL(36)
/* Beyond the field, so that no VHT segment goes with an HE one. */
#define CONTROL_IS_HE		BIT_ULL(63)

#define MAX_GROUPING		2
#define SNR_ZERO_QDB		(22 * 4)
#define DELTA_SNR_BITS		4

/* Angles are in 1024ths of a turn, which is half a step of the finest codebook. */
#define TURN_BITS		10
#define QUARTER_TURN		256
#define SINE_SHIFT		15

/* 32768 sin(2 pi n / 1024). fixp_sin32_rad() would divide several times for each. */
static const u16 sines[QUARTER_TURN + 1] = {
	0, 201, 402, 603, 804, 1005, 1206, 1407, 1608, 1809, 2009, 2210, 2411,
	2611, 2811, 3012, 3212, 3412, 3612, 3812, 4011, 4211, 4410, 4609, 4808, 5007,
	5205, 5404, 5602, 5800, 5998, 6195, 6393, 6590, 6787, 6983, 7180, 7376, 7571,
	7767, 7962, 8157, 8351, 8546, 8740, 8933, 9127, 9319, 9512, 9704, 9896, 10088,
	10279, 10469, 10660, 10850, 11039, 11228, 11417, 11605, 11793, 11980, 12167, 12354, 12540,
	12725, 12910, 13095, 13279, 13463, 13646, 13828, 14010, 14192, 14373, 14553, 14733, 14912,
	15091, 15269, 15447, 15624, 15800, 15976, 16151, 16326, 16500, 16673, 16846, 17018, 17190,
	17361, 17531, 17700, 17869, 18037, 18205, 18372, 18538, 18703, 18868, 19032, 19195, 19358,
	19520, 19681, 19841, 20001, 20160, 20318, 20475, 20632, 20788, 20943, 21097, 21251, 21403,
	21555, 21706, 21856, 22006, 22154, 22302, 22449, 22595, 22740, 22884, 23028, 23170, 23312,
	23453, 23593, 23732, 23870, 24008, 24144, 24279, 24414, 24548, 24680, 24812, 24943, 25073,
	25202, 25330, 25457, 25583, 25708, 25833, 25956, 26078, 26199, 26320, 26439, 26557, 26674,
	26791, 26906, 27020, 27133, 27246, 27357, 27467, 27576, 27684, 27791, 27897, 28002, 28106,
	28209, 28311, 28411, 28511, 28610, 28707, 28803, 28899, 28993, 29086, 29178, 29269, 29359,
	29448, 29535, 29622, 29707, 29792, 29875, 29957, 30038, 30118, 30196, 30274, 30350, 30425,
	30499, 30572, 30644, 30715, 30784, 30853, 30920, 30986, 31050, 31114, 31177, 31238, 31298,
	31357, 31415, 31471, 31527, 31581, 31634, 31686, 31737, 31786, 31834, 31881, 31927, 31972,
	32015, 32058, 32099, 32138, 32177, 32214, 32251, 32286, 32319, 32352, 32383, 32413, 32442,
	32470, 32496, 32522, 32546, 32568, 32590, 32610, 32629, 32647, 32664, 32679, 32693, 32706,
	32718, 32729, 32738, 32746, 32753, 32758, 32762, 32766, 32767, 32768,
};

/* VHT, by width and grouping. The SNRs come on the tones of the next grouping. */
static const u16 tone_counts[TUTTI_160MHZ + 1][MAX_GROUPING + 2] = {
	{ 52, 30, 16, 10 },
	{ 108, 58, 30, 16 },
	{ 234, 122, 62, 32 },
	{ 468, 244, 124, 64 },
};

/* By feedback type and codebook. A phi angle has two bits more. */
static const u8 psi_sizes[2][2] = { { 2, 4 }, { 5, 7 } };

static u32 bits_per_tone(const struct tutti_report *report)
{
	return report->n_angles / 2 * (report->phi_bits + report->psi_bits);
}

static u32 mu_exclusive_offset(const struct tutti_report *report)
{
	return report->nc + DIV_ROUND_UP(report->n_tones * bits_per_tone(report), 8);
}

static bool count_vht_tones(struct tutti_report *report)
{
	const u16 *tones = tone_counts[report->width];

	if (report->grouping > MAX_GROUPING)
		return false;
	report->n_tones = tones[report->grouping];
	report->n_delta_tones = report->mu ? tones[report->grouping + 1] : 0;
	return true;
}

static bool count_he_tones(struct tutti_report *report)
{
	unsigned int last = tutti_ru_count(report->width, TUTTI_RU_26) - 1;

	if (!report->partial) {
		report->ru_start = 0;
		report->ru_end = last;
	}
	if (report->ru_start > report->ru_end || report->ru_end > last ||
	    (report->grouping != TUTTI_HE_NG_4 && report->grouping != TUTTI_HE_NG_16))
		return false;
	report->n_tones = tutti_report_he_tones(report);
	report->n_delta_tones = report->mu ? report->n_tones : 0;
	return true;
}

/* Work out a report's sizes from its he, nr, nc, width, grouping, codebook, mu and partial. */
int tutti_report_layout(struct tutti_report *report)
{
	if (report->nr < 2 || report->nc > report->nr ||
	    !(report->he ? count_he_tones(report) : count_vht_tones(report)))
		return -EINVAL;

	report->psi_bits = psi_sizes[report->mu][report->codebook];
	report->phi_bits = report->psi_bits + 2;
	report->n_angles = report->nc * (2 * report->nr - report->nc - 1);
	report->length = mu_exclusive_offset(report) +
			 DIV_ROUND_UP(report->n_delta_tones * report->nc * DELTA_SNR_BITS, 8);
	return 0;
}

static u64 mimo_control(const struct tutti_report *report, const u8 *body)
{
	u64 control = get_unaligned_le24(body);

	if (report->he)
		control |= (u64)get_unaligned_le16(body + TUTTI_MIMO_CONTROL_LEN) << 24 |
			   CONTROL_IS_HE;
	return control;
}

static void read_vht_control(struct tutti_report *report, u64 control)
{
	report->grouping = FIELD_GET(MIMO_GROUPING, control);
	report->codebook = FIELD_GET(MIMO_CODEBOOK, control);
	report->mu = FIELD_GET(MIMO_FEEDBACK_MU, control);
	report->token = FIELD_GET(MIMO_TOKEN, control);
}

static void read_he_control(struct tutti_report *report, u64 control)
{
	report->grouping = control & HE_MIMO_NG_16 ? TUTTI_HE_NG_16 : TUTTI_HE_NG_4;
	report->codebook = FIELD_GET(HE_MIMO_CODEBOOK, control);
	report->mu = FIELD_GET(HE_MIMO_FEEDBACK_MU, control);
	report->token = FIELD_GET(HE_MIMO_TOKEN, control);
	report->ru_start = FIELD_GET(HE_MIMO_RU_START, control);
	report->ru_end = FIELD_GET(HE_MIMO_RU_END, control);
	report->partial = report->ru_start ||
			  report->ru_end != tutti_ru_count(report->width, TUTTI_RU_26) - 1;
}

/**
 * tutti_report_parse() - check a report and find its parts
 * @report: the result, which points into @body; the caller sets its @he
 * @body: the frame from its MIMO Control field on, without the FCS
 * @len: octets of @body
 *
 * Return: 0; -EINVAL for an impossible MIMO Control field; -EOPNOTSUPP for HE's CQI
 * or punctured feedback; -EINPROGRESS for one segment of several; or -EMSGSIZE if the
 * length is not the one that the field implies.
 */
int tutti_report_parse(struct tutti_report *report, const u8 *body, size_t len)
{
	unsigned int control_len = tutti_report_control_len(report);
	bool he = report->he;
	u64 control;

	if (len < control_len)
		return -EMSGSIZE;

	control = mimo_control(report, body);
	*report = (struct tutti_report) {
		.he = he,
		.nc = FIELD_GET(MIMO_NC_INDEX, control) + 1,
		.nr = FIELD_GET(MIMO_NR_INDEX, control) + 1,
		.width = FIELD_GET(MIMO_WIDTH, control),
		.remaining_segments = FIELD_GET(MIMO_REMAINING, control),
		.first_segment = FIELD_GET(MIMO_FIRST, control),
		.n_segments = 1,
		.data = body + control_len,
	};
	if (he && control & (HE_MIMO_FEEDBACK_CQI | HE_MIMO_PUNCTURED))
		return -EOPNOTSUPP;
	if (he)
		read_he_control(report, control);
	else
		read_vht_control(report, control);

	if (tutti_report_layout(report))
		return -EINVAL;
	if (report->remaining_segments || !report->first_segment)
		return -EINPROGRESS;
	return len - control_len == report->length ? 0 : -EMSGSIZE;
}

static void restart(struct tutti_segments *segments, u64 control)
{
	segments->control = control;
	segments->segment_len = 0;
	segments->last_len = 0;
	segments->have = 0;
}

/* All but the last are equally long, so each tells where it belongs. */
static int segment_offset(const struct tutti_report *report, size_t len)
{
	u32 n_segments;

	if (!len || len >= report->length)
		return -EMSGSIZE;
	if (!report->remaining_segments)
		return report->length - len;

	n_segments = DIV_ROUND_UP(report->length, (u32)len);
	if (n_segments > TUTTI_MAX_SEGMENTS || report->remaining_segments >= n_segments ||
	    report->first_segment != (report->remaining_segments == n_segments - 1))
		return -EMSGSIZE;
	return (n_segments - 1 - report->remaining_segments) * len;
}

/* Whether a segment and those that are held can be cuts of one report. */
static bool segment_fits(const struct tutti_report *report, const struct tutti_segments *segments,
			 u32 len)
{
	u32 held = report->remaining_segments ? segments->segment_len : segments->last_len;
	u32 segment_len = report->remaining_segments ? len : segments->segment_len;
	u32 last_len = report->remaining_segments ? segments->last_len : len;

	if (held)
		return len == held;
	return !segment_len || !last_len || last_len == (report->length - 1) % segment_len + 1;
}

/**
 * tutti_report_assemble() - like tutti_report_parse(), but for segments too
 * @report: the result, which points into @body or into @segments
 * @segments: those that have come from the same sender, in any order
 * @body: the frame from its MIMO Control field on, without the FCS
 * @len: octets of @body
 *
 * One report is held at a time, and a frame of another takes its place. Tokens
 * repeat, so a segment that differs from the one held for its place does too.
 * A frame that is refused, or is an exact repeat, changes nothing.
 *
 * Return: as from tutti_report_parse(), but 0 for the segment that completes a
 * report, and -EMSGSIZE for one whose length cannot be right or does not go
 * with those held.
 */
int tutti_report_assemble(struct tutti_report *report, struct tutti_segments *segments,
			  const u8 *body, size_t len)
{
	int err = tutti_report_parse(report, body, len), offset;
	u32 n_segments;
	u64 control;

	if (!err)
		restart(segments, 0);
	if (err != -EINPROGRESS)
		return err;

	len -= tutti_report_control_len(report);
	offset = segment_offset(report, len);
	if (offset < 0)
		return offset;

	control = mimo_control(report, body) & ~(u64)(MIMO_REMAINING | MIMO_FIRST);
	if (control != segments->control)
		restart(segments, control);
	if (!segment_fits(report, segments, len))
		return -EMSGSIZE;
	if (segments->have & BIT(report->remaining_segments) &&
	    memcmp(segments->data + offset, report->data, len))
		restart(segments, control);

	memcpy(segments->data + offset, report->data, len);
	segments->have |= BIT(report->remaining_segments);
	if (report->remaining_segments)
		segments->segment_len = len;
	else
		segments->last_len = len;

	if (!segments->segment_len)
		return -EINPROGRESS;
	n_segments = DIV_ROUND_UP(report->length, segments->segment_len);
	if (segments->have != BIT(n_segments) - 1)
		return -EINPROGRESS;

	restart(segments, 0);
	report->n_segments = n_segments;
	report->data = segments->data;
	return 0;
}

/* A column's SNR, averaged over the tones, in quarter dB. */
int tutti_report_snr_qdb(const struct tutti_report *report, unsigned int column)
{
	return (s8)report->data[column] + SNR_ZERO_QDB;
}

/* A field of at most nine bits; nothing past its last octet is read. */
static u16 get_bits(const u8 *data, u32 offset, unsigned int n_bits)
{
	const u8 *first = data + offset / 8;
	u16 word = offset % 8 + n_bits > 8 ? get_unaligned_le16(first) : *first;

	return word >> offset % 8 & (BIT(n_bits) - 1);
}

/* How far a column's SNR on one tone is from its average. */
int tutti_report_delta_snr_db(const struct tutti_report *report, unsigned int delta_tone,
			      unsigned int column)
{
	int delta = get_bits(report->data + mu_exclusive_offset(report),
			     (delta_tone * report->nc + column) * DELTA_SNR_BITS, DELTA_SNR_BITS);

	return delta < 8 ? delta : delta - 16;
}

/* One tone's quantised angles in frame order: by column, its phis then its psis. */
void tutti_report_angles(const struct tutti_report *report, unsigned int tone, u16 *angles)
{
	u32 offset = 8 * report->nc + tone * bits_per_tone(report);
	unsigned int column, i;

	for (column = 0; column < report->nc; column++) {
		unsigned int pairs = report->nr - 1 - column;

		for (i = 0; i < 2 * pairs; i++) {
			unsigned int n_bits = i < pairs ? report->phi_bits : report->psi_bits;

			*angles++ = get_bits(report->data, offset, n_bits);
			offset += n_bits;
		}
	}
}

static s32 sine_of(u32 angle)
{
	u32 quadrant = angle / QUARTER_TURN, rest = angle % QUARTER_TURN;
	s32 sine = sines[quadrant & 1 ? QUARTER_TURN - rest : rest];

	return quadrant & 2 ? -sine : sine;
}

/* Turn the point (x, y) by the middle of step k, of 1 << bits steps to a turn. */
static inline void rotate(s16 *x, s16 *y, u16 k, unsigned int bits)
{
	u32 angle = (2 * k + 1) << (TURN_BITS - 1 - bits);
	s32 sine = sine_of(angle), cosine = sine_of(angle + QUARTER_TURN);
	s32 old_x = *x, old_y = *y, half = BIT(SINE_SHIFT - 1);

	*x = (cosine * old_x - sine * old_y + half) >> SINE_SHIFT;
	*y = (sine * old_x + cosine * old_y + half) >> SINE_SHIFT;
}

/**
 * tutti_report_column() - rebuild one column of V
 * @report: the report
 * @angles: one tone's, from tutti_report_angles()
 * @column: below nc
 * @v: room for nr elements
 *
 * V is a product of phase shifts and Givens rotations, one set for each column.
 * They act on a unit vector from the last to the first.
 */
void tutti_report_column(const struct tutti_report *report, const u16 *angles,
			 unsigned int column, struct tutti_complex *v)
{
	int nr = report->nr, i, row;

	memset(v, 0, nr * sizeof(*v));
	v[column].re = TUTTI_V_ONE;

	for (i = column; i >= 0; i--) {
		const u16 *phi = angles + i * (2 * nr - i - 1);
		const u16 *psi = phi + nr - 1 - i;

		/* Psi spans a quarter turn, hence two bits more. */
		for (row = nr - 1; row > i; row--) {
			rotate(&v[i].re, &v[row].re, psi[row - i - 1], report->psi_bits + 2);
			rotate(&v[i].im, &v[row].im, psi[row - i - 1], report->psi_bits + 2);
		}
		for (row = i; row < nr - 1; row++)
			rotate(&v[row].re, &v[row].im, phi[row - i], report->phi_bits);
	}
}
