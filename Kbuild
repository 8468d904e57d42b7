# SPDX-License-Identifier: GPL-2.0-or-later

subdir-ccflags-y := -I$(src)

ifdef CONFIG_MAC80211
obj-m += drivers/tutti/
endif
ifdef CONFIG_KUNIT
obj-m += kunit/
endif
