/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_AIR_LOG_H
#define CARD_AIR_LOG_H

struct burst;
struct ppdu_user;

FILE *log_open(const char *path);
const char *log_kind(const struct ppdu_user *user);
void log_burst(FILE *log, const struct burst *burst);
void log_close(FILE *log);

#endif
