# SPDX-License-Identifier: GPL-2.0-or-later
#
# make bench [BENCH="gain tcp"] [SEEDS=5] [JOBS=n] [ONLY="stations=4 snr=25"] [FRESH=1]

SEEDS ?= 5
# JOBS is make's own -jN, unless the user gives a number.
BENCH_JOBS = $(patsubst -j%,%,$(JOBS))
NS3_LIBS := $(addprefix -lns3-,core network internet wifi mobility applications propagation)

CHECKOUT_ONLY += $(call files_under,scripts/bench)

shell_word = '$(subst ','\'',$(1))'
BENCH_COMMAND = scripts/bench/bench.py $(foreach name,$(BENCH),$(call shell_word,$(name))) \
	--seeds=$(call shell_word,$(SEEDS)) --jobs=$(call shell_word,$(BENCH_JOBS)) \
	--only=$(call shell_word,$(ONLY)) $(if $(filter-out 0,$(FRESH)),--fresh)

.PHONY: bench

# A mistake is found before anything is installed, and make adds no line of its own to it.
bench:
	$(eval bench_mistake := $$(shell [ ! -x /usr/bin/python3 ] || \
		$$(BENCH_COMMAND) --list 2>&1 >/dev/null))
	$(if $(bench_mistake),$(error $(bench_mistake)))
	@scripts/install-deps.sh bench
	@$(MAKE) --no-print-directory -j$(BENCH_JOBS) programs
	@$(BENCH_COMMAND)

# The benchmarks that need these ask for them.
$(BUILD)/bench/paced-udp: $(call objects,obj,scripts/bench/paced-udp.c)
	@mkdir -p $(@D)
	$(call link)

$(BUILD)/bench/viterbi: $(call objects,obj,scripts/bench/viterbi.c card/util.c \
	card/baseband/bcc.c card/baseband/viterbi.c)
	@mkdir -p $(@D)
	$(call link,-lfec -lm)

$(BUILD)/bench/ns3-downlink: ../shared/reference/ns3-downlink.cc
	@echo "  CXX     $<"
	@mkdir -p $(@D)
	@$(CXX) -O2 -std=c++17 -o $@ $< $(NS3_LIBS)
