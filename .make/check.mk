# Lint, tests, fuzzing and benchmarks. Suites are found by their place under tests/: see docs/development.md.

# Debian's python3-* packages belong to this interpreter, whichever comes first on the PATH.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)

# Versions disagree on layout and findings. Debian 12, Debian 13 and Ubuntu 24.04 all have this one.
CLANG_FORMAT ?= clang-format-19
CLANG_TIDY ?= clang-tidy-19

# Installs the groups of packages $(1), then makes $(2) on all cores, going on past a failure.
define with_packages
@.make/need $(1)
+@$(MAKE) $(ALL_CORES) --keep-going --output-sync=target --silent $(2)
endef

files = $(sort $(shell find $(wildcard api server solver tests) -name node_modules -prune -o -name '$(1)' -print))
folders_with = $(sort $(foreach file,$(filter tests/%,$(call files,$(1))),$(word 2,$(subst /, ,$(file)))))
programs_in = $(basename $(notdir $(wildcard tests/$(1)/*.c)))

CRITERION_SUITES := $(filter-out bench fuzz race support,$(call folders_with,*.c))
PYTHON_SUITES := $(call folders_with,test_*.py)
NODE_MODULES := tests/node_modules/.package-lock.json
FUZZERS := $(call programs_in,fuzz)
BENCHMARKS := $(call programs_in,bench)

.PHONY: test lint format fuzz bench check-image FORCE

test: ## install what testing needs, then run the linters and every test
	$(call with_packages,build deb format lint fuzz test,check-all)
	@echo 'All checks passed.'

lint: ## run the linters and type checkers
	$(call with_packages,build format lint,lint-all)

format: ## lay out all C with clang-format
	@.make/need format
	$(CLANG_FORMAT) -i $(call files,*.[ch])

FUZZ_SECONDS ?= 600
fuzz: ## run each fuzzer for FUZZ_SECONDS (600)
	$(call with_packages,build fuzz,built-fuzz)
	$(foreach name,$(FUZZERS),$(PYTHON) -m tests.fuzz.run $(name) --seconds $(FUZZ_SECONDS) &&) true

bench: ## run the benchmarks, one at a time
	$(call with_packages,build bench,all built-benchmarks)
	@$(foreach name,$(BENCHMARKS),build/bench-$(name) &&) true
	@$(foreach name,$(basename $(notdir $(wildcard tests/bench/*.py))),$(PYTHON) -m tests.bench.$(name) &&) true

check-image: ## build the container image with buildah and solve a job in it (as root)
	@.make/need image
	tests/containers/image.sh

# Builds. One make owns each flavour, so that no file is written twice at once.

built-benchmarks: $(BENCHMARKS:%=build/bench-%) build/floor

built-asan: FORCE
	@$(MAKE) FLAVOUR=asan build/asan/dtmm $(CRITERION_SUITES:%=build/asan/test-%)

built-tsan: FORCE
	@$(MAKE) FLAVOUR=tsan $(patsubst %,build/tsan/race-%,$(call programs_in,race))

built-fuzz: FORCE
	@$(MAKE) FLAVOUR=fuzz $(FUZZERS:%=build/fuzz/fuzz-%)

$(NODE_MODULES): tests/package-lock.json
	npm ci --prefix tests --ignore-scripts --no-audit --no-fund --no-update-notifier --loglevel=error

# Tests.

check-all: $(PYTHON_SUITES:%=check-python-%) check-node check-race \
	$(CRITERION_SUITES:%=check-asan-%) $(patsubst %,check-widths-%,$(filter-out server,$(CRITERION_SUITES))) \
	$(FUZZERS:%=check-fuzz-%) built-benchmarks lint-all

# Criterion exits with 0 after a leak unless the sanitizer aborts.
check-asan-%: built-asan
	@echo '== tests/$*, under AddressSanitizer and UBSan'
	ASAN_OPTIONS=abort_on_error=1 UBSAN_OPTIONS=print_stacktrace=1 build/asan/test-$* --jobs 1

check-widths-%: build/test-% FORCE
	@for width in $(WIDTHS); do \
		if [ $$width != portable ] && ! grep -q $$width /proc/cpuinfo; then \
			echo "== tests/$*, $$width: skipped, since this processor lacks it"; \
		else \
			echo "== tests/$*, $$width"; DTMM_SIMD=$$width $< --jobs 1 || exit; \
		fi; \
	done

check-race: built-tsan
	@$(foreach name,$(call programs_in,race),echo '== tests/race/$(name).c' && build/tsan/race-$(name) &&) true

check-python-service: built-asan
	@echo '== tests/service, under AddressSanitizer and UBSan'
	DTMM_BINARY=build/asan/dtmm $(PYTHON) -m unittest discover -s tests/service

check-python-%: all FORCE
	@echo '== tests/$*'
	$(PYTHON) -m unittest discover -s tests/$*

check-node: all $(NODE_MODULES)
	@echo '== the suites of tests/package.json'
	DTMM_BINARY=$(abspath build/dtmm) npm test --prefix tests --silent

check-fuzz-%: built-fuzz
	@echo '== tests/fuzz/$*.c'
	$(PYTHON) -m tests.fuzz.run $*

# Linters.

TIDY_STAMPS := $(patsubst $(OUT)/obj/%.o,build/tidy/%.ok,$(call objects,$(call files,*.c)))

lint-all: lint-format lint-tidy lint-python lint-shell lint-node

lint-format: FORCE
	$(CLANG_FORMAT) --dry-run --Werror $(call files,*.[ch])

lint-tidy: $(TIDY_STAMPS)

# A stamp says that a file, with the headers that it includes, passed with the flags $(1).
define tidy
@mkdir -p $(@D)
@$(CC) $(LANGUAGE) $(1) -MM -MP -MT $@ -MF $(@:.ok=.d) $<
$(CLANG_TIDY) --quiet $< -- $(LANGUAGE) -fno-caret-diagnostics $(1)
@touch $@
endef

build/tidy/%.ok: %.c .clang-tidy
	$(call tidy,)

define tidy_width_rule
build/tidy/%.$(1).ok: %.simd.c .clang-tidy
	$$(call tidy,$(WIDTH_$(1)) -DSIMD_WIDTH=$(1))
endef
$(foreach width,$(WIDTHS),$(eval $(call tidy_width_rule,$(width))))
-include $(wildcard $(TIDY_STAMPS:.ok=.d))

lint-python: FORCE
	$(PYTHON) -m flake8 $(call files,*.py)
	$(PYTHON) -m mypy --no-error-summary $(filter-out $(call files,test_*.py),$(call files,*.py))

lint-shell: FORCE
	shellcheck .ci/run .make/need $(call files,*.sh)

lint-node: $(NODE_MODULES) FORCE
	npm run lint --prefix tests --silent
