# Included by the Makefile. docs/install.md describes these targets.

PREFIX ?= $(HOME)/.local

.PHONY: install uninstall npm dist

# Through the environment, so that no character of a path means anything to the shell.
install uninstall: export TSFERRY_PREFIX = $(PREFIX)
install uninstall: export TSFERRY_DESTDIR = $(DESTDIR)

install:
	@packaging/build.sh install

uninstall:
	@sh packaging/install.sh --uninstall

npm dist:
	@packaging/build.sh $@
