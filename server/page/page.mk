# Builds the playground and the schema into the binary. The libraries come from Debian's libjs-chart.js and
# libjs-katex; set these two variables where they lie elsewhere.
CHART_JS ?= /usr/share/javascript/chart.js/chart.min.js
KATEX_DIR ?= /usr/share/javascript/katex

PAGE_ASSETS := $(sort $(wildcard $(addprefix server/page/,*.svg *.json styles/*.css scripts/*.js scripts/*/*.js)))
PAGE_EXAMPLES := $(sort $(wildcard api/examples/*.json))
PAGE_FONTS := $(patsubst %,fonts/KaTeX_%.woff2,Main-Regular Main-Italic Main-Bold Math-Italic AMS-Regular \
	Size1-Regular Size2-Regular Size3-Regular Size4-Regular)

# URL_PATH=FILE
PAGE_TABLE := /=server/page/index.html /openapi.json=api/openapi.json \
	$(foreach file,$(PAGE_ASSETS),$(file:server/page/%=/assets/%)=$(file)) \
	$(foreach file,$(PAGE_EXAMPLES),$(file:api/%=/assets/%)=$(file)) \
	/assets/chart.js=$(CHART_JS) \
	$(foreach file,katex.min.js katex.min.css $(PAGE_FONTS),/assets/katex/$(file)=$(KATEX_DIR)/$(file))
PAGE_FILES := $(foreach entry,$(PAGE_TABLE),$(lastword $(subst =, ,$(entry))))

SERVER_OBJECTS += $(OUT)/page/files.o

# The folders are prerequisites so that a removed file leaves the table.
$(OUT)/page/files.c: server/page/embed.sh server/page/page.mk $(PAGE_FILES) $(sort $(dir $(PAGE_ASSETS) $(PAGE_EXAMPLES)))
	@mkdir -p $(@D)
	@echo "sh server/page/embed.sh ... > $@"
	@sh server/page/embed.sh $(PAGE_TABLE) > $@.part && mv $@.part $@

$(OUT)/page/files.o: $(OUT)/page/files.c server/page/files.h
	$(COMPILE) -c $< -o $@
