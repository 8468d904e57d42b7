/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The part of rate.h and ppdu.h that deals with streams that differ.
 */
#ifndef TUTTI_SIG_LAYOUT_H
#define TUTTI_SIG_LAYOUT_H

#include "rate.h"

const char *tutti_layout_fault(const struct tutti_rate *rate);
bool tutti_layout_read(u64 sig_x, struct tutti_rate *rate);

/* These take a valid rate whose layout is not equal. */
const struct tutti_modulation *tutti_unequal_modulation(const struct tutti_rate *rate);
u32 tutti_layout_n_cbps(const struct tutti_rate *rate, u32 n_sd);
u32 tutti_layout_n_dbps(const struct tutti_rate *rate);
u64 tutti_layout_sig_x(const struct tutti_rate *rate);

#endif
