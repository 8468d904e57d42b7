# SPDX-License-Identifier: GPL-2.0-or-later
#
# Everything but the module, which Kbuild describes.

CFLAGS ?= -O2 -g
BUILD := build

# sig/ and mu/ include these, and compat/kernel.h supplies what is in them.
STAND_INS := $(addprefix $(BUILD)/include/linux/, \
	array_size.h bitfield.h bitops.h bits.h fixp-arith.h hex.h int_log.h kstrtox.h math.h \
	math64.h minmax.h sprintf.h time64.h unaligned.h)

ALL_CFLAGS = -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Werror -fcx-limited-range -fno-math-errno \
	-I$(BUILD)/include -I. -include compat/kernel.h -MMD -MP $(CPPFLAGS) $(CFLAGS)

objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard $(1)))
libs = $(shell pkg-config --libs $(1))

CARD := $(filter-out %/main.o,$(call objects,card/*.c card/*/*.c))
CARD_LIBS = $(call libs,libcrypto libpcap zlib lapacke) -lm

PURE := $(call objects,drivers/tutti/sig/*.c drivers/tutti/mu/*.c)
TOOL := $(filter-out %/main.o,$(call objects,tools/*.c tools/*/*.c))
TOOL_LIBS = $(call libs,inih jansson libnl-genl-3.0) -lm

all: $(BUILD)/tutti $(BUILD)/tutti-card

$(BUILD)/tutti: $(BUILD)/obj/tools/main.o $(TOOL) $(PURE)
	@echo "  LD      $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(TOOL_LIBS)

$(BUILD)/tutti-card: $(BUILD)/obj/card/main.o $(CARD)
	@echo "  LD      $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(CARD_LIBS)

$(BUILD)/obj/card/%.o: INCLUDES = -Icard
$(BUILD)/obj/tools/%.o: INCLUDES = -Itools $(shell pkg-config --cflags libnl-genl-3.0)

$(BUILD)/obj/%.o: %.c Makefile | $(STAND_INS)
	@echo "  CC      $<"
	@mkdir -p $(@D)
	@$(CC) $(ALL_CFLAGS) $(INCLUDES) -c -o $@ $<

$(STAND_INS):
	@mkdir -p $(@D)
	@touch $@

-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
