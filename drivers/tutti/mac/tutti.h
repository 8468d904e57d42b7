/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The driver's state for radios, interfaces and stations.
 *
 * Locking: &tutti_radio.lock covers everything that the data path touches: the
 * radio's queues, slots, settings and counters, and its stations. mac80211's
 * callbacks take it to change those. Frames are handed back to mac80211 without
 * it, since mac80211 may answer by sending one. Exchanges are built and
 * completed only in the function's NAPI poll, under RCU; a station is detached
 * before mac80211's grace period, so one that was found under the lock stays
 * valid until the poll ends. Commands are sent under the wiphy's mutex.
 */
#ifndef TUTTI_MAC_TUTTI_H
#define TUTTI_MAC_TUTTI_H

#include <linux/seq_buf.h>
#include <net/mac80211.h>

#include "../bus/bus.h"
#include "../mu/demand.h"
#include "../mu/group.h"
#include "../sig/element.h"
#include "circuits.h"
#include "stats.h"
#include "tx.h"

#define TUTTI_MAX_STATIONS	TUTTI_FW_MAX_PEERS

/* The nominal packet padding that a radio asks for. */
#define TUTTI_OWN_PADDING_US	8

/* Why a station's last data PPDU was not a multi-user one. */
enum tutti_su_reason {
	TUTTI_SU_NONE,
	TUTTI_SU_MU_OFF,
	TUTTI_SU_NOT_CAPABLE,
	TUTTI_SU_NOT_IN_SESSION,
	TUTTI_SU_NO_BLOCK_ACK,
	TUTTI_SU_ALONE,
	TUTTI_SU_NO_GROUP,
	TUTTI_SU_NO_FEEDBACK,
	TUTTI_SU_NO_GAIN,
};

#define TUTTI_BANDS		(NL80211_BAND_5GHZ + 1)
/* The channels of both bands. */
#define TUTTI_CHANNELS		41

/* What `iw set bitrates` has taken away, so that zeros allow all. */
struct tutti_rate_mask {
	u16 no_legacy;
	u8 no_ht[TUTTI_HT_MAX_STREAMS];
	u16 no_vht[TUTTI_MAX_STREAMS];
	u16 no_he[TUTTI_MAX_STREAMS];
	bool no_sgi;
};

struct tutti_survey {
	u64 on_us;
	u64 busy_us;
	u64 tx_us;
	u64 rx_us;
};

enum tutti_doze_state {
	TUTTI_AWAKE,
	TUTTI_DOZE_ASKED,
	TUTTI_DOZE_GRANTED,
	TUTTI_DOZING,
};

/**
 * struct tutti_doze - a station's power save
 * @state: &enum tutti_doze_state
 * @wake: there is a reason to leave power save
 * @uapsd_acs: access categories whose frames trigger a service period instead
 * @last_busy: jiffies of the last traffic
 * @work: makes every change of @state that needs a command or a frame
 */
struct tutti_doze {
	u8 state;
	bool wake;
	u8 uapsd_acs;
	unsigned long last_busy;
	struct wiphy_delayed_work work;
};

/**
 * struct tutti_vif - an interface
 * @index: in the card
 * @seq: for the frames that mac80211 leaves to the driver to number
 * @basic_rates: as sig/rate.h numbers legacy rates
 * @bss_color: of an HE BSS
 * @wide: an AP's groups of eight positions
 * @allowed: by band, the rates that the user allows
 */
struct tutti_vif {
	u8 index;
	u16 seq;
	u16 basic_rates;
	u8 bss_color;
	struct tutti_wide_table wide;
	struct tutti_rate_mask allowed[TUTTI_BANDS];
};

/**
 * struct tutti_he_peer - what an HE link needs beside its rates
 * @padding_us: the peer's nominal packet padding
 * @ltf_size: that the settings ask for and the peer takes, or 0 for the usual one
 * @max_columns: of its reports
 * @any_feedback: it has Ng 16 and the coarse codebook for MU feedback
 */
struct tutti_he_peer {
	u8 padding_us;
	u8 ltf_size;
	u8 max_columns;
	bool any_feedback;
};

/**
 * struct tutti_sta - a station, or a station's AP
 * @node: in &tutti_radio.stations
 * @vif: its interface
 * @peer: its index in the card
 * @attached: the data path may use it
 * @associated: its capabilities are known
 * @asleep: in power save
 * @key_serial: of its key in the card, or 0
 * @last_key_serial: of its last key
 * @max_ampdu_length: that it can receive
 * @mpdu_spacing_ns: that it needs in an A-MPDU
 * @sounded_antennas: how many it can report on; 0 if it cannot be sounded
 * @mu_capable: both ends can do MU-MIMO
 * @he: if the link is HE
 * @own_extensions: that were announced to it, as &enum tutti_extension
 * @peer_extensions: that it has announced
 * @sound_now: the user has asked for it to be sounded
 * @asked_mu: its last NDP Announcement asked for MU feedback
 * @sounding_token: of that announcement
 * @report_memory: that the card was given with it
 * @mu_misses: MU PPDUs in a row of which it received nothing
 * @su_reason: &enum tutti_su_reason
 * @last_rate: of its last data PPDU
 * @amsdu_kbps: the rate that its A-MSDUs are sized for
 * @su_ppdus: single-user data PPDUs to it
 * @mu_ppdus: multi-user ones
 * @last_group_id: of the last of those, or 0
 * @last_group: the AIDs of that PPDU's users by position, and then zeros
 * @company_us: when another station was last ready beside it
 * @airtime_us: charged to it, in both directions
 * @tx_bytes: in the data MPDUs that it has acknowledged
 * @uplink_ppdus: trigger-based data PPDUs from it
 * @uplink_rate: of the last of those
 * @triggered_us: when that was; at a station, when it sent its last
 * @demands: what it has to send, by access category
 * @takes_mfb: it takes the HT Control field, and so rate feedback
 * @adviser: what it was last told of the rates that it should send
 * @flow: of its voice, while it has no call
 * @call: or NULL
 * @pace: whether it answers its data
 * @link: what decisions are made from
 */
struct tutti_sta {
	struct list_head node;
	struct ieee80211_vif *vif;
	u8 peer;
	bool attached;
	bool associated;
	bool asleep;
	u8 key_serial;
	u8 last_key_serial;
	u32 max_ampdu_length;
	u16 mpdu_spacing_ns;
	u8 sounded_antennas;
	bool mu_capable;
	struct tutti_he_peer he;
	u16 own_extensions;
	u16 peer_extensions;
	bool sound_now;
	bool asked_mu;
	u8 sounding_token;
	u8 report_memory;
	u8 mu_misses;
	u8 su_reason;
	struct tutti_rate last_rate;
	u32 amsdu_kbps;
	u64 su_ppdus;
	u64 mu_ppdus;
	u8 last_group_id;
	u16 last_group[TUTTI_MAX_USERS];
	u64 company_us;
	u64 airtime_us;
	u64 tx_bytes;
	u64 uplink_ppdus;
	struct tutti_rate uplink_rate;
	u64 triggered_us;
	struct tutti_demand demands[IEEE80211_NUM_ACS];
	bool takes_mfb;
	struct tutti_adviser adviser;
	struct tutti_flow flow;
	struct tutti_call *call;
	struct tutti_pace pace;
	struct tutti_link link;
};

/**
 * struct tutti_radio - one radio, which is one wiphy
 * @hw: mac80211's half
 * @card: its function
 * @index: in that function
 * @info: what the card said of it
 * @bands: its capabilities, which depend on its antennas
 * @he_caps: by band, for an AP and for a station
 * @filter: &enum tutti_fw_filter
 * @surveyed: the channel that the card's clocks are running for
 * @survey_base: those clocks when it was last brought up to date
 * @surveys: by the channels' hw_value
 * @noise_dbm: in 20 MHz
 * @lock: see above
 * @running: between mac80211's start and its stop, or a reset of the card
 * @forgotten: the card was reset, and mac80211 has yet to set it up again
 * @monitoring: there is a monitor interface
 * @ap_max_mpdu_len: as a station, what its AP can receive
 * @antennas: in use
 * @width: of its channel
 * @primary_mhz: likewise
 * @upper_primary: its primary channel is in the upper half of 160 MHz
 * @power_dbm: its transmit power
 * @vifs: by their index
 * @peers: stations by their index
 * @stations: the attached ones, with the least recently served first
 * @settings: from the vendor command
 * @n_pinned: entries of @pinned; 0 leaves grouping to the policy
 * @pinned: the stations of the pinned session
 * @sounding_token: the last that was used
 * @sound_now: some station's &tutti_sta.sound_now may be set
 * @segments: of a report that is arriving; NULL with one antenna
 * @segments_from: the peer that sent them
 * @sender: the peer whose PPDU is arriving, if it can be triggered
 * @memberships: as a station, its wide groups
 * @memberships_work: gives those to the card
 * @doze: power save, as a station
 * @circuits: its calls, or its own
 * @tx: queues and slots
 * @stats: counters
 */
struct tutti_radio {
	struct ieee80211_hw *hw;
	struct tutti_card *card;
	u8 index;
	struct tutti_fw_info info;
	struct ieee80211_supported_band bands[TUTTI_BANDS];
	struct ieee80211_sband_iftype_data he_caps[TUTTI_BANDS][2];
	u32 filter;
	struct ieee80211_channel *surveyed;
	struct tutti_survey survey_base;
	struct tutti_survey surveys[TUTTI_CHANNELS];
	s8 noise_dbm;

	spinlock_t lock;	/* see above */
	bool running;
	bool forgotten;
	bool monitoring;
	u16 ap_max_mpdu_len;
	u8 antennas;
	u8 width;
	u16 primary_mhz;
	bool upper_primary;
	s8 power_dbm;
	struct ieee80211_vif *vifs[TUTTI_FW_MAX_VIFS];
	struct tutti_sta *peers[TUTTI_MAX_STATIONS];
	struct list_head stations;
	struct tutti_settings settings;
	u8 n_pinned;
	u8 pinned[TUTTI_MAX_USERS][ETH_ALEN] __aligned(2);
	u8 sounding_token;
	bool sound_now;
	struct tutti_segments *segments;
	u8 segments_from;
	u8 sender;
	struct tutti_membership memberships[TUTTI_GROUP_IDS];
	struct wiphy_work memberships_work;
	struct tutti_doze doze;
	struct tutti_circuits circuits;
	struct tutti_tx tx;
	u64 stats[TUTTI_STATS];
};

/**
 * struct tutti_card - a PCI function and its radios
 * @bus: the function
 * @pending: radios that may have something to submit
 * @radios: by index; each is set before it is first switched on
 * @watchdog: looks for a card that has stopped
 * @recovery: resets it
 * @dead: it did not come back from a reset
 */
struct tutti_card {
	struct tutti_bus bus;
	DECLARE_BITMAP(pending, TUTTI_FW_MAX_RADIOS);
	struct tutti_radio *radios[TUTTI_FW_MAX_RADIOS];
	struct delayed_work watchdog;
	struct work_struct recovery;
	bool dead;
};

static inline struct tutti_vif *tutti_vif(struct ieee80211_vif *vif)
{
	return (struct tutti_vif *)vif->drv_priv;
}

static inline struct tutti_sta *tutti_sta(struct ieee80211_sta *sta)
{
	return sta ? (struct tutti_sta *)sta->drv_priv : NULL;
}

static inline struct ieee80211_sta *tutti_pubsta(const struct tutti_sta *sta)
{
	return sta ? container_of((void *)sta, struct ieee80211_sta, drv_priv) : NULL;
}

static inline bool tutti_has(const struct tutti_radio *radio, enum tutti_fw_cap cap)
{
	return radio->card->bus.caps & ~le32_to_cpu(radio->info.missing_caps) & cap;
}

/* Between sig/'s numbers and the card's, either way. */
static inline u8 tutti_card_ru(const struct tutti_radio *radio, enum tutti_width width, u8 ru)
{
	return width == TUTTI_160MHZ && radio->upper_primary ? tutti_ru_flip(ru) : ru;
}

static inline bool tutti_is_he(const struct tutti_sta *sta)
{
	return sta->link.caps.format == TUTTI_HE;
}

static inline bool tutti_triggerable(const struct tutti_sta *sta)
{
	return sta->link.uplink.caps.format == TUTTI_HE;
}

/* Whether two stations' frames could share a PPDU. */
static inline bool tutti_alike(const struct tutti_sta *a, const struct tutti_sta *b)
{
	const struct tutti_caps *x = &a->link.caps, *y = &b->link.caps;

	return a->vif == b->vif && x->format == y->format && x->width == y->width &&
	       x->sgi == y->sgi && x->he_gi == y->he_gi && a->he.ltf_size == b->he.ltf_size &&
	       !((x->extensions ^ y->extensions) & TUTTI_EXT_STREAM_CODE) &&
	       (x->ldpc == y->ldpc || !(x->extensions & TUTTI_EXT_STREAM_CODE));
}

static inline u64 tutti_now_us(void)
{
	return ktime_to_us(ktime_get());
}

/* radio.c */
struct tutti_radio *tutti_radio_alloc(struct tutti_card *card, unsigned int index);
void tutti_radio_free(struct tutti_radio *radio);

/* bands.c */
int tutti_bands_init(struct tutti_radio *radio);
void tutti_bands_free(struct tutti_radio *radio);
void tutti_bands_set_caps(struct tutti_radio *radio);
u16 tutti_legacy_rates(enum nl80211_band band, u32 band_rates);
int tutti_band_rate_index(enum nl80211_band band, const struct tutti_rate *rate);
bool tutti_rate_from_tx(enum nl80211_band band, const struct ieee80211_tx_rate *from,
			struct tutti_rate *rate);
void tutti_rate_to_info(const struct tutti_rate *rate, struct rate_info *info);

/* he_caps.c */
void tutti_he_set_caps(struct tutti_radio *radio, enum nl80211_band band);
void tutti_he_read_rates(const struct tutti_radio *radio, struct tutti_sta *sta);
void tutti_he_read_multi_user(const struct tutti_radio *radio, struct tutti_sta *sta);

/* he.c */
void tutti_he_vector(const struct tutti_slot *slot, enum tutti_he_kind kind,
		     struct tutti_txvector *txv);
u16 tutti_he_extensions(const struct tutti_slot *slot);
void tutti_he_describe(const struct tutti_radio *radio, const struct tutti_txvector *txv,
		       const struct tutti_sig *sig, struct tutti_fw_ppdu *desc);
bool tutti_he_read_rate(u8 ru, u8 gi, struct tutti_rate *rate);

/* extension.c */
void tutti_extension_announce(struct tutti_radio *radio, struct tutti_sta *sta,
			      struct sk_buff *skb);
void tutti_extension_hear(struct tutti_radio *radio, struct tutti_sta *sta, struct sk_buff *skb);

static inline u16 tutti_extensions(const struct tutti_sta *sta)
{
	return sta->own_extensions & sta->peer_extensions;
}

/* fw.c */
int tutti_fw_get_info(struct tutti_radio *radio);
int tutti_fw_get_clocks(struct tutti_radio *radio, struct tutti_fw_clocks *clocks);
int tutti_fw_tune(struct tutti_radio *radio);
int tutti_fw_set_vif(struct tutti_radio *radio, struct ieee80211_vif *vif, bool present);
int tutti_fw_set_edca(struct tutti_radio *radio, u8 ac,
		      const struct ieee80211_tx_queue_params *params);
int tutti_fw_set_peer(struct tutti_radio *radio, const struct tutti_sta *sta, bool present);
int tutti_fw_set_key(struct tutti_radio *radio, const struct tutti_sta *sta,
		     enum tutti_fw_cipher cipher, const struct ieee80211_key_conf *key);
int tutti_fw_set_ba(struct tutti_radio *radio, const struct tutti_sta *sta, u8 tid, u16 ssn,
		    u16 size);
int tutti_fw_set_feedback(struct tutti_radio *radio);
int tutti_fw_set_receiver(struct tutti_radio *radio);
int tutti_fw_set_triggered(struct tutti_radio *radio, const struct tutti_sta *ap);
int tutti_fw_set_wide_groups(struct tutti_radio *radio);
int tutti_fw_set_circuits(struct tutti_radio *radio, const struct tutti_fw_cmd_circuits *circuits);
int tutti_fw_set_groups(struct tutti_radio *radio, const struct ieee80211_mu_group_data *groups);

/* ops.c */
extern const struct ieee80211_ops tutti_ops;

/* sta.c */
int tutti_op_sta_state(struct ieee80211_hw *hw, struct ieee80211_vif *vif,
		       struct ieee80211_sta *pubsta, enum ieee80211_sta_state old,
		       enum ieee80211_sta_state new);
void tutti_op_sta_pre_rcu_remove(struct ieee80211_hw *hw, struct ieee80211_vif *vif,
				 struct ieee80211_sta *pubsta);
void tutti_op_sta_rc_update(struct ieee80211_hw *hw, struct ieee80211_vif *vif,
			    struct ieee80211_sta *pubsta, u32 changed);
void tutti_op_sta_statistics(struct ieee80211_hw *hw, struct ieee80211_vif *vif,
			     struct ieee80211_sta *pubsta, struct station_info *sinfo);
int tutti_op_set_key(struct ieee80211_hw *hw, enum set_key_cmd cmd, struct ieee80211_vif *vif,
		     struct ieee80211_sta *pubsta, struct ieee80211_key_conf *key);
void tutti_sta_forget_all(struct tutti_radio *radio);
struct tutti_sta *tutti_own_ap(struct tutti_radio *radio);
struct tutti_sta *tutti_sta_find(struct tutti_radio *radio, const u8 *addr);

/* caps.c */
void tutti_sta_update_caps(struct tutti_radio *radio, struct tutti_sta *sta);
int tutti_op_set_bitrate_mask(struct ieee80211_hw *hw, struct ieee80211_vif *vif,
			      const struct cfg80211_bitrate_mask *mask);

/* doze.c */
void tutti_doze_init(struct tutti_radio *radio);
void tutti_doze_update(struct tutti_radio *radio);
void tutti_doze_stop(struct tutti_radio *radio);
void tutti_doze_sending(struct tutti_radio *radio, struct sk_buff *skb);
void tutti_doze_answered(struct tutti_radio *radio, bool acked);
void tutti_doze_received(struct tutti_radio *radio, struct tutti_sta *ap, struct sk_buff *skb);

/* survey.c */
void tutti_survey_update(struct tutti_radio *radio);
int tutti_op_get_survey(struct ieee80211_hw *hw, int index, struct survey_info *survey);

/* recovery.c */
void tutti_recovery_init(struct tutti_card *card);
void tutti_recovery_enable(struct tutti_card *card);
void tutti_recovery_disable(struct tutti_card *card);
void tutti_recovery_request(struct tutti_card *card);

/* debug.c */
void tutti_debugfs_init(struct tutti_radio *radio);
void tutti_coredump(struct tutti_card *card);
bool tutti_debug_fail_mapping(void);
void tutti_op_get_et_strings(struct ieee80211_hw *hw, struct ieee80211_vif *vif, u32 sset,
			     u8 *data);
int tutti_op_get_et_sset_count(struct ieee80211_hw *hw, struct ieee80211_vif *vif, int sset);
void tutti_op_get_et_stats(struct ieee80211_hw *hw, struct ieee80211_vif *vif,
			   struct ethtool_stats *stats, u64 *data);

/* ps.c */
void tutti_op_sta_notify(struct ieee80211_hw *hw, struct ieee80211_vif *vif,
			 enum sta_notify_cmd cmd, struct ieee80211_sta *pubsta);
void tutti_op_release_buffered_frames(struct ieee80211_hw *hw, struct ieee80211_sta *pubsta,
				      u16 tids, int n_frames,
				      enum ieee80211_frame_release_type reason, bool more_data);
void tutti_tbtt(struct tutti_radio *radio);

/* rx.c */
void tutti_rx(struct tutti_radio *radio, const struct tutti_fw_rx_info *info, struct sk_buff *skb);

/* wide.c */
void tutti_wide_init(struct tutti_radio *radio);
void tutti_wide_grant(struct tutti_radio *radio, struct tutti_sta *const *stas,
		      const struct tutti_wish *wish, u8 ac);
void tutti_wide_tell(struct tutti_radio *radio, struct tutti_sta *sta);
void tutti_wide_hear(struct tutti_radio *radio, struct tutti_sta *ap, const u8 *body, size_t len);
void tutti_wide_join(struct tutti_radio *radio, struct tutti_sta *ap);

/* advise.c */
void tutti_advise(struct tutti_radio *radio, const struct tutti_fw_sinr *event);
void tutti_advice_hear_mfb(struct tutti_radio *radio, struct tutti_sta *sta, struct sk_buff *skb);
void tutti_advice_hear_streams(struct tutti_radio *radio, struct tutti_sta *sta, const u8 *body,
			       size_t len);

/* show.c */
void tutti_show_station(const struct tutti_radio *radio, const struct tutti_sta *sta,
			struct seq_buf *reply);
void tutti_show_call(const struct tutti_radio *radio, const struct tutti_sta *sta,
		     struct seq_buf *reply);
void tutti_show_positions(const struct tutti_radio *radio, const struct tutti_sta *sta,
			  struct seq_buf *reply);

/* radiotap.c */
void tutti_radiotap_add(const struct tutti_fw_rx_info *info, struct sk_buff *skb);

/* vendor.c */
void tutti_vendor_init(struct wiphy *wiphy);

#endif
