// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * OFDMA: small frames share one preamble and one channel access, and need no reports.
 */
#include <linux/bitops.h>
#include <linux/math.h>
#include <linux/math64.h>

#include "../sig/ru.h"
#include "ofdma.h"

/* Besides the data field: contention, preambles, SIFS and the BlockAcks. */
#define SOLO_OVERHEAD_US	210
#define OFDMA_OVERHEAD_US	370

/* What csd_ofdma may add to the preamble of four streams. */
#define LONGER_TRAINING_US	26

#define CENTRE_26		4

static const struct tutti_candidate *candidate_of(const struct tutti_round *round,
						  const struct tutti_member *member)
{
	return &round->candidates[member->candidate];
}

/* How many members need the air more than this one. */
static unsigned int need_rank(const struct tutti_round *round, const struct tutti_group *group,
			      unsigned int member)
{
	const struct tutti_candidate *own = candidate_of(round, &group->members[member]);
	unsigned int i, rank = 0;

	for (i = 0; i < group->n_members; i++) {
		const struct tutti_candidate *other = candidate_of(round, &group->members[i]);
		s64 more = (s64)other->backlog * own->solo_kbps -
			   (s64)own->backlog * other->solo_kbps;

		rank += more > 0 || (!more && i < member);
	}
	return rank;
}

/**
 * tutti_ofdma_allocate() - make a group of all the candidates, each on a resource unit
 * @round: whose candidates have their solo rates
 * @group: the result, without rates
 *
 * The width is halved until there is a part for each. Parts that are left over double
 * the units of those who would take longest.
 */
void tutti_ofdma_allocate(const struct tutti_round *round, struct tutti_group *group)
{
	unsigned int width = round->candidates[0].link->caps.width, n = round->n_candidates;
	unsigned int halvings = fls(n - 1), spare = BIT(halvings) - n, i;
	unsigned int size = tutti_ru_size(tutti_ru_whole(width)) - halvings;

	*group = (struct tutti_group) { .ofdma = true, .n_members = n, .max_us = round->max_us };
	for (i = 0; i < n; i++)
		group->members[i].candidate = i;

	for (i = 0; i < n; i++) {
		unsigned int rank = need_rank(round, group, i), part = rank + spare;

		if (size == TUTTI_RU_26 && part >= CENTRE_26)
			part++;
		group->members[i].ru = rank < spare ? tutti_ru_nth(width, size + 1, rank) :
						      tutti_ru_nth(width, size, part);
	}
}

/* A narrow unit may lie in a fade, unless it is received over many branches. */
int tutti_ofdma_fade_db(const struct tutti_rate *rate, unsigned int branches)
{
	static const u8 fades_db[] = {
		[TUTTI_RU_26] = 8, [TUTTI_RU_52] = 7, [TUTTI_RU_106] = 5, [TUTTI_RU_242] = 3,
		[TUTTI_RU_484] = 2, [TUTTI_RU_996] = 1,
	};

	return TUTTI_DB(fades_db[rate->ru_size]) / branches;
}

static u32 symbols(const struct tutti_round *round, const struct tutti_member *member,
		   const struct tutti_rate *rate)
{
	return DIV_ROUND_UP(8 * tutti_psdu_octets(candidate_of(round, member)->backlog),
			    tutti_rate_n_dbps(rate));
}

/**
 * tutti_ofdma_relax() - slow each member down for as long as that costs no airtime
 * @round: the decision
 * @group: with the fastest rates that are expected to work
 * @uplink: the members are to send
 *
 * Return: how long the data field would be, in microseconds.
 */
u32 tutti_ofdma_relax(const struct tutti_round *round, struct tutti_group *group, bool uplink)
{
	struct tutti_member *member, *end = group->members + group->n_members;
	const struct tutti_rate *any = &group->members[0].rate;
	u32 n_sym = 0;

	for (member = group->members; member < end; member++)
		n_sym = max(n_sym, symbols(round, member, &member->rate));

	for (member = group->members; member < end && !round->settings->rate; member++) {
		const struct tutti_link *link = candidate_of(round, member)->link;
		struct tutti_rate slower = member->rate;

		while (tutti_caps_step(uplink ? &link->uplink.caps : &link->caps, &slower, -1) &&
		       symbols(round, member, &slower) <= n_sym) {
			member->rate = slower;
			member->relaxed = true;
		}
	}
	return div_u64(1000ULL * n_sym * tutti_rate_n_dbps(any), tutti_rate_kbps(any));
}

static void rate_member(const struct tutti_round *round, struct tutti_member *member)
{
	const struct tutti_link *link = candidate_of(round, member)->link;
	unsigned int nss = tutti_fixed_nss(&link->caps, round->settings) ?:
			   1U + link->caps.skipped_nss;
	s16 snr_db;

	member->rc_mode = TUTTI_RC_OFDMA;
	member->rate = tutti_caps_ru_rate(&link->caps, nss, member->ru,
					  tutti_top_mcs(round->settings));
	snr_db = tutti_rc_unsteered_db(&link->rc, &link->caps, &member->rate) -
		 tutti_ofdma_fade_db(&member->rate, link->caps.nss - nss + 1);
	if (!round->settings->rate)
		tutti_rc_select(&link->rc, &link->caps, member->rc_mode, &snr_db, 1, &member->rate);
}

/**
 * tutti_ofdma_decide() - send the candidates together, if that takes less airtime
 * @round: HE stations of one width, with small backlogs
 * @group: the decision, with as many of them as it pays to take
 *
 * Return: false if the first candidate had better go alone.
 */
bool tutti_ofdma_decide(struct tutti_round *round, struct tutti_group *group)
{
	unsigned int i, n = round->n_candidates;
	bool pays = false;

	for (i = 0; i < n; i++)
		tutti_group_solo(round, i, group);

	/* The last have waited least, so they are the first to be left out. */
	for (; round->n_candidates > 1 && !pays; round->n_candidates--) {
		u32 alone_us = 0, data_us;

		tutti_ofdma_allocate(round, group);
		for (i = 0; i < group->n_members; i++) {
			const struct tutti_candidate *candidate = &round->candidates[i];

			rate_member(round, &group->members[i]);
			alone_us += SOLO_OVERHEAD_US + 8000 * candidate->backlog /
						       candidate->solo_kbps;
		}
		data_us = tutti_ofdma_relax(round, group, false);
		pays = OFDMA_OVERHEAD_US + data_us < min(alone_us, round->max_us);
	}
	round->n_candidates = n;
	group->max_us -= LONGER_TRAINING_US;
	return pays;
}
