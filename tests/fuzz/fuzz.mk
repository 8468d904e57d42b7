# SPDX-License-Identifier: GPL-2.0-or-later
#
# make fuzz [FUZZ_SECONDS=600] [FUZZERS="reports rings"] [FUZZ_FLAGS="libFuzzer's options"]

FUZZERS ?= captures circuits elements psdus reports requests scenarios rings signals
FUZZ_SECONDS ?= 600
FUZZ_CC ?= clang
FUZZ := $(BUILD)/fuzz

FUZZ_PPDU := $(addprefix card/,util.c phy/sig.c phy/mode.c phy/ppdu.c phy/tones.c phy/ru.c \
	phy/he.c phy/he_sig_a.c phy/he_sig_b.c phy/allocation.c phy/loading.c phy/service.c \
	phy/slot.c phy/slot_sig.c)
FUZZ_BUS := $(addprefix drivers/tutti/bus/,cmd.c poll.c rx.c)
# bus/ includes these, and shim.h supplies what is in them.
FUZZ_STAND_INS := $(addprefix $(FUZZ)/include/, net/page_pool/helpers.h $(addprefix linux/, \
	completion.h dma-mapping.h mutex.h netdevice.h pci.h sizes.h workqueue.h))

fuzz_objects = $(call objects,fuzz/obj,$(1))
fuzz_programs = $(addprefix $(FUZZ)/bin/,$(FUZZERS))

.PHONY: fuzz fuzzers

fuzz:
	@scripts/install-deps.sh fuzz
	@$(MAKE) --no-print-directory $(JOBS) fuzzers
	@tests/fuzz/run.sh $(FUZZ) "$(FUZZERS)" -max_total_time=$(FUZZ_SECONDS) $(FUZZ_FLAGS)

fuzzers: $(fuzz_programs)
	@:

$(FUZZ)/bin/captures: $(call fuzz_objects,$(filter-out %/bf.c,$(wildcard tools/bf/*.c)) \
	$(PURE) card/phy/tones.c)
$(FUZZ)/bin/circuits: $(call fuzz_objects,$(PURE))
$(FUZZ)/bin/elements: $(call fuzz_objects,$(addprefix drivers/tutti/sig/,action.c element.c))
$(FUZZ)/bin/psdus: $(call fuzz_objects,$(FUZZ_PPDU) card/baseband/psdu.c)
$(FUZZ)/bin/reports: $(call fuzz_objects,$(PURE) card/util.c card/phy/feedback.c card/phy/tones.c)
$(FUZZ)/bin/requests: $(call fuzz_objects,$(PURE))
$(FUZZ)/bin/scenarios: $(call fuzz_objects,$(PURE) $(wildcard tools/scenario/*.c))
$(FUZZ)/bin/rings: $(call fuzz_objects,$(FUZZ_BUS) tests/fuzz/shim.c)
$(FUZZ)/bin/signals: $(call fuzz_objects,$(FUZZ_PPDU))

$(FUZZ)/%: override CC = $(FUZZ_CC)
$(call fuzz_objects,$(FUZZ_BUS) tests/fuzz/rings.c): \
	INCLUDES = -I$(FUZZ)/include -include tests/fuzz/shim.h

$(fuzz_programs): $(FUZZ)/bin/%: $(FUZZ)/obj/tests/fuzz/%.o
	@mkdir -p $(@D)
	$(call link,$(SANITIZE) -fsanitize=fuzzer $(call libs,inih jansson zlib))

# clang 14 lacks one of gcc's options, and also warns of fields left to be zero.
$(FUZZ)/obj/%.o: ALL_CFLAGS := $(filter-out -fcx-limited-range,$(ALL_CFLAGS))
$(FUZZ)/obj/%.o: %.c Makefile tests/fuzz/fuzz.mk | $(STAND_INS) $(FUZZ_STAND_INS)
	$(call compile,$(SANITIZE) -fsanitize=fuzzer-no-link -Wno-missing-field-initializers)

$(FUZZ_STAND_INS):
	@mkdir -p $(@D)
	@touch $@
