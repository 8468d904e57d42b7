# SPDX-License-Identifier: GPL-2.0-or-later
#
# What needs neither mac80211 nor a card.

tutti-pure := \
	sig/action.o sig/check.o sig/csd.o sig/element.o sig/encode.o sig/he_check.o \
	sig/he_sig_a.o sig/he_sig_b.o sig/he_spatial.o sig/he_timing.o sig/he_tones.o \
	sig/layout.o sig/packet.o sig/rate.o sig/report.o sig/ru.o sig/service.o sig/slot.o \
	sig/stream_code.o sig/stream_index.o sig/stream_word.o sig/timing.o sig/trigger.o \
	mu/account.o mu/advice.o mu/baseline.o mu/calls.o mu/csi.o mu/db.o mu/demand.o \
	mu/equivocation.o mu/features.o mu/gid.o mu/group.o mu/level.o mu/line.o mu/ofdma.o \
	mu/pace.o mu/policy.o mu/power.o mu/predict.o mu/predictive.o mu/rc.o mu/request.o \
	mu/settings.o mu/shifts.o mu/sounding.o mu/spread.o mu/unequal.o mu/uplink.o mu/wide.o
