/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_BASEBAND_PSDU_H
#define CARD_BASEBAND_PSDU_H

#include "phy/ppdu.h"

void psdu_write(const struct ppdu_user *user, u8 *psdu, u32 length);
unsigned int psdu_read(struct ppdu_user *user, const u8 *psdu, u32 length);

#endif
