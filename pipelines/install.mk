# Installation and the source tarball.

# The tools write their own manual pages and completions. A cross-compiled one cannot run here, so
# those come from the native build that NATIVE_BIN names, or are left out.
IS_CROSS := $(filter-out $(shell $(CC_FOR_BUILD) -dumpmachine 2>/dev/null),$(shell $(CC) -dumpmachine 2>/dev/null))
NATIVE_BIN ?= $(if $(IS_CROSS),,$(BIN))
MANUALS := $(if $(NATIVE_BIN),$(patsubst %,$(BUILD)/man/%.1,$(TOOLS) phi4-figures))
COMPLETIONS := $(if $(NATIVE_BIN),$(TOOLS:%=$(BUILD)/completions/%))
ROOT = $(call quote,$(DESTDIR)$(PREFIX))
SHARED := $(sort $(wildcard pipelines/*.mk pipelines/*.txt pipelines/*.tsv pipelines/*.html pipelines/*/* plots/*))
DOCUMENTS := README.md $(sort $(wildcard docs/*.* docs/*/*))

.PHONY: install uninstall dist

$(BUILD)/man/%.1: $(NATIVE_BIN)/%
	@mkdir -p $(@D)
	$(call step,WRITE)$< --help=man > $@

$(BUILD)/man/phi4-figures.1: pipelines/phi4-figures.1.in pipelines/help.txt
	@mkdir -p $(@D)
	$(call step,WRITE)sed 's/@VERSION@/$(VERSION)/' $^ > $@

$(BUILD)/completions/%: $(NATIVE_BIN)/%
	@mkdir -p $(@D)
	$(call step,WRITE)$< --help=bash > $@

install: $(PROGRAMS) $(MANUALS) $(COMPLETIONS)
	install -d $(ROOT)/bin
	install -m 755 $(PROGRAMS) pipelines/phi4-figures $(ROOT)/bin
ifeq ($(NATIVE_BIN),)
	@echo 'The manual pages and completions are left out; NATIVE_BIN=DIR takes them from a native build.'
else
	install -d $(ROOT)/share/man/man1 $(ROOT)/share/bash-completion/completions
	install -m 644 $(COMPLETIONS) $(ROOT)/share/bash-completion/completions
	install -m 644 $(MANUALS) $(ROOT)/share/man/man1
endif
	@copy() { install -d "$$(dirname "$$2/$$1")" && install -m "$$([ -x "$$1" ] && echo 755 || echo 644)" "$$1" "$$2/$$1"; }; \
	for file in $(SHARED); do copy $$file $(ROOT)/share/phi4-tools || exit; done; \
	for file in $(DOCUMENTS); do copy $$file $(ROOT)/share/doc/phi4-tools || exit; done

uninstall:
	rm -f $(addprefix $(ROOT)/bin/,$(TOOLS) phi4-figures) $(patsubst %,$(ROOT)/share/man/man1/%.1,$(TOOLS) phi4-figures)
	rm -f $(TOOLS:%=$(ROOT)/share/bash-completion/completions/%)
	rm -rf $(ROOT)/share/phi4-tools $(ROOT)/share/doc/phi4-tools

dist:
	@mkdir -p $(BUILD)
	tar -czf $(BUILD)/phi4-tools-$(VERSION).tar.gz --sort=name --owner=0 --group=0 --numeric-owner \
		--transform 's,^,phi4-tools-$(VERSION)/,' Makefile README.md .clang-format .clang-tidy docs lib pipelines plots tests tools
