/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TUTTI_SIG_ELEMENT_H
#define TUTTI_SIG_ELEMENT_H

#include <linux/bits.h>
#include <linux/types.h>

#define TUTTI_ELEMENT_LEN	9

/* What goes beyond 802.11, and so is used only where both ends have announced it. */
enum tutti_extension {
	TUTTI_EXT_SYMBOL_SPREADING = BIT(0),
	TUTTI_EXT_CSD_EXTRA = BIT(1),
	TUTTI_EXT_CSD_TRIGGER = BIT(2),
	TUTTI_EXT_CSD_OFDMA = BIT(3),
	TUTTI_EXT_CSD_RANDOM = BIT(4),
	TUTTI_EXT_TB_BEAM_CHANGE = BIT(5),
	TUTTI_EXT_STREAM_CODE = BIT(6),
	TUTTI_EXT_SERVICE_FORMAT = BIT(7),
	TUTTI_EXT_UNEQUAL = BIT(8),
	TUTTI_EXT_STREAM_RATES = BIT(9),
	TUTTI_EXT_EIGHT_ANTENNAS = BIT(10),
	TUTTI_EXT_CIRCUITS = BIT(11),
};

void tutti_element_write(u8 *element, u16 extensions);
u16 tutti_element_find(const u8 *elements, size_t len);

#endif
