/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef CARD_AIR_CAPTURE_H
#define CARD_AIR_CAPTURE_H

struct burst;

struct capture *capture_open(const char *path, bool whole_frames, u64 epoch_ns);
void capture_burst(struct capture *capture, const struct burst *burst);
void capture_close(struct capture *capture);

#endif
