/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Layouts of the signal fields. The second symbol of a field starts at bit 24.
 */
#ifndef TUTTI_SIG_FIELDS_H
#define TUTTI_SIG_FIELDS_H

#include <linux/bits.h>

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
#define VHT_SIG_A_GROUP_ID		GENMASK_ULL(9, 4)
#define VHT_SIG_A_SU_NSTS		GENMASK_ULL(12, 10)
#define VHT_SIG_A_PARTIAL_AID		GENMASK_ULL(21, 13)
#define VHT_SIG_A_MU_NSTS		GENMASK_ULL(21, 10)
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

/* In HT-SIG and VHT-SIG-A alike, over all the bits before it. */
#define SIG_A_CRC			GENMASK_ULL(41, 34)
#define SIG_A_CRC_COVERS		34

#define SERVICE_CRC			GENMASK(15, 8)

#endif
