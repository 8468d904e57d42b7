/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * HE resource units. They are numbered as in a Trigger frame's RU Allocation, except
 * that bit 0 means the upper 80 MHz, wherever the primary channel is.
 */
#ifndef TUTTI_SIG_RU_H
#define TUTTI_SIG_RU_H

#include "rate.h"

/* Places of 26-tone units. In 80 MHz the middle one belongs to no 20 MHz. */
#define TUTTI_SLOTS_20MHZ	9
#define TUTTI_SLOTS_80MHZ	37

bool tutti_ru_valid(enum tutti_width width, u8 ru);
u8 tutti_ru_whole(enum tutti_width width);
unsigned int tutti_ru_count(enum tutti_width width, enum tutti_ru_size size);
/* They rise in frequency; n is below tutti_ru_count(). */
u8 tutti_ru_nth(enum tutti_width width, enum tutti_ru_size size, unsigned int n);

/* These take valid units. */
enum tutti_ru_size tutti_ru_size(u8 ru);
u8 tutti_ru_flip(u8 ru);
unsigned int tutti_ru_first_slot(u8 ru);
unsigned int tutti_ru_last_slot(u8 ru);
bool tutti_ru_overlap(u8 a, u8 b);

#endif
