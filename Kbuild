# SPDX-License-Identifier: GPL-2.0-or-later
#
# The KUnit module links sig/ and mu/ itself, so the two are built apart.

subdir-ccflags-y := -I$(src)

ifdef TUTTI_KUNIT
obj-m += kunit/
else
obj-m += drivers/tutti/
endif
