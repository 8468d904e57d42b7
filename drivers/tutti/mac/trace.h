/* SPDX-License-Identifier: GPL-2.0-or-later */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM tutti

#if !defined(TUTTI_MAC_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define TUTTI_MAC_TRACE_H

#include <linux/tracepoint.h>

#include "tutti.h"

#define RADIO_FIELD		__array(u8, radio, ETH_ALEN)
#define STA_FIELD		__array(u8, sta, ETH_ALEN)
#define ASSIGN_RADIO(from)	memcpy(__entry->radio, (from)->info.addr, ETH_ALEN)
#define ASSIGN_STA(from)	memcpy(__entry->sta, tutti_pubsta(from)->addr, ETH_ALEN)

/* Each PPDU that is handed to the card. */
TRACE_EVENT(tutti_ppdu,
	    TP_PROTO(const struct tutti_radio *radio, const struct tutti_txvector *txv,
		     const struct tutti_sig *sig),
	    TP_ARGS(radio, txv, sig),
	    TP_STRUCT__entry(RADIO_FIELD
			     __field(u8, format)
			     __field(u8, users)
			     __field(u8, group_id)
			     __field(u32, txtime_us)
			     __field(u32, l_sig)
			     __field(u64, sig_a)),
	    TP_fast_assign(ASSIGN_RADIO(radio);
			   __entry->format = txv->users[0].rate.format;
			   __entry->users = txv->n_users;
			   __entry->group_id = txv->group_id;
			   __entry->txtime_us = sig->timing.txtime_us;
			   __entry->l_sig = sig->l_sig;
			   __entry->sig_a = sig->sig_a;),
	    TP_printk("radio=%pM format=%u users=%u group_id=%u txtime_us=%u l_sig=%#x sig_a=%#llx",
		      __entry->radio, __entry->format, __entry->users, __entry->group_id,
		      __entry->txtime_us, __entry->l_sig, __entry->sig_a));

/* Each user of each exchange that is over. */
TRACE_EVENT(tutti_done,
	    TP_PROTO(const struct tutti_radio *radio, const struct tutti_user *user, u8 status,
		     u16 acked, u32 airtime_us),
	    TP_ARGS(radio, user, status, acked, airtime_us),
	    TP_STRUCT__entry(RADIO_FIELD
			     STA_FIELD
			     __field(u8, status)
			     __field(u8, nss)
			     __field(u8, mcs)
			     __field(u16, mpdus)
			     __field(u16, acked)
			     __field(u32, airtime_us)),
	    TP_fast_assign(ASSIGN_RADIO(radio);
			   user->sta ? (void)ASSIGN_STA(user->sta) : eth_zero_addr(__entry->sta);
			   __entry->status = status;
			   __entry->nss = user->rate.nss;
			   __entry->mcs = user->rate.mcs;
			   __entry->mpdus = skb_queue_len(&user->frames);
			   __entry->acked = acked;
			   __entry->airtime_us = airtime_us;),
	    TP_printk("radio=%pM sta=%pM status=%u rate=%u:%u mpdus=%u acked=%u airtime_us=%u",
		      __entry->radio, __entry->sta, __entry->status, __entry->nss, __entry->mcs,
		      __entry->mpdus, __entry->acked, __entry->airtime_us));

/* Each station that is asked for a report. */
TRACE_EVENT(tutti_sounding,
	    TP_PROTO(const struct tutti_radio *radio, const struct tutti_sta *sta),
	    TP_ARGS(radio, sta),
	    TP_STRUCT__entry(RADIO_FIELD
			     STA_FIELD
			     __field(u8, token)
			     __field(bool, mu)),
	    TP_fast_assign(ASSIGN_RADIO(radio);
			   ASSIGN_STA(sta);
			   __entry->token = sta->sounding_token;
			   __entry->mu = sta->asked_mu;),
	    TP_printk("radio=%pM sta=%pM token=%u mu=%d", __entry->radio, __entry->sta,
		      __entry->token, __entry->mu));

/* Each report that is taken. */
TRACE_EVENT(tutti_report,
	    TP_PROTO(const struct tutti_radio *radio, const struct tutti_sta *sta,
		     const struct tutti_report *report),
	    TP_ARGS(radio, sta, report),
	    TP_STRUCT__entry(RADIO_FIELD
			     STA_FIELD
			     __field(u8, nr)
			     __field(u8, nc)
			     __field(s16, snr_qdb)
			     __field(u32, drift)),
	    TP_fast_assign(ASSIGN_RADIO(radio);
			   ASSIGN_STA(sta);
			   __entry->nr = report->nr;
			   __entry->nc = report->nc;
			   __entry->snr_qdb = tutti_report_snr_qdb(report, 0);
			   __entry->drift = sta->link.sounding.drift;),
	    TP_printk("radio=%pM sta=%pM nr=%u nc=%u snr_qdb=%d drift=%u", __entry->radio,
		      __entry->sta, __entry->nr, __entry->nc, __entry->snr_qdb, __entry->drift));

/* Each decision of the policy, by the station whose turn it was. */
TRACE_EVENT(tutti_group,
	    TP_PROTO(const struct tutti_radio *radio, const struct tutti_sta *sta, u8 candidates,
		     const struct tutti_group *group),
	    TP_ARGS(radio, sta, candidates, group),
	    TP_STRUCT__entry(RADIO_FIELD
			     STA_FIELD
			     __field(u8, candidates)
			     __field(u8, members)
			     __field(bool, steered)
			     __field(u32, score)),
	    TP_fast_assign(ASSIGN_RADIO(radio);
			   ASSIGN_STA(sta);
			   __entry->candidates = candidates;
			   __entry->members = group->n_members;
			   __entry->steered = group->steered;
			   __entry->score = group->score;),
	    TP_printk("radio=%pM sta=%pM candidates=%u members=%u steered=%d score=%u",
		      __entry->radio, __entry->sta, __entry->candidates, __entry->members,
		      __entry->steered, __entry->score));

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
