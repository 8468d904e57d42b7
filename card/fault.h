/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_FAULT_H
#define CARD_FAULT_H

struct air;

void fault_watch(struct air *air, const char *path);

#endif
