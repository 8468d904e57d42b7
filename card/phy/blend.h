/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_PHY_BLEND_H
#define CARD_PHY_BLEND_H

#include "feedback.h"

void blend_reports(struct feedback *report, const struct feedback *old, double memory);

#endif
