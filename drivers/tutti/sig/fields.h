/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Layouts of the signal fields. The second symbol of a field starts at bit 24, or in
 * HE-SIG-A at bit 26.
 */
#ifndef TUTTI_SIG_FIELDS_H
#define TUTTI_SIG_FIELDS_H

#include <linux/bits.h>
#include <linux/types.h>

#define L_SIG_RATE			GENMASK(3, 0)
#define L_SIG_LENGTH			GENMASK(16, 5)
#define L_SIG_PARITY			BIT(17)

#define DSSS_SIGNAL			GENMASK_ULL(7, 0)
#define DSSS_LENGTH_EXTENSION		BIT_ULL(15)
#define DSSS_LENGTH			GENMASK_ULL(31, 16)
#define DSSS_CRC			GENMASK_ULL(47, 32)

#define HT_SIG_MCS			GENMASK_ULL(6, 0)
#define HT_SIG_CBW40			BIT_ULL(7)
#define HT_SIG_LENGTH			GENMASK_ULL(23, 8)
#define HT_SIG_SMOOTHING		BIT_ULL(24)
#define HT_SIG_NOT_SOUNDING		BIT_ULL(25)
#define HT_SIG_RESERVED			BIT_ULL(26)
#define HT_SIG_AGGREGATION		BIT_ULL(27)
#define HT_SIG_LDPC			BIT_ULL(30)
#define HT_SIG_SGI			BIT_ULL(31)

#define VHT_SIG_A_BW			GENMASK_ULL(1, 0)
#define VHT_SIG_A_STBC			BIT_ULL(3)
#define VHT_SIG_A_GROUP_ID		GENMASK_ULL(9, 4)
#define VHT_SIG_A_SU_NSTS		GENMASK_ULL(12, 10)
#define VHT_SIG_A_PARTIAL_AID		GENMASK_ULL(21, 13)
#define VHT_SIG_A_MU_NSTS		GENMASK_ULL(21, 10)
#define VHT_SIG_A_NO_TXOP_PS		BIT_ULL(22)
#define VHT_SIG_A_SGI			BIT_ULL(24)
#define VHT_SIG_A_SGI_DISAMBIGUATION	BIT_ULL(25)
#define VHT_SIG_A_LDPC			BIT_ULL(26)
#define VHT_SIG_A_LDPC_EXTRA		BIT_ULL(27)
#define VHT_SIG_A_SU_MCS		GENMASK_ULL(31, 28)
#define VHT_SIG_A_MU_LDPC_1_TO_3	GENMASK_ULL(30, 28)
#define VHT_SIG_A_BEAMFORMED		BIT_ULL(32)
#define VHT_SIG_A_RESERVED		(BIT_ULL(2) | BIT_ULL(23) | BIT_ULL(33))
#define VHT_SIG_A_MU_RESERVED		(BIT_ULL(31) | BIT_ULL(32))

/* An extension: this reserved bit is clear, and these stand for the partial AID. */
#define VHT_SIG_A_UNSPREAD		BIT_ULL(33)
#define VHT_SIG_A_TRAINED		GENMASK_ULL(15, 13)
#define VHT_SIG_A_GENERATOR		GENMASK_ULL(18, 16)
#define VHT_SIG_A_ORDER			GENMASK_ULL(20, 19)

/* The other extensions: this reserved bit is clear in a wide or an extended single-user PPDU. */
#define VHT_SIG_A_STANDARD		BIT_ULL(2)
/* Single-user, within a partial AID that is otherwise ones. */
#define VHT_SIG_A_SU_SERVICE		GENMASK_ULL(15, 13)
#define VHT_SIG_A_SU_LAYOUT		GENMASK_ULL(17, 16)
#define VHT_MCS_OF_LAYOUT		15
/* Wide: the allocation's word starts in VHT_SIG_A_MU_NSTS, and ends here. */
#define VHT_SIG_A_WORD_HIGH		GENMASK_ULL(31, 28)
#define VHT_WORD_LOW_BITS		12
/* MU, wide or not: the complement of the SERVICE format. */
#define VHT_SIG_A_MU_SERVICE_LOW	BIT_ULL(23)
#define VHT_SIG_A_MU_SERVICE_HIGH	GENMASK_ULL(33, 32)

/* SIG-X, whose CRC is as SIG-A's. Unequal: the code rate, then a field for each subband. */
#define SIG_X_CODE_BITS			2
#define SIG_X_SUBBAND_BITS		7

/* In HT-SIG and VHT-SIG-A alike, over all the bits before it. */
#define SIG_A_CRC			GENMASK_ULL(41, 34)
#define SIG_A_CRC_COVERS		34

/* VHT-SIG-B without its tail, by width. */
struct tutti_sig_b_layout {
	u8 bits;
	u8 su_length_bits;
	u8 mu_length_bits;
	u32 ndp;
};

extern const struct tutti_sig_b_layout tutti_sig_b_layouts[];

#define SERVICE_CRC			GENMASK(15, 8)

/* What SERVICE's length field counts. */
enum tutti_service_count {
	TUTTI_COUNTS_NOTHING,
	TUTTI_COUNTS_LAST,
	TUTTI_COUNTS_TOTAL,
	TUTTI_COUNTS_SHORTFALL,
};

/* SERVICE: its fields in their order, and what any length field of SIG-B adds to them. */
struct tutti_service_layout {
	u8 bits;
	u8 scrambler_bits;
	u8 length_bits;
	u8 crc_bits;
	u8 counts;
	u8 sig_b_length_bits;
};

extern const struct tutti_service_layout tutti_service_layouts[];

/* The 24-bit SIG-B ends with a CRC-4 over all before it, and the tail. */
#define SHORT_SIG_B_BITS		24
#define SHORT_SIG_B_CRC			GENMASK(17, 14)
#define SHORT_SIG_B_CRC_COVERS		14
#define SHORT_SIG_B_LDPC		BIT(13)

#define HE_SU_FORMAT			BIT_ULL(0)
#define HE_SU_BEAM_CHANGE		BIT_ULL(1)
#define HE_SU_UPLINK			BIT_ULL(2)
#define HE_SU_MCS			GENMASK_ULL(6, 3)
#define HE_SU_DCM			BIT_ULL(7)
#define HE_SU_COLOR			GENMASK_ULL(13, 8)
#define HE_SU_RESERVED_1		BIT_ULL(14)
#define HE_SU_REUSE			GENMASK_ULL(18, 15)
#define HE_SU_BW			GENMASK_ULL(20, 19)
#define HE_SU_GI_LTF			GENMASK_ULL(22, 21)
#define HE_SU_NSTS			GENMASK_ULL(25, 23)
#define HE_SU_LDPC			BIT_ULL(33)
#define HE_SU_LDPC_EXTRA		BIT_ULL(34)
#define HE_SU_STBC			BIT_ULL(35)
#define HE_SU_BEAMFORMED		BIT_ULL(36)
#define HE_SU_PRE_FEC			GENMASK_ULL(38, 37)
#define HE_SU_PE_DISAMBIGUITY		BIT_ULL(39)
#define HE_SU_RESERVED_2		BIT_ULL(40)
#define HE_SU_DOPPLER			BIT_ULL(41)

#define HE_MU_UPLINK			BIT_ULL(0)
#define HE_MU_SIG_B_MCS			GENMASK_ULL(3, 1)
#define HE_MU_SIG_B_DCM			BIT_ULL(4)
#define HE_MU_COLOR			GENMASK_ULL(10, 5)
#define HE_MU_REUSE			GENMASK_ULL(14, 11)
#define HE_MU_BW			GENMASK_ULL(17, 15)
#define HE_MU_SIG_B_COUNT		GENMASK_ULL(21, 18)
#define HE_MU_COMPRESSION		BIT_ULL(22)
#define HE_MU_GI_LTF			GENMASK_ULL(24, 23)
#define HE_MU_DOPPLER			BIT_ULL(25)
#define HE_MU_RESERVED			BIT_ULL(33)
#define HE_MU_N_LTF			GENMASK_ULL(36, 34)
#define HE_MU_LDPC_EXTRA		BIT_ULL(37)
#define HE_MU_STBC			BIT_ULL(38)
#define HE_MU_PRE_FEC			GENMASK_ULL(40, 39)
#define HE_MU_PE_DISAMBIGUITY		BIT_ULL(41)

/* Bit 0, the format, is clear. */
#define HE_TB_COLOR			GENMASK_ULL(6, 1)
#define HE_TB_REUSE			GENMASK_ULL(22, 7)
#define HE_TB_RESERVED_1		BIT_ULL(23)
#define HE_TB_BW			GENMASK_ULL(25, 24)
#define HE_TB_RESERVED_2		GENMASK_ULL(41, 33)

/* Extensions, within the complement of HE_TB_RESERVED_2. */
#define TB_EXT_CSD_TABLE		GENMASK(6, 5)
#define TB_EXT_CSD_OFDMA		BIT(7)
#define TB_EXT_ONE_MAPPING		BIT(8)

/* In all three. */
#define HE_SIG_A_TXOP			GENMASK_ULL(32, 26)
#define HE_SIG_A_CRC			GENMASK_ULL(45, 42)
#define HE_SIG_A_CRC_COVERS		42

/* After the Common field of HE-SIG-B, and after every two User fields. */
#define HE_CRC_BITS			4
#define HE_TAIL_BITS			6

/* RU Allocation. The low bits count users, or say how what is SMALL is cut. */
#define HE_RU_SMALL_26_SMALL		0x00
#define HE_RU_52_52_106			0x10
#define HE_RU_106_52_52			0x18
#define HE_RU_SMALL_26_106		0x20
#define HE_RU_106_26_SMALL		0x40
#define HE_RU_106_106			0x60
#define HE_RU_52_52_52_52		0x70
#define HE_RU_242_EMPTY			0x71
#define HE_RU_484_ELSEWHERE		0x72
#define HE_RU_996_ELSEWHERE		0x73
#define HE_RU_106_26_106		0x80
#define HE_RU_242			0xc0
#define HE_RU_484			0xc8
#define HE_RU_996			0xd0

#define HE_USER_BITS			21
#define HE_USER_STA_ID			GENMASK(10, 0)
#define HE_USER_NSTS			GENMASK(13, 11)
#define HE_USER_BEAMFORMED		BIT(14)
/* In place of those two, where users share the resource unit. */
#define HE_USER_SPATIAL			GENMASK(14, 11)
#define HE_USER_MCS			GENMASK(18, 15)
#define HE_USER_DCM			BIT(19)
#define HE_USER_LDPC			BIT(20)
#define HE_STA_ID_UNUSED		2046

#endif
