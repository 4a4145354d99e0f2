# Tests, fuzzing and benchmarks. Suites are found by their place under tests/: see docs/development.md.

# Debian's python3-* packages belong to this interpreter, whichever comes first on the PATH.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)

files = $(sort $(shell find $(wildcard .make api server solver tests) -name node_modules -prune -o -name '$(1)' -print))
suites_with = $(sort $(foreach file,$(filter tests/%,$(call files,$(1))),$(word 2,$(subst /, ,$(file)))))
programs_in = $(basename $(notdir $(wildcard tests/$(1)/*.c)))

CRITERION_SUITES := $(filter-out bench fuzz race support,$(call suites_with,*.c))
PYTHON_FILES := $(call files,test_*.py)
FUZZERS := $(call programs_in,fuzz)
RACES := $(call programs_in,race)
BENCHMARKS := $(call programs_in,bench)

# The folders and files that `make test` runs.
ONLY := tests/service $(CRITERION_SUITES:%=tests/%)

.PHONY: test check fuzz bench pictures check-image FORCE

test: ## test the solver, the API and the service (ONLY=tests/solver/formula, FLAVOUR=asan)
	$(call with_packages,build test,test-all)
	@echo 'All tests passed.'

check: | $(filter test,$(MAKECMDGOALS)) ## run the linters, and every test that `make test` leaves out
	$(call with_packages,build deb format lint fuzz test check,check-all)
	@echo 'All checks passed.'

FUZZ_SECONDS ?= 600
fuzz: ## run each fuzzer for FUZZ_SECONDS (600)
	$(call with_packages,build fuzz,built-fuzz)
	$(foreach name,$(FUZZERS),$(PYTHON) -m tests.fuzz.run $(name) --seconds $(FUZZ_SECONDS) &&) true

bench: ## run the benchmarks, one at a time
	$(call with_packages,build bench,all built-benchmarks)
	@$(foreach name,$(BENCHMARKS),build/bench-$(name) &&) true
	@$(foreach name,$(basename $(notdir $(wildcard tests/bench/*.py))),$(PYTHON) -m tests.bench.$(name) &&) true

pictures: ## take the manual's screenshots again
	$(call with_packages,build pictures,all $(NODE_MODULES))
	SCREENSHOTS=docs/pictures node --test tests/docs/tutorial.test.mjs
	pngquant --force --ext .png --strip --nofs docs/pictures/*.png

check-image: ## build the container image with buildah and solve a job in it (as root)
	@.make/need image
	tests/containers/image.sh

# What `make test` runs, on the build of FLAVOUR. Each Python file is a job, so that their waits overlap.

python_runs = $(addprefix run-,$(filter $(1) $(1)/%,$(PYTHON_FILES)))
criterion_run = $(if $(filter $(CRITERION_SUITES),$(word 2,$(subst /, ,$(1)))),run-$(subst /,-,$(basename $(1:tests/%=%))))
runs = $(or $(call python_runs,$(1)),$(call criterion_run,$(1)),no-tests-at/$(1))

test-all: $(foreach path,$(ONLY:%/=%),$(call runs,$(path)))

no-tests-at/%: FORCE
	@echo 'There are no tests at $*.' >&2; exit 1

# Criterion exits with 0 after a leak unless the sanitizer aborts.
CRITERION_ENVIRONMENT := ASAN_OPTIONS=abort_on_error=1 UBSAN_OPTIONS=print_stacktrace=1

run-%: $(OUT)/test-% FORCE
	@echo '== $<'
	$(CRITERION_ENVIRONMENT) $< --jobs 1

$(PYTHON_FILES:%=run-%): run-%: $(OUT)/dtmm FORCE
	@echo '== $*, with $<'
	DTMM_BINARY=$< $(PYTHON) -m unittest discover -s $(*D) -p $(*F)

# What `make check` runs. One make owns each flavour, so that no file is written twice at once.

PYTHON_CHECKS := $(patsubst %,check-%,$(filter-out service,$(call suites_with,test_*.py)))

check-all: check-node $(PYTHON_CHECKS) check-asan check-widths check-race $(FUZZERS:%=check-fuzz-%) \
	built-benchmarks lint-all

$(foreach check,$(PYTHON_CHECKS),$(eval $(check): $(call python_runs,$(check:check-%=tests/%))))

check-asan: FORCE
	@$(MAKE) FLAVOUR=asan test-all

# `make test` runs the widest width that the processor has, which leaves the narrower ones.
NARROWER_WIDTHS := $(filter-out $(CHOSEN_WIDTH),$(PRESENT_WIDTHS))

check-widths: $(patsubst %,check-widths-%,$(filter-out server,$(CRITERION_SUITES)))
	@$(foreach width,$(filter-out $(PRESENT_WIDTHS),$(WIDTHS)),echo '== $(width): not run, since this processor lacks it';)

check-widths-%: build/test-% FORCE
	@$(foreach width,$(NARROWER_WIDTHS),echo '== $<, $(width)' && DTMM_SIMD=$(width) $< --jobs 1 &&) true

built-tsan: FORCE
	@$(MAKE) FLAVOUR=tsan $(RACES:%=build/tsan/race-%)

check-race: built-tsan
	@$(foreach name,$(RACES),echo '== build/tsan/race-$(name)' && build/tsan/race-$(name) &&) true

built-fuzz: FORCE
	@$(MAKE) FLAVOUR=fuzz $(FUZZERS:%=build/fuzz/fuzz-%)

check-fuzz-%: built-fuzz
	@echo '== build/fuzz/fuzz-$*'
	$(PYTHON) -m tests.fuzz.run $*

built-benchmarks: $(BENCHMARKS:%=build/bench-%) build/floor

NODE_MODULES := tests/node_modules/.package-lock.json
$(NODE_MODULES): tests/package-lock.json
	npm ci --prefix tests --ignore-scripts --no-audit --no-fund --no-update-notifier --loglevel=error

# The schema's types, and the TypeScript client, which compiling checks against them.
built-node: $(NODE_MODULES) FORCE
	npm run build --prefix tests --silent

check-node: all built-node
	@echo '== the suites of tests/package.json'
	DTMM_BINARY=$(abspath build/dtmm) npm test --prefix tests --silent
