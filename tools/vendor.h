/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef TOOLS_VENDOR_H
#define TOOLS_VENDOR_H

char *vendor_ask(const char *interface, const char *line);

#endif
