// SPDX-License-Identifier: GPL-2.0-or-later
#include <linux/module.h>

MODULE_DESCRIPTION("KUnit tests of tutti's encoding and decisions");
MODULE_LICENSE("GPL");
