# SPDX-License-Identifier: GPL-2.0-or-later
#
# What needs neither mac80211 nor a card.

tutti-pure := \
	sig/csd.o sig/encode.o sig/rate.o sig/report.o sig/timing.o \
	mu/csi.o mu/db.o mu/gid.o mu/group.o mu/policy.o mu/predict.o mu/rc.o mu/request.o \
	mu/settings.o mu/sounding.o
