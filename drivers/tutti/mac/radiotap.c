// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Signal fields for a monitor. They go in front of the frame, where mac80211 takes them
 * off again for the radiotap header, and adds what it knows from the rate.
 */
#include <linux/bitfield.h>
#include <net/ieee80211_radiotap.h>

#include "../sig/fields.h"
#include "tutti.h"

#define HE_BITS(field, value)	le16_encode_bits(value, IEEE80211_RADIOTAP_HE_##field)

#define KNOWN_1	(IEEE80211_RADIOTAP_HE_DATA1_BSS_COLOR_KNOWN |		\
		 IEEE80211_RADIOTAP_HE_DATA1_UL_DL_KNOWN |		\
		 IEEE80211_RADIOTAP_HE_DATA1_DATA_MCS_KNOWN |		\
		 IEEE80211_RADIOTAP_HE_DATA1_DATA_DCM_KNOWN |		\
		 IEEE80211_RADIOTAP_HE_DATA1_CODING_KNOWN |		\
		 IEEE80211_RADIOTAP_HE_DATA1_STBC_KNOWN |		\
		 IEEE80211_RADIOTAP_HE_DATA1_BW_RU_ALLOC_KNOWN)
#define KNOWN_2	(IEEE80211_RADIOTAP_HE_DATA2_GI_KNOWN | IEEE80211_RADIOTAP_HE_DATA2_TXOP_KNOWN)

static void read_single_user(u64 sig_a, struct ieee80211_radiotap_he *he)
{
	he->data1 |= cpu_to_le16(IEEE80211_RADIOTAP_HE_DATA1_BEAM_CHANGE_KNOWN);
	he->data2 |= cpu_to_le16(IEEE80211_RADIOTAP_HE_DATA2_TXBF_KNOWN);
	he->data3 = HE_BITS(DATA3_BSS_COLOR, FIELD_GET(HE_SU_COLOR, sig_a)) |
		    HE_BITS(DATA3_BEAM_CHANGE, FIELD_GET(HE_SU_BEAM_CHANGE, sig_a)) |
		    HE_BITS(DATA3_UL_DL, FIELD_GET(HE_SU_UPLINK, sig_a));
	he->data5 = HE_BITS(DATA5_TXBF, FIELD_GET(HE_SU_BEAMFORMED, sig_a));
}

static void add_he(const struct tutti_fw_rx_info *info, struct sk_buff *skb)
{
	u64 sig_a = le64_to_cpu(info->sig_a);
	struct ieee80211_radiotap_he he = {
		.data1 = cpu_to_le16(KNOWN_1),
		.data2 = cpu_to_le16(KNOWN_2),
		.data6 = HE_BITS(DATA6_TXOP, FIELD_GET(HE_SIG_A_TXOP, sig_a)),
	};

	if (info->format == TUTTI_FW_FORMAT_HE_SU) {
		read_single_user(sig_a, &he);
	} else if (info->format == TUTTI_FW_FORMAT_HE_MU) {
		he.data1 |= cpu_to_le16(IEEE80211_RADIOTAP_HE_DATA1_FORMAT_MU);
		he.data3 = HE_BITS(DATA3_BSS_COLOR, FIELD_GET(HE_MU_COLOR, sig_a)) |
			   HE_BITS(DATA3_UL_DL, FIELD_GET(HE_MU_UPLINK, sig_a));
	} else {
		he.data1 |= cpu_to_le16(IEEE80211_RADIOTAP_HE_DATA1_FORMAT_TRIG);
		he.data3 = HE_BITS(DATA3_BSS_COLOR, FIELD_GET(HE_TB_COLOR, sig_a)) |
			   HE_BITS(DATA3_UL_DL, 1);
	}
	memcpy(skb_push(skb, sizeof(he)), &he, sizeof(he));
	IEEE80211_SKB_RXCB(skb)->flag |= RX_FLAG_RADIOTAP_HE;
}

/* For an OFDM frame whose status is filled in. */
void tutti_radiotap_add(const struct tutti_fw_rx_info *info, struct sk_buff *skb)
{
	struct ieee80211_radiotap_lsig l_sig = {
		.data1 = cpu_to_le16(IEEE80211_RADIOTAP_LSIG_DATA1_RATE_KNOWN |
				     IEEE80211_RADIOTAP_LSIG_DATA1_LENGTH_KNOWN),
		.data2 = info->l_sig,
	};

	memcpy(skb_push(skb, sizeof(l_sig)), &l_sig, sizeof(l_sig));
	IEEE80211_SKB_RXCB(skb)->flag |= RX_FLAG_RADIOTAP_LSIG;
	if (IEEE80211_SKB_RXCB(skb)->encoding == RX_ENC_HE)
		add_he(info, skb);
}
