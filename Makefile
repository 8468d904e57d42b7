# SPDX-License-Identifier: GPL-2.0-or-later
#
# Everything but the module, which Kbuild describes.

CFLAGS ?= -O2 -g
BUILD := build
JOBS := -j$(shell nproc)

# sig/ and mu/ include these, and compat/kernel.h supplies what is in them.
STAND_INS := $(addprefix $(BUILD)/include/linux/, \
	array_size.h bitfield.h bitops.h bits.h hex.h int_log.h kstrtox.h math.h \
	math64.h minmax.h sprintf.h time64.h unaligned.h)

ALL_CFLAGS = -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Werror -fcx-limited-range -fno-math-errno \
	-fno-trapping-math -fopenmp-simd -I$(BUILD)/include -I. -include compat/kernel.h -MMD -MP \
	$(CPPFLAGS) $(CFLAGS)
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all

objects = $(patsubst %.c,$(BUILD)/$(1)/%.o,$(2))
libs = $(shell pkg-config --libs $(1)) -lm

PURE := $(wildcard drivers/tutti/sig/*.c drivers/tutti/mu/*.c)
CARD := $(wildcard card/*.c card/*/*.c)
CARD_LIBS := libcrypto libpcap zlib lapacke fftw3f
BASEBAND := $(wildcard card/baseband/*.c card/phy/*.c) card/util.c card/vector.c \
	$(addprefix card/air/,channel.c interferer.c models.c per.c per_curves.c propagate.c \
	per_short.c unequal.c)
PHY_TOOL := $(wildcard tools/phy/*.c) $(wildcard tools/txvector*.c) tools/cli.c
TOOL := $(filter-out tools/phy/%,$(wildcard tools/*.c tools/*/*.c))
TOOL_LIBS := inih jansson libnl-genl-3.0 libpcap
UNIT := $(wildcard tests/unit/*.c tools/scenario/*.c) $(filter-out card/main.c,$(CARD))

.PHONY: all programs modules demo check curves clean

all:
	@scripts/install-deps.sh build
	@$(MAKE) --no-print-directory $(JOBS) programs

programs: $(BUILD)/tutti $(BUILD)/tutti-card $(BUILD)/tutti-phy
	@:

demo:
	@scripts/install-deps.sh run
	@$(MAKE) --no-print-directory $(JOBS) programs
	@scripts/demo.py $(BUILD)/tutti scenarios/demo.ini

check:
	@scripts/install-deps.sh check
	@$(MAKE) --no-print-directory $(JOBS) programs $(BUILD)/unit-tests
	@scripts/check.sh

# The link level's error curves, measured anew on the baseband.
curves:
	@scripts/install-deps.sh curves
	@$(MAKE) --no-print-directory $(JOBS) programs
	@scripts/fit_per.py $(BUILD)/tutti >$(BUILD)/per_curves.c
	@mv $(BUILD)/per_curves.c card/air/per_curves.c

# For KDIR; or for the running kernel if that is a 6.12 with headers; or for the guest's.
KDIR ?= $(wildcard /lib/modules/$(filter 6.12.%,$(shell uname -r))/build)

modules:
	@$(if $(KDIR),,scripts/install-deps.sh run)
	@out=$$(scripts/module.sh "$(or $(KDIR),$$(scripts/kernel/build.sh uml))") && \
		install -Dm644 "$$out/drivers/tutti/tutti.ko" $(BUILD)/tutti.ko
	@echo "  MODULE  $(BUILD)/tutti.ko"

clean:
	rm -rf $(BUILD)

define link
	@echo "  LD      $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(1)
endef

define compile
	@echo "  CC      $<"
	@mkdir -p $(@D)
	@$(CC) $(ALL_CFLAGS) $(INCLUDES) $(1) -c -o $@ $<
endef

$(BUILD)/tutti: $(call objects,obj,$(TOOL) $(PURE))
	$(call link,$(call libs,$(TOOL_LIBS)))

$(BUILD)/tutti-card: $(call objects,obj,$(CARD))
	$(call link,$(call libs,$(CARD_LIBS)))

$(BUILD)/tutti-phy: $(call objects,obj,$(PHY_TOOL) $(BASEBAND) $(PURE))
	$(call link,$(call libs,jansson zlib lapacke fftw3f))

$(BUILD)/unit-tests: $(call objects,sanitized,$(UNIT) $(PURE))
	$(call link,$(SANITIZE) $(call libs,$(CARD_LIBS) inih cmocka))

$(BUILD)/bench-decide: $(call objects,scalar,scripts/bench/decide.c $(PURE))
	$(call link,-Xlinker --wrap=malloc -Xlinker --wrap=calloc -lm)

INCLUDES = $(if $(filter card/% tests/% tools/phy/% scripts/%,$<),-Icard) \
	$(if $(filter tools/%,$<),-Itools $(shell pkg-config --cflags libnl-genl-3.0))

$(BUILD)/obj/%.o: %.c Makefile | $(STAND_INS)
	$(call compile)

$(BUILD)/sanitized/%.o: %.c Makefile | $(STAND_INS)
	$(call compile,$(SANITIZE))

# The kernel uses no vector instructions.
$(BUILD)/scalar/%.o: %.c Makefile | $(STAND_INS)
	$(call compile,-fno-tree-vectorize)

# The parts of report.html go into the tool, each as a list of its octets and a NUL.
$(BUILD)/obj/tools/page/page.o: $(patsubst tools/%,$(BUILD)/include/%.inc, \
	$(wildcard $(addprefix tools/page/*.,html css js)))

$(BUILD)/include/page/%.inc: tools/page/%
	@mkdir -p $(@D)
	@{ sed '/SPDX-License/d' $< | od -An -v -td1 | sed 's/[0-9]\+/&,/g'; echo 0; } >$@

$(STAND_INS):
	@mkdir -p $(@D)
	@touch $@

include packaging.mk
include bench.mk
include tests/fuzz/fuzz.mk
-include $(shell find $(BUILD) -name '*.d' 2>/dev/null)
