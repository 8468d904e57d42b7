// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An AP's part in sounding: put the reports together, and keep them for steering.
 */
#include "phy/blend.h"
#include "radio.h"

static bool is_report(const struct mpdu *mpdu, bool he)
{
	const u8 *frame = mpdu->data;

	return frame[0] == FRAME_ACTION_NO_ACK &&
	       mpdu->len >= REPORT_BODY + feedback_control_len(he) &&
	       frame[FRAME_BODY] == (he ? CATEGORY_HE : CATEGORY_VHT) &&
	       frame[FRAME_BODY + 1] == ACTION_REPORT;
}

/* Whether it is a report of the kind, and with the token, that the exchange began by asking for. */
static bool answers_announcement(const struct exchange *exchange, const struct mpdu *mpdu)
{
	const struct ppdu_user *first = exchange->steps[0].ppdu.users;
	const struct mpdu *ndpa = first->mpdus;
	bool he;

	if (!first->n_mpdus || ndpa->data[0] != FRAME_NDPA || ndpa->len <= CONTROL_BODY)
		return false;
	he = ndpa->data[CONTROL_BODY] & NDPA_HE;
	return is_report(mpdu, he) &&
	       FIELD_GET(NDPA_TOKEN, ndpa->data[CONTROL_BODY]) ==
	       FIELD_GET(he ? HE_CONTROL_TOKEN : CONTROL_TOKEN,
			 feedback_control(he, mpdu->data + REPORT_BODY));
}

/* True for the frame that makes a report whole. memory is in 256ths. */
bool beamformer_take(struct radio *radio, unsigned int responder, unsigned int memory,
		     const struct mpdu *mpdu)
{
	struct exchange *exchange = radio->initiator.exchange;
	struct partial_report *partial = &exchange->reports[responder];
	struct feedback *report;
	struct peer *peer;

	peer = answers_announcement(exchange, mpdu) ? radio_find_sender(radio, mpdu->data) : NULL;
	if (!peer)
		return false;

	/* Even a part shows that the announcement met no collision. */
	radio->initiator.answered = true;
	if (partial->from != peer)
		assembly_clear(&partial->assembly);
	partial->from = peer;
	report = assembly_add(&partial->assembly, mpdu->data[FRAME_BODY] == CATEGORY_HE,
			      mpdu->data + REPORT_BODY, mpdu->len - REPORT_BODY);
	if (!report)
		return false;

	blend_reports(report, peer->report, memory / 256.0);
	free(peer->report);
	peer->report = report;
	return true;
}
