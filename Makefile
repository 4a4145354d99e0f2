# The build. `make help` lists the targets; the tests, the linters and the packaging are in .make.
# FLAVOUR=asan, tsan or fuzz builds the same files under a sanitizer, in build/asan and so on.
FLAVOUR ?= release
OUT := $(if $(filter release,$(FLAVOUR)),build,build/$(FLAVOUR))

# -g1 is enough for stack traces and profiles, and compiles faster; CFLAGS=-g adds the variables for a debugger.
# Unrolled kernels take minutes to compile once they are instrumented, hence -DUNROLLED=.
FLAGS_release := -O2 -g1
FLAGS_asan := -O1 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer -DUNROLLED=
FLAGS_tsan := -O1 -g1 -fsanitize=thread -DUNROLLED=
# Only branches guide the fuzzers. Tracing comparisons is slow, and lets addresses change the course of a run.
FLAGS_fuzz := -O1 -gline-tables-only -fsanitize=address,undefined,fuzzer-no-link -fno-omit-frame-pointer \
	-fno-sanitize-coverage=trace-cmp,stack-depth,indirect-calls -DUNROLLED=

ifeq ($(FLAVOUR),fuzz)
override CC := clang
endif

# On a fresh machine the tools are not there yet. Targets that install them go on in a second make.
PKG_CONFIG ?= pkg-config
pkg_config = $(shell { $(PKG_CONFIG) $(1); } 2>/dev/null)
COMPILER := $(shell { $(CC) -dumpmachine && $(CC) --version; } 2>/dev/null)
MAKEFLAGS += --no-print-directory --no-builtin-rules
# One job more than there are cores, since tests of the service spend much of their time waiting.
ALL_CORES = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell expr $$(nproc) + 1))

LIBRARY_PACKAGES := jansson lapacke openblas sleef
SERVER_PACKAGES := libmicrohttpd gnutls sqlite3 hiredis
LANGUAGE := -std=c11 -D_GNU_SOURCE -I. $(call pkg_config,--cflags $(LIBRARY_PACKAGES) $(SERVER_PACKAGES))
WARNINGS := -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
ARITHMETIC := -fno-math-errno -ffp-contract=fast $(if $(filter clang,$(COMPILER)),,-fcx-fortran-rules)
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(ARITHMETIC) $(FLAGS_$(FLAVOUR)) -pthread -fPIC -fvisibility=hidden \
	-MMD -MP $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) $(FLAGS_$(FLAVOUR)) -pthread -Wl,-z,relro,-z,now $(LDFLAGS)
LIBRARY_LIBS := $(call pkg_config,--libs $(LIBRARY_PACKAGES)) -lm
SERVER_LIBS := $(call pkg_config,--libs $(SERVER_PACKAGES))

# A file named *.simd.c is compiled once for each vector width: see solver/base/simd.h.
WIDTHS := portable $(if $(filter x86_64-%,$(firstword $(COMPILER))),avx2 avx512)
WIDTH_avx2 := -mavx2 -mfma
WIDTH_avx512 := -mavx512f -mavx512dq -mavx512vl -mfma -mprefer-vector-width=512
processor_has = $(shell grep -qw $(1) /proc/cpuinfo 2>/dev/null && echo $(2))
PRESENT_WIDTHS := $(filter portable $(call processor_has,avx2,avx2) $(call processor_has,avx512vl,avx512),$(WIDTHS))
CHOSEN_WIDTH := $(lastword $(PRESENT_WIDTHS))

# The fuzzers run only the width that the processor chooses. The others need merely link.
IDLE_WIDTHS := $(if $(filter fuzz,$(FLAVOUR)),$(filter-out $(CHOSEN_WIDTH),$(WIDTHS)))

sources = $(sort $(shell find $(1) -name '*.c' 2>/dev/null))
objects = $(patsubst %.c,$(OUT)/obj/%.o,$(filter-out %.simd.c,$(1))) \
	$(foreach width,$(WIDTHS),$(patsubst %.simd.c,$(OUT)/obj/%.$(width).o,$(filter %.simd.c,$(1))))

LIBRARY_OBJECTS := $(call objects,$(call sources,solver api))
SERVER_OBJECTS := $(call objects,$(call sources,server))
SUPPORT_OBJECTS := $(call objects,$(call sources,tests/support))

.DEFAULT_GOAL := all
-include server/page/page.mk

.PHONY: all run clean help libraries-present

all: $(OUT)/dtmm ## build build/dtmm

run: ## install what building needs, build, and serve on port 8080 (more flags in ARGS)
	@.make/need build
	@$(MAKE) $(ALL_CORES) all
	$(OUT)/dtmm serve $(ARGS)

# Installs the groups of packages $(1), then makes $(2) on all cores, going on past a failure.
define with_packages
@.make/need $(1)
+@$(MAKE) $(ALL_CORES) --keep-going --output-sync=target --silent $(2)
endef

include .make/check.mk .make/lint.mk .make/install.mk

clean: ## remove all that was built
	rm -rf build tests/node_modules

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-12s %s\n", $$1, $$2 }' $(MAKEFILE_LIST)

libraries-present:
	@$(PKG_CONFIG) --print-errors --short-errors --exists $(LIBRARY_PACKAGES) $(SERVER_PACKAGES) || \
		{ echo 'Building needs more packages. On Debian and Ubuntu, `.make/need build` installs them.' >&2; exit 1; }

$(OUT)/dtmm: $(SERVER_OBJECTS) $(OUT)/libdtmm.a
	$(LINK) $^ $(SERVER_LIBS) $(LIBRARY_LIBS) -o $@

$(OUT)/libdtmm.a: $(LIBRARY_OBJECTS)
	rm -f $@ && $(AR) qcs $@ $^

$(OUT)/libserver.a: $(filter-out %/main.o,$(SERVER_OBJECTS))
	rm -f $@ && $(AR) qcs $@ $^

$(OUT)/libsupport.a: $(SUPPORT_OBJECTS)
	rm -f $@ && $(AR) qcs $@ $^

# A Criterion program of any folder or file: build/test-solver-tasks-eigen from all beneath tests/solver/tasks/eigen.
# A file with a header is a helper, which all the tests of its suite may use.
helpers = $(foreach file,$(call sources,tests/$(1)),$(if $(wildcard $(file:.c=.h)),$(file)))
tests_at = $(or $(call sources,$(1) $(1).c),$(error There are no C tests at $(1)))
test_sources = $(sort $(call tests_at,tests/$(subst -,/,$(1))) $(call helpers,$(firstword $(subst -, ,$(1)))))
.SECONDEXPANSION:
$(OUT)/test-%: $$(call objects,$$(call test_sources,$$*)) $(OUT)/libsupport.a $(OUT)/libserver.a $(OUT)/libdtmm.a
	$(LINK) $^ -lcriterion $(SERVER_LIBS) $(LIBRARY_LIBS) -o $@

# One benchmark program a file: build/bench-peers from tests/bench/peers.c.
$(OUT)/bench-%: $(OUT)/obj/tests/bench/%.o $(OUT)/libsupport.a $(OUT)/libdtmm.a
	$(LINK) $^ -lgsl $(SERVER_LIBS) $(LIBRARY_LIBS) -o $@

# The least that an HTTP server with a worker can do, which the service's throughput is measured against.
$(OUT)/floor: $(OUT)/obj/tests/bench/floor/floor.o
	$(LINK) $^ $(SERVER_LIBS) -o $@

# ThreadSanitizer cannot run Criterion, so each file of tests/race has its own main.
$(OUT)/race-%: $(OUT)/obj/tests/race/%.o $(OUT)/libsupport.a $(OUT)/libserver.a $(OUT)/libdtmm.a
	$(LINK) $^ $(SERVER_LIBS) $(LIBRARY_LIBS) -o $@

$(OUT)/fuzz-%: $(OUT)/obj/tests/fuzz/%.o $(OUT)/libdtmm.a
	$(LINK) -fsanitize=fuzzer -Wl,--wrap=clock_gettime $^ $(LIBRARY_LIBS) -o $@

$(OUT)/obj/%.o: %.c | libraries-present
	@mkdir -p $(@D)
	$(COMPILE) -c $< -o $@

define width_rule
$(OUT)/obj/%.$(1).o: %.simd.c | libraries-present
	@mkdir -p $$(@D)
	$$(COMPILE) $(if $(filter $(1),$(IDLE_WIDTHS)),-O0 -fno-sanitize=all) $(WIDTH_$(1)) -DSIMD_WIDTH=$(1) -c $$< -o $$@
endef
$(foreach width,$(WIDTHS),$(eval $(call width_rule,$(width))))

.SECONDARY:
.DELETE_ON_ERROR:
-include $(shell find $(OUT)/obj -name '*.d' 2>/dev/null)
