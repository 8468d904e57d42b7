// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Rate control: the highest rate whose required SNR is at most the predicted
 * SNR plus an offset, which is learnt from losses.
 */
#include <linux/bitops.h>
#include <linux/minmax.h>

#include "../sig/ru.h"
#include "equivocation.h"
#include "rc.h"

#define OFFSET_SHIFT		8
#define OFFSET(db)		((db) * (1 << OFFSET_SHIFT))
#define MAX_OFFSET		OFFSET(TUTTI_DB(20))
#define MIN_OFFSET		OFFSET(TUTTI_DB(-40))

/*
 * The step starts large, to find the level. After a loss it is small, and grows so
 * that the next try at a higher rate comes some 70 PPDUs later; or some 200 where
 * the offset shows that the prediction holds, and nothing is left to recover.
 */
#define MAX_STEP		OFFSET(TUTTI_DB(1))
#define MIN_STEP		OFFSET(1)
#define STEP_GROWTH(offset)	((offset) < OFFSET(TUTTI_DB(-1)) ? 32 : 256)
#define STEP_CUT		16
/* Where predictions scatter, losing one PPDU in 40 is cheaper than a wider margin. */
#define FADING_STEP		OFFSET(TUTTI_DB(1) / 32)

/* Below 3% a higher rate is worth a try; above 10% a lower one is faster. */
#define CLEAN_LOSS(sent)	((sent) / 32)
#define BEARABLE_LOSS(sent)	((sent) / 10)

/* An offset that is out of use creeps back to zero, and gets another chance. */
#define FORGIVENESS		OFFSET(1)

#define MARGIN_ROUNDS		3

#define FADE_MARGIN_DB		TUTTI_DB(2)
#define CONTROL_MARGIN_DB	TUTTI_DB(5)
/* Unsteered and short, it can meet a deep fade; and a faster one would save little. */
#define SIG_B_MARGIN_DB		TUTTI_DB(15)
#define SIG_B_MCS		3
#define SNR_WEIGHT		8

/* For about 5% loss of 3000-octet MPDUs, in hundredths of a dB. */
static const s16 bcc_need_cdb[] = { 150, 455, 720, 1020, 1340, 1775, 1900, 2025, 2460, 2605 };
static const s16 ldpc_need_cdb[] = {
	-35, 260, 520, 765, 1115, 1515, 1665, 1820, 2195, 2375, 2720, 2925,
};

static const s16 legacy_need_cdb[] = {
	150, 420, 455, 720, 1020, 1340, 1775, 1900, -100, 200, 400, 700,
};

int tutti_rc_need_db(const struct tutti_rate *rate)
{
	if (rate->format == TUTTI_LEGACY)
		return TUTTI_CDB(legacy_need_cdb[rate->mcs]);
	return TUTTI_CDB((rate->ldpc ? ldpc_need_cdb : bcc_need_cdb)[rate->mcs]);
}

void tutti_rc_init(struct tutti_rc *rc)
{
	unsigned int i;

	*rc = (struct tutti_rc) {};
	/* A report predicts far better than the strength of the peer's frames. */
	for (i = 0; i < TUTTI_RC_MODES; i++)
		rc->modes[i].step = i < TUTTI_RC_STEERED(1) ? MAX_STEP / 4 : MIN_STEP;
}

/* The channel is reciprocal: how we hear the peer is how it hears us. */
void tutti_rc_heard(struct tutti_rc *rc, int snr_db)
{
	snr_db = clamp(snr_db, TUTTI_DB(-20), TUTTI_DB(90));
	rc->snr_db += (snr_db - rc->snr_db) / (rc->snr_known ? SNR_WEIGHT : 1);
	rc->snr_known = true;
}

static bool allowed(const struct tutti_caps *caps, const struct tutti_rate *rate)
{
	if (rate->ru_size && rate->ru_size < TUTTI_RU_242 && rate->mcs > TUTTI_VHT_MAX_MCS &&
	    !caps->narrow_1024)
		return false;
	return (caps->mcs[rate->nss - 1] & BIT(rate->mcs)) && tutti_rate_valid(rate);
}

/* To the next allowed MCS, with step 1 or -1; false if there is none. */
bool tutti_caps_step(const struct tutti_caps *caps, struct tutti_rate *rate, int step)
{
	struct tutti_rate next = *rate;

	/* Below zero it wraps, and so ends too. */
	for (next.mcs += step; next.mcs < TUTTI_LEGACY_RATES + TUTTI_DSSS_RATES; next.mcs += step) {
		if (allowed(caps, &next)) {
			*rate = next;
			return true;
		}
	}
	return false;
}

/* The link's fastest rate with these streams and this width, up to max_mcs. */
struct tutti_rate tutti_caps_rate(const struct tutti_caps *caps, unsigned int nss,
				  enum tutti_width width, unsigned int max_mcs)
{
	struct tutti_rate rate = {
		.format = caps->format,
		.width = width,
		.nss = nss,
		.mcs = caps->mcs[0] & TUTTI_DSSS_MASK && caps->format == TUTTI_LEGACY ?
		       TUTTI_LEGACY_RATES + TUTTI_DSSS_RATES : max_mcs + 1,
		.sgi = caps->sgi & BIT(width),
		.ldpc = caps->ldpc,
		.he_gi = caps->he_gi,
	};

	if (!tutti_caps_step(caps, &rate, -1))
		rate.mcs = 0;
	return rate;
}

/* The same on an HE resource unit. */
struct tutti_rate tutti_caps_ru_rate(const struct tutti_caps *caps, unsigned int nss, u8 ru,
				     unsigned int max_mcs)
{
	struct tutti_rate rate = tutti_caps_rate(caps, nss, caps->width, max_mcs);

	if (ru != tutti_ru_whole(caps->width))
		rate.ru_size = tutti_ru_size(ru);
	if (!allowed(caps, &rate))
		tutti_caps_step(caps, &rate, -1);
	return rate;
}

/* Name a rate with a layout by the fastest MCS that is no faster, for learning and for show. */
void tutti_caps_nominal(const struct tutti_caps *caps, struct tutti_rate *rate)
{
	struct tutti_rate equal = tutti_caps_rate(caps, rate->nss, rate->width, TUTTI_VHT_MAX_MCS);

	while (tutti_rate_kbps(&equal) > tutti_rate_kbps(rate) && tutti_caps_step(caps, &equal, -1))
		;
	rate->mcs = equal.mcs;
}

static unsigned int bits_of(const struct tutti_rate *rate)
{
	return tutti_rate_is_dsss(rate) ? 2 : tutti_rate_modulation(rate)->n_bpscs;
}

int tutti_rc_offset_db(const struct tutti_rc *rc, unsigned int mode)
{
	return rc->modes[mode].offset >> OFFSET_SHIFT;
}

static u32 bearable(const struct tutti_rate *rate, unsigned int n)
{
	s16 snr_db = tutti_rc_need_db(rate);

	return n * tutti_equivocation(bits_of(rate), &snr_db, 1, 0);
}

static u32 expected(const struct tutti_rc *rc, unsigned int mode, const struct tutti_rate *rate,
		    const s16 *snr_db, unsigned int n)
{
	return tutti_equivocation(bits_of(rate), snr_db, n, tutti_rc_offset_db(rc, mode));
}

/* Whether n SNRs, of any tones and streams, carry a rate between them. */
bool tutti_rc_supports(const struct tutti_rc *rc, unsigned int mode, const struct tutti_rate *rate,
		       const s16 *snr_db, unsigned int n)
{
	return expected(rc, mode, rate, snr_db, n) <= bearable(rate, n);
}

/* By how much all the SNRs could fall and still carry a rate; below 0 if they do not. */
int tutti_rc_margin_db(const struct tutti_rc *rc, unsigned int mode, const struct tutti_rate *rate,
		       const s16 *snr_db, unsigned int n)
{
	int offset_db = tutti_rc_offset_db(rc, mode), margin_db = 0, i;

	/* The equivalent SNR follows the tones' nearly one for one. */
	for (i = 0; i < MARGIN_ROUNDS; i++) {
		u32 lost = tutti_equivocation(bits_of(rate), snr_db, n, offset_db - margin_db);

		margin_db += tutti_equivocation_db(bits_of(rate), lost, n) -
			     tutti_rc_need_db(rate);
	}
	return margin_db;
}

/* Lower a rate until the SNRs carry it; false if they do not carry the lowest. */
bool tutti_rc_select(const struct tutti_rc *rc, const struct tutti_caps *caps, unsigned int mode,
		     const s16 *snr_db, unsigned int n, struct tutti_rate *rate)
{
	unsigned int bits = 0;
	u32 lost = 0;

	do {
		if (bits != bits_of(rate))
			lost = expected(rc, mode, rate, snr_db, n);
		bits = bits_of(rate);
		if (lost <= bearable(rate, n))
			return true;
	} while (tutti_caps_step(caps, rate, -1));
	return false;
}

/* A stream's SNR without steering, were the peer to have an antenna per stream. */
s16 tutti_rc_unsteered_db(const struct tutti_rc *rc, const struct tutti_caps *caps,
			  const struct tutti_rate *rate)
{
	return rc->snr_db - FADE_MARGIN_DB + tutti_db(caps->nss - rate->nss + 1) -
	       tutti_db(rate->nss << rate->width);
}

/* For frames that are short, and whose loss is dear. */
struct tutti_rate tutti_rc_control_rate(const struct tutti_rc *rc, u16 basic_rates)
{
	int snr_db = rc->snr_db - CONTROL_MARGIN_DB;
	struct tutti_rate rate = tutti_rate_legacy(TUTTI_LEGACY_RATES - 1);

	/* DSSS is slow, but reaches further. */
	if ((basic_rates & TUTTI_DSSS_MASK) && snr_db < TUTTI_CDB(legacy_need_cdb[0]))
		return tutti_rate_lowest(basic_rates);
	while (rate.mcs && snr_db < tutti_rc_need_db(&rate))
		rate.mcs--;
	return tutti_rate_response(&rate, basic_rates);
}

/* Above 20 MHz each content channel has half the power, and fades more than the whole. */
unsigned int tutti_rc_sig_b_mcs(const struct tutti_rc *rc, enum tutti_width width)
{
	int snr_db = rc->snr_db - SIG_B_MARGIN_DB - (width ? TUTTI_DB(3) : 0);
	unsigned int mcs = SIG_B_MCS;

	while (mcs && snr_db < TUTTI_CDB(bcc_need_cdb[mcs]))
		mcs--;
	return mcs;
}

static void forgive(struct tutti_rc *rc, const struct tutti_rc_mode *in_use)
{
	struct tutti_rc_mode *mode;

	for (mode = rc->modes; mode < rc->modes + TUTTI_RC_MODES; mode++)
		if (mode != in_use && mode->offset < 0)
			mode->offset += FORGIVENESS;
}

static void learn_clean(struct tutti_rc_mode *mode, const struct tutti_caps *caps,
			const struct tutti_rate *rate)
{
	struct tutti_rate higher = *rate;

	mode->good_mcs = rate->mcs;
	/* Success at the top says nothing of what is left in hand. */
	if (rate->width == caps->width && !tutti_caps_step(caps, &higher, 1))
		return;
	mode->offset = min(mode->offset + mode->step, MAX_OFFSET);
	mode->step = min(mode->step + mode->step / STEP_GROWTH(mode->offset), MAX_STEP);
}

static void learn_loss(struct tutti_rc_mode *mode, const struct tutti_rc_outcome *outcome)
{
	bool trying_higher = outcome->rate.mcs > mode->good_mcs;
	int drop = OFFSET(TUTTI_DB(1)) * (outcome->sent - outcome->acked) / outcome->sent;

	if (outcome->maybe_collided && !trying_higher) {
		drop /= 8;
	} else {
		/* A rate that used to work: the channel fell, perhaps a long way. */
		if (!outcome->acked && !trying_higher)
			drop *= 2;
		mode->step = max(mode->step / STEP_CUT, MIN_STEP);
	}
	mode->offset = max(mode->offset - drop, MIN_OFFSET);
}

void tutti_rc_update(struct tutti_rc *rc, const struct tutti_caps *caps,
		     const struct tutti_rc_outcome *outcome)
{
	struct tutti_rc_mode *mode = &rc->modes[outcome->mode];
	int lost = outcome->sent - outcome->acked;

	if (outcome->fading)
		mode->step = max(mode->step, FADING_STEP);
	if (lost <= CLEAN_LOSS(outcome->sent))
		learn_clean(mode, caps, &outcome->rate);
	else if (lost > BEARABLE_LOSS(outcome->sent))
		learn_loss(mode, outcome);
	if (outcome->mode >= TUTTI_RC_ADVISED)
		mode->offset = min(mode->offset, 0);
	forgive(rc, mode);
}
