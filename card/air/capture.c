// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Every frame as it was sent, behind a radiotap header that is read from the
 * PPDU's signal fields.
 */
#include <err.h>
#include <pcap/pcap.h>
#include <zlib.h>

#include "capture.h"
#include "radiotap_he.h"

/* Bulk data would fill a disk. Key handshakes and pings stay whole. */
#define LONG_FRAME		512
#define LONG_FRAME_KEPT		128

#define MAX_RADIOTAP_LEN	96
#define SNAPLEN			(MAX_RADIOTAP_LEN + TUTTI_FW_MAX_MPDU_LEN)

enum radiotap_field {
	RADIOTAP_TSFT = 0,
	RADIOTAP_FLAGS = 1,
	RADIOTAP_RATE = 2,
	RADIOTAP_CHANNEL = 3,
	RADIOTAP_TX_POWER = 10,
	RADIOTAP_MCS = 19,
	RADIOTAP_AMPDU = 20,
	RADIOTAP_VHT = 21,
	RADIOTAP_HE = 23,
	RADIOTAP_HE_MU = 24,
	RADIOTAP_NO_PSDU = 26,
	RADIOTAP_L_SIG = 27,
};

#define FLAGS_FCS		0x10
#define CHANNEL_CCK		0x00a0
#define CHANNEL_OFDM_2GHZ	0x00c0
#define CHANNEL_OFDM_5GHZ	0x0140
#define MCS_KNOWN		0x3f
#define AMPDU_LAST_KNOWN	0x04
#define AMPDU_LAST		0x08
#define VHT_KNOWN_MU		0x00dd
#define VHT_KNOWN_SU		0x01fd
#define VHT_KNOWN_PARTIAL_AID	0x0100
#define NO_PSDU_SOUNDING	0
#define L_SIG_KNOWN		0x3

struct capture {
	pcap_t *pcap;
	pcap_dumper_t *dumper;
	bool whole_frames;
	u64 epoch_ns;
	u32 ampdus;
	size_t len;
	u32 present;
	u8 packet[SNAPLEN];
};

static void put(struct capture *capture, size_t octets, u64 value)
{
	put_unaligned_le(value, capture->packet + capture->len, octets);
	capture->len += octets;
}

static void begin_field(struct capture *capture, enum radiotap_field field, size_t alignment)
{
	put(capture, -capture->len % alignment, 0);
	capture->present |= BIT(field);
}

static void put_field(struct capture *capture, enum radiotap_field field, size_t octets, u64 value)
{
	begin_field(capture, field, octets);
	put(capture, octets, value);
}

static void put_ht(struct capture *capture, const struct mode *mode)
{
	put_field(capture, RADIOTAP_MCS, 1, MCS_KNOWN);
	put(capture, 1, mode->width | mode->sgi << 2 | mode->ldpc << 4);
	put(capture, 1, 8 * (mode->nss - 1) + mode->mcs);
}

static void put_positions(struct capture *capture, const struct ppdu *ppdu,
			  const struct header *header)
{
	const struct ppdu_user *user = ppdu->users;
	u8 coding = 0;

	for (unsigned int p = 0; p < VHT_POSITIONS; p++) {
		struct header_user told = {};

		if (header->nsts[p]) {
			sig_read_user(header, p, user->sig_b, user->service, &told);
			coding |= header->ldpc[p] << p;
			user++;
		}
		put(capture, 1, told.mode.mcs << 4 | header->nsts[p]);
	}
	put(capture, 1, coding);
}

/* Radiotap has four positions, and a wide PPDU does not name its code: its user stands alone. */
static void put_vht(struct capture *capture, const struct ppdu *ppdu, const struct ppdu_user *user,
		    const struct header *header)
{
	static const u8 bandwidths[] = { 0, 1, 4, 11 };
	const struct mode *mode = &header->mode;
	u16 known = header->mu ? VHT_KNOWN_MU : VHT_KNOWN_SU;

	put_field(capture, RADIOTAP_VHT, 2,
		  mode->service || mode_has_sig_x(mode) ? known & ~VHT_KNOWN_PARTIAL_AID : known);
	put(capture, 1, mode->sgi << 2 | (mode->sgi && header->one_less) << 3 |
			header->ldpc_extra << 4 | header->beamformed << 5);
	put(capture, 1, bandwidths[mode->width]);
	if (header->wide || ppdu->slot) {
		put(capture, VHT_POSITIONS, user->mode.mcs << 4 | user->mode.nss);
		put(capture, 1, header->ldpc[0]);
	} else {
		put_positions(capture, ppdu, header);
	}
	put(capture, 1, header->group_id);
	put(capture, 2, header->partial_aid);
}

static void put_he(struct capture *capture, const struct burst *burst, const struct ppdu_user *user,
		   const struct header *header)
{
	struct radiotap_he he = radiotap_he(burst, user, *header);

	for (size_t i = 0; i < ARRAY_SIZE(he.data); i++)
		put_field(capture, RADIOTAP_HE, 2, he.data[i]);
	if (header->mode.format != TUTTI_FW_FORMAT_HE_MU)
		return;
	for (size_t i = 0; i < ARRAY_SIZE(he.mu_flags); i++)
		put_field(capture, RADIOTAP_HE_MU, 2, he.mu_flags[i]);
	for (size_t i = 0; i < sizeof(he.allocation); i++)
		put(capture, 1, he.allocation[i / 4][i % 4]);
}

static void put_radiotap(struct capture *capture, const struct burst *burst,
			 const struct ppdu_user *user, bool last)
{
	const struct ppdu *ppdu = burst->ppdu;
	unsigned int format = user->mode.format, mhz = burst->band.primary_mhz;
	struct header header;
	bool readable = sig_read(ppdu, &header), dsss = mode_is_dsss(&user->mode);

	capture->len = 0;
	capture->present = 0;
	put(capture, 8, 0);
	put_field(capture, RADIOTAP_TSFT, 8, burst->start / NSEC_PER_USEC + ppdu_preamble_us(ppdu));
	put_field(capture, RADIOTAP_FLAGS, 1, ppdu_is_ndp(ppdu) ? 0 : FLAGS_FCS);
	if (readable && format == TUTTI_FW_FORMAT_LEGACY)
		put_field(capture, RADIOTAP_RATE, 1, mode_legacy_kbps(&header.mode) / 500);
	put_field(capture, RADIOTAP_CHANNEL, 2, mhz);
	put(capture, 2, dsss ? CHANNEL_CCK : mhz < 3000 ? CHANNEL_OFDM_2GHZ : CHANNEL_OFDM_5GHZ);
	put_field(capture, RADIOTAP_TX_POWER, 1, burst->power_dbm);
	if (readable && format == TUTTI_FW_FORMAT_HT)
		put_ht(capture, &header.mode);
	if (user->aggregate) {
		put_field(capture, RADIOTAP_AMPDU, 4, capture->ampdus);
		put(capture, 4, AMPDU_LAST_KNOWN | (last ? AMPDU_LAST : 0));
	}
	if (readable && format == TUTTI_FW_FORMAT_VHT)
		put_vht(capture, ppdu, user, &header);
	if (readable && mode_is_he(&user->mode))
		put_he(capture, burst, user, &header);
	if (ppdu_is_ndp(ppdu))
		put_field(capture, RADIOTAP_NO_PSDU, 1, NO_PSDU_SOUNDING);
	if (!dsss) {
		put_field(capture, RADIOTAP_L_SIG, 2, L_SIG_KNOWN);
		put(capture, 2, ppdu_rate_and_length(ppdu));
	}

	put_unaligned_le16(capture->len, capture->packet + 2);
	put_unaligned_le32(capture->present, capture->packet + 4);
}

/* After put_radiotap(); mpdu is NULL for an NDP. */
static void write_packet(struct capture *capture, const struct burst *burst,
			 const struct mpdu *mpdu)
{
	u64 us = (capture->epoch_ns + burst->start) / NSEC_PER_USEC;
	struct pcap_pkthdr packet = {
		.ts = { us / USEC_PER_SEC, us % USEC_PER_SEC },
		.len = capture->len + (mpdu ? mpdu->len + FCS_LEN : 0),
	};

	if (mpdu) {
		bool cut = !capture->whole_frames && !burst->ppdu->slot && mpdu->len > LONG_FRAME &&
			   frame_type(mpdu->data) == FRAME_TYPE_DATA;
		size_t kept = cut ? LONG_FRAME_KEPT : mpdu->len;

		memcpy(capture->packet + capture->len, mpdu->data, kept);
		capture->len += kept;
		if (!cut)
			put(capture, FCS_LEN, crc32(0, mpdu->data, mpdu->len));
	}
	packet.caplen = capture->len;
	pcap_dump((u8 *)capture->dumper, &packet, capture->packet);
}

/* That of the circuit which carries one of a slot's MPDUs. */
static unsigned int slot_mcs_of(const struct slot *slot, unsigned int mpdu)
{
	const struct circuit *circuit = slot->circuits;

	while (mpdu >= circuit->n_mpdus)
		mpdu -= circuit++->n_mpdus;
	return circuit->span.mcs;
}

void capture_burst(struct capture *capture, const struct burst *burst)
{
	const struct ppdu *ppdu = burst->ppdu;

	if (ppdu_is_ndp(ppdu)) {
		put_radiotap(capture, burst, &ppdu->users[0], true);
		write_packet(capture, burst, NULL);
	}

	for (unsigned int u = 0; u < ppdu->n_users; u++) {
		const struct ppdu_user *user = &ppdu->users[u];
		struct ppdu_user alone = *user;

		capture->ampdus += user->aggregate;
		for (unsigned int i = 0; i < user->n_mpdus; i++) {
			if (user->mpdus[i].omitted)
				continue;
			if (ppdu->slot)
				alone.mode.mcs = slot_mcs_of(ppdu->slot, i);
			put_radiotap(capture, burst, &alone, i + 1 == user->n_mpdus);
			write_packet(capture, burst, &user->mpdus[i]);
		}
	}
}

/* Packets are stamped with the card's clock plus epoch_ns. */
struct capture *capture_open(const char *path, bool whole_frames, u64 epoch_ns)
{
	struct capture *capture = zalloc(sizeof(*capture));

	capture->pcap = pcap_open_dead(DLT_IEEE802_11_RADIO, SNAPLEN);
	if (!capture->pcap)
		err(1, "libpcap");
	capture->dumper = pcap_dump_open(capture->pcap, path);
	if (!capture->dumper)
		errx(2, "%s", pcap_geterr(capture->pcap));
	capture->whole_frames = whole_frames;
	capture->epoch_ns = epoch_ns;
	return capture;
}

void capture_close(struct capture *capture)
{
	if (pcap_dump_flush(capture->dumper) || ferror(pcap_dump_file(capture->dumper)))
		err(1, "cannot write the capture");
	pcap_dump_close(capture->dumper);
	pcap_close(capture->pcap);
	free(capture);
}
