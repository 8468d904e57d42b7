/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TESTS_HE_PPDU_H
#define TESTS_HE_PPDU_H

#include "drivers/tutti/sig/ppdu.h"
#include "phy/he_sig.h"
#include "unit.h"

#define HE_TEST_COLOR	21

struct mode he_test_mode(const struct tutti_txvector *txv, unsigned int u);
struct tutti_txvector he_test_vector(unsigned int kind, unsigned int width);
void he_test_add_user(struct tutti_txvector *txv, unsigned int ru, u8 nss, u8 mcs);
void he_test_ppdu(struct ppdu *ppdu, const struct tutti_txvector *txv, unsigned int antennas);
struct tb_order he_test_order(const struct tutti_txvector *txv, unsigned int u);

#endif
