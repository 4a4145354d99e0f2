# Installing, and the Debian package. The files that ship stand in server/package.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
LDCONFIG ?= /sbin/ldconfig

VERSION := $(shell sed -n 's/.*define DTMM_VERSION "\(.*\)"/\1/p' api/job.h)
SONAME := libdtmm.so.$(firstword $(subst ., ,$(VERSION)))
SHARED := libdtmm.so.$(VERSION)
FILL_IN = sed -e 's|@VERSION@|$(VERSION)|' -e 's|@PREFIX@|$(PREFIX)|' -e 's|@LIBDIR@|$(LIBDIR)|'

# Objects are compiled with hidden visibility, so only the functions of api/dtmm.h are exported.
$(OUT)/$(SHARED): $(LIBRARY_OBJECTS)
	$(LINK) -shared -Wl,-soname,$(SONAME),--no-undefined $^ $(LIBRARY_LIBS) -o $@

# The options are those of --help, so the two cannot drift apart.
$(OUT)/dtmm.1: server/package/dtmm.1.in server/package/options.awk $(OUT)/dtmm
	$(OUT)/dtmm --help | awk -f server/package/options.awk > $@.options
	$(FILL_IN) -e '/^@OPTIONS@$$/{r $@.options' -e 'd}' $< > $@

INSTALLED := $(addprefix $(PREFIX)/,bin/dtmm include/dtmm.h share/man/man1/dtmm.1 share/doc/dtmm/copyright) \
	$(addprefix $(LIBDIR)/,$(SHARED) $(SONAME) libdtmm.so pkgconfig/dtmm.pc)
REFRESH_LINKER_CACHE = if [ -z '$(DESTDIR)' ] && [ "$$(id -u)" = 0 ]; then $(LDCONFIG); fi

# The binary holds copies of these packages' files, so their notices go wherever it goes.
EMBEDDED := libjs-chart.js libjs-katex
$(OUT)/copyright: server/package/copyright $(wildcard $(EMBEDDED:%=/usr/share/doc/%/copyright))
	@mkdir -p $(@D)
	awk 'FNR == 1 && NR > 1 { split(FILENAME, path, "/"); print "\n==== " path[5] " ====\n" } 1' $^ > $@

.PHONY: install uninstall deb deb-package

install: $(addprefix $(OUT)/,dtmm copyright dtmm.1 $(SHARED)) ## install the program, its manual and libdtmm (PREFIX, DESTDIR)
	install -D -m 755 $(OUT)/dtmm '$(DESTDIR)$(PREFIX)/bin/dtmm'
	install -D -m 644 $(OUT)/copyright '$(DESTDIR)$(PREFIX)/share/doc/dtmm/copyright'
	install -D -m 644 $(OUT)/dtmm.1 '$(DESTDIR)$(PREFIX)/share/man/man1/dtmm.1'
	install -D -m 644 api/dtmm.h '$(DESTDIR)$(PREFIX)/include/dtmm.h'
	install -D -m 644 $(OUT)/$(SHARED) '$(DESTDIR)$(LIBDIR)/$(SHARED)'
	ln -sf $(SHARED) '$(DESTDIR)$(LIBDIR)/$(SONAME)'
	ln -sf $(SONAME) '$(DESTDIR)$(LIBDIR)/libdtmm.so'
	$(FILL_IN) server/package/dtmm.pc.in | install -D -m 644 /dev/stdin '$(DESTDIR)$(LIBDIR)/pkgconfig/dtmm.pc'
	@$(REFRESH_LINKER_CACHE)

uninstall: ## remove what `make install` put there
	rm -f $(foreach file,$(INSTALLED),'$(DESTDIR)$(file)')
	@rmdir '$(DESTDIR)$(PREFIX)/share/doc/dtmm' 2>/dev/null || true
	@$(REFRESH_LINKER_CACHE)

deb: ## build the Debian package, build/dtmm_VERSION_ARCHITECTURE.deb
	$(call with_packages,build deb,deb-package)

deb-package:
	rm -rf $(OUT)/deb
	$(MAKE) install PREFIX=/usr LIBDIR=/usr/lib/$$(dpkg-architecture -qDEB_HOST_MULTIARCH) \
		DESTDIR='$(abspath $(OUT))/deb/debian/dtmm'
	server/package/deb.sh $(OUT)/deb $(VERSION) $(EMBEDDED)
