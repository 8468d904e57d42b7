/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_AIR_LOG_H
#define CARD_AIR_LOG_H

struct burst;
struct ppdu;

FILE *log_open(const char *path);
const char *log_ppdu_kind(const struct ppdu *ppdu);
void log_burst(FILE *log, const struct burst *burst);
void log_close(FILE *log);

#endif
