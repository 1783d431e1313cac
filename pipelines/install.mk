# Installation and the source tarball.

MANUALS := $(TOOLS:%=$(BUILD)/man/%.1)
COMPLETIONS := $(TOOLS:%=$(BUILD)/completions/%)
ROOT = $(call quote,$(DESTDIR)$(PREFIX))
SHARED := $(sort $(wildcard pipelines/*.mk pipelines/*.txt pipelines/*.tsv pipelines/*.html pipelines/*/* plots/*))
DOCUMENTS := README.md $(sort $(wildcard docs/*.* docs/*/*))

.PHONY: install uninstall dist

$(BUILD)/man/%.1: $(BIN)/%
	@mkdir -p $(@D)
	$< --help=man > $@

$(BUILD)/completions/%: $(BIN)/%
	@mkdir -p $(@D)
	$< --help=bash > $@

install: $(PROGRAMS) $(MANUALS) $(COMPLETIONS)
	install -d $(ROOT)/bin $(ROOT)/share/man/man1 $(ROOT)/share/bash-completion/completions
	install -m 644 $(COMPLETIONS) $(ROOT)/share/bash-completion/completions
	install -m 755 $(PROGRAMS) pipelines/phi4-figures $(ROOT)/bin
	install -m 644 $(MANUALS) $(ROOT)/share/man/man1
	@copy() { install -D -m "$$([ -x "$$1" ] && echo 755 || echo 644)" "$$1" "$$2/$$1"; }; \
	for file in $(SHARED); do copy $$file $(ROOT)/share/phi4-tools || exit; done; \
	for file in $(DOCUMENTS); do copy $$file $(ROOT)/share/doc/phi4-tools || exit; done

uninstall:
	rm -f $(addprefix $(ROOT)/bin/,$(TOOLS) phi4-figures) $(TOOLS:%=$(ROOT)/share/man/man1/%.1)
	rm -f $(TOOLS:%=$(ROOT)/share/bash-completion/completions/%)
	rm -rf $(ROOT)/share/phi4-tools $(ROOT)/share/doc/phi4-tools

dist:
	@mkdir -p $(BUILD)
	tar -czf $(BUILD)/phi4-tools-$(VERSION).tar.gz --sort=name --owner=0 --group=0 --numeric-owner \
		--transform 's,^,phi4-tools-$(VERSION)/,' Makefile README.md .clang-format .clang-tidy docs lib pipelines plots tests tools
