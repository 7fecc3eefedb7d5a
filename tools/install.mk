# make install, install-strip, uninstall, deb, dist and test-install: see docs/install.md.
PREFIX ?= /usr/local
prefix = $(PREFIX)
exec_prefix = $(prefix)
bindir = $(exec_prefix)/bin
libdir = $(exec_prefix)/lib
includedir = $(prefix)/include
datarootdir = $(prefix)/share
datadir = $(datarootdir)
mandir = $(datarootdir)/man
docdir = $(datarootdir)/doc/limn
pkgconfigdir = $(libdir)/pkgconfig
cmakedir = $(libdir)/cmake/limn
bashcompdir = $(datadir)/bash-completion/completions
zshcompdir = $(datadir)/zsh/site-functions
fishcompdir = $(datadir)/fish/vendor_completions.d
STRIP ?= strip

NEEDS_deb := dpkg-dev:dpkg-shlibdeps
NEEDS_test-install := $(NEEDS_deb) git:git pkgconf:pkg-config cmake:cmake g++:g++ clang:clang++ mandoc:mandoc \
    shared-mime-info:update-mime-database zsh:zsh fish:fish

# $(call pass,NAME...) hands those variables to a command, whatever characters they hold.
pass = $(foreach name,$1,$(name)='$(subst ','\'',$($(name)))')
INSTALL_SCRIPT = $(call pass,DESTDIR prefix bindir libdir includedir datadir mandir docdir pkgconfigdir cmakedir \
    bashcompdir zshcompdir fishcompdir BUILD VERSION SOVERSION LIBS HAVE_SDL MPI_PROGRAM ASSIMP_LIBRARY EMULATOR STRIP) \
    sh packaging/install.sh
TARBALL := $(BUILD)/limn-$(VERSION).tar.gz

.PHONY: install install-strip uninstall deb dist test-install
install install-strip: all $(MPI_PROGRAM)
	@$(INSTALL_SCRIPT) $@

uninstall:
	@$(INSTALL_SCRIPT) $@

deb: all $(MPI_PROGRAM)
	@$(call pass,CC BUILD VERSION SOVERSION ASSIMP_LIBRARY) MAKE='$(MAKE)' sh packaging/deb.sh

dist:
	@sh packaging/dist.sh $(TARBALL)

test-install: deb dist
	$(call pass,CC HAVE_SDL MPI_PROGRAM ASSIMP_LIBRARY) sh tests/install/test_install.sh $(BUILD) $(VERSION) $(SOVERSION)
