# SPDX-License-Identifier: GPL-2.0-or-later
#
# Installation and Debian packages. The version is in debian/changelog.

PREFIX ?= /usr/local

files_under = $(sort $(shell find $(1) -name __pycache__ -prune -o ! -name '.*' -type f -print))

MAN_PAGES = $(patsubst Documentation/%.rst,$(BUILD)/%.1,$(wildcard Documentation/man/*.rst))
DRIVER_FILES = Kbuild $(filter-out %.mod.c,$(filter %/Kbuild %.mk %.c %.h, \
	$(call files_under,drivers firmware-if)))
CHECKOUT_ONLY := $(addprefix scripts/,check.sh demo.py fit_per.py kunit.sh lint.sh)
DATA_FILES = $(DRIVER_FILES) $(filter-out $(CHECKOUT_ONLY),$(call files_under,scripts scenarios))
DOC_FILES = README.md $(filter-out Documentation/man/%,$(call files_under,Documentation LICENSES))

# Only some shells expand the tilde of PREFIX=~/dir.
FULL_PREFIX = $(if $(filter ~/%,$(firstword $(PREFIX))),$(subst ~/,$(HOME)/,$(PREFIX)),$(PREFIX))

# Recipes get this through the environment, so that it may hold spaces and quotes.
install-files install-driver uninstall: export DEST = $(DESTDIR)$(FULL_PREFIX)

# $(call copy,FILES,DIRECTORY) keeps each file's path, and whether it is executable.
define copy
	@echo "  INSTALL $$DEST/$(2)"
	@for file in $(1); do \
		if [ -x $$file ]; then mode=755; else mode=644; fi; \
		install -Dm$$mode $$file "$$DEST/$(2)/$$file" || exit; \
	done
endef

# $(call remove,FILES,DIRECTORY) spares what a user has added there.
define remove
	@for file in $(1); do rm -f "$$DEST/$(2)/$$file" || exit; done
	@[ ! -d "$$DEST/$(2)" ] || find "$$DEST/$(2)" -type d -empty -delete
endef

.PHONY: install install-files install-driver uninstall man deb

install:
	@scripts/install-deps.sh install
	@$(MAKE) --no-print-directory $(JOBS) install-files

# For packagers: this never calls apt.
install-files: programs man
	@echo "  INSTALL $$DEST/bin"
	@install -Dm755 -t "$$DEST/bin" $(BUILD)/tutti $(BUILD)/tutti-card $(BUILD)/tutti-phy
	@echo "  INSTALL $$DEST/share/man/man1"
	@install -Dm644 -t "$$DEST/share/man/man1" $(MAN_PAGES)
	$(call copy,$(DATA_FILES),share/tutti)
	$(call copy,$(DOC_FILES),share/doc/tutti)

VERSION = $(shell sed -n '1s/.*(\(.*\)).*/\1/p' debian/changelog)

# The source that DKMS builds.
install-driver:
	$(call copy,$(DRIVER_FILES),src/tutti-$(VERSION))

uninstall:
	@echo "  REMOVE  tutti from $$DEST"
	@rm -f "$$DEST/bin/tutti" "$$DEST/bin/tutti-card" "$$DEST/bin/tutti-phy" \
		$(patsubst $(BUILD)/man/%,"$$DEST/share/man/man1/%",$(MAN_PAGES))
	$(call remove,$(DATA_FILES),share/tutti)
	$(call remove,$(DOC_FILES),share/doc/tutti)

man: $(MAN_PAGES)
	@:

$(BUILD)/man/%.1: Documentation/man/%.rst debian/changelog
	@echo "  MAN     $@"
	@mkdir -p $(@D)
	@sed '/^:Manual section:/i :Version: $(VERSION)' $< | rst2man --strict - $@

# In a copy, since dpkg-buildpackage writes in the tree and above it, and with flags of its own.
deb:
	@scripts/install-deps.sh deb
	@set -e; unset MAKEFLAGS MFLAGS MAKELEVEL DESTDIR; \
	work=$$(mktemp -d); trap 'rm -rf "$$work"' EXIT; trap 'exit 1' HUP INT TERM; \
	mkdir "$$work/tutti"; \
	cp -R $(filter-out $(BUILD),$(wildcard *)) "$$work/tutti"; \
	(cd "$$work/tutti" && dpkg-buildpackage --build=binary --no-sign); \
	rm -f $(BUILD)/tutti-*.deb; \
	install -Dm644 -t $(BUILD) "$$work"/*.deb
	@printf '  DEB     %s\n' $(BUILD)/tutti-*.deb
