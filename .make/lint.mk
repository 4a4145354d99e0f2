# The linters, the type checkers and the formatter.

# Versions disagree on layout and findings. Debian 12, Debian 13 and Ubuntu 24.04 all have this one.
CLANG_FORMAT ?= clang-format-19
CLANG_TIDY ?= clang-tidy-19

.PHONY: lint format

lint: ## run the linters and type checkers
	$(call with_packages,build format lint,lint-all)

format: ## lay out all C with clang-format
	@.make/need format
	$(CLANG_FORMAT) -i $(call files,*.[ch])

TIDY_STAMPS := $(patsubst $(OUT)/obj/%.o,build/tidy/%.ok,$(call objects,$(call files,*.c)))

lint-all: lint-layers lint-format lint-python lint-shell lint-node lint-tidy

lint-layers: FORCE
	$(PYTHON) .make/layers.py

lint-format: FORCE
	$(CLANG_FORMAT) --dry-run --Werror $(call files,*.[ch])

# In a make of its own, or its hundreds of jobs would all start before the long tests of `make check`.
lint-tidy: FORCE
	@$(MAKE) tidy-all

tidy-all: $(TIDY_STAMPS)

# A stamp says that a file, with the headers that it includes, passed with the compiler flags $(1) and the options $(2).
define tidy
@mkdir -p $(@D)
@$(CC) $(LANGUAGE) $(1) -MM -MP -MT $@ -MF $(@:.ok=.d) $<
$(CLANG_TIDY) --quiet $(2) $< -- $(LANGUAGE) -fno-caret-diagnostics $(1)
@touch $@
endef

build/tidy/%.ok: %.c .clang-tidy
	$(call tidy,)

# Every check sees every width, except the path analyser: it is slow, and follows the same source in each.
ANALYSED_WIDTH := $(lastword $(WIDTHS))
define tidy_width_rule
build/tidy/%.$(1).ok: %.simd.c .clang-tidy
	$$(call tidy,$(WIDTH_$(1)) -DSIMD_WIDTH=$(1),$(if $(filter $(1),$(ANALYSED_WIDTH)),,'--checks=-clang-analyzer-*'))
endef
$(foreach width,$(WIDTHS),$(eval $(call tidy_width_rule,$(width))))
-include $(wildcard $(TIDY_STAMPS:.ok=.d))

lint-python: FORCE
	$(PYTHON) -m flake8 $(call files,*.py)
	$(PYTHON) -m mypy --no-error-summary $(filter-out $(call files,test_*.py),$(call files,*.py))

lint-shell: FORCE
	shellcheck .ci/run .make/need $(call files,*.sh)

lint-node: built-node
	npm run lint --prefix tests --silent
