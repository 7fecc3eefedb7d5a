# Each examples/NAME.c is a program. Run as `NAME OUTPUT`, it must draw reference_images/examples/NAME.png.
NEEDS_examples := $(LIBRARY_NEEDS)

EXAMPLES := $(patsubst %.c,$(BUILD)/%,$(wildcard examples/*.c))
EXAMPLE_COMMON := $(call objects,$(filter-out examples/common/$(if $(HAVE_SDL),no_live,live).c,$(wildcard examples/common/*.c))) \
    $(if $(HAVE_SDL),$(BUILD)/lib/liblimn-window.a)
CHECK_EXAMPLES := sh tools/check_examples.sh $(PROGRAM) reference_images/examples $(BUILD)/check/examples

.PHONY: examples
examples: $(EXAMPLES)

# They see only what a user would: the public headers, and the names that the library exports.
$(BUILD)/obj/examples/%.o: PREPROCESS := -std=c11 -Iinclude
$(filter-out %/first_triangle,$(EXAMPLES)): $(EXAMPLE_COMMON)
$(EXAMPLES): $(BUILD)/%: $(BUILD)/obj/%.o $(BUILD)/lib/liblimn.a
	@mkdir -p $(@D)
	$(LINK) $(filter %.o %-window.a,$^) $(BUILD)/lib/liblimn.a $(LIBS) $(if $(filter %-window.a,$^),-lSDL2) -o $@
