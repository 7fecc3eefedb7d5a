CHROMIUM ?= chromium

CRITERION := libcriterion-dev:criterion/criterion.h
NEEDS_conformance := $(CRITERION) libosmesa6-dev:GL/osmesa.h $(ASSIMP_NEEDS)
NEEDS_test := $(CRITERION) python3-jsonschema:jsonschema libxml2-utils:xmllint $(ASSIMP_NEEDS)
NEEDS_references := $(LIBRARY_NEEDS)
NEEDS_test-report := chromium:$(CHROMIUM)
NEEDS_test-viewer := $(SDL_NEEDS) xvfb:Xvfb xdotool:xdotool imagemagick:import

NOT_UNIT_TESTS := $(addprefix tests/,conformance/% fuzz/% portability/% sanitizers/% viewer/%)
TEST_OBJECTS := $(call objects,$(filter-out $(NOT_UNIT_TESTS),$(wildcard tests/*/*.c)))
CONFORMANCE_OBJECTS := $(call objects,$(wildcard tests/conformance/*.c tests/support/*.c))

# Without these, Criterion passes a test in which a sanitizer found a fault, and a program's fault
# ends in status 1, which a test may take for "the images differ".
STRICT_SANITIZERS := ASAN_OPTIONS=abort_on_error=1 UBSAN_OPTIONS=halt_on_error=1:abort_on_error=1:print_stacktrace=1 \
    TSAN_OPTIONS=halt_on_error=1

CHECK_REFERENCES := $(BUILD)/bin/limn check reference_images/manifest.json -o $(BUILD)/check --report $(BUILD)/check

.PHONY: test conformance references test-report test-viewer
test: all examples $(BUILD)/tests/unit
	sh tools/check_rooms.sh
	CC='$(CC)' NM='$(NM)' sh tests/tools/test_tools.sh
	set -f; $(STRICT_SANITIZERS) $(BUILD)/tests/unit $(TEST_FLAGS)
	$(STRICT_SANITIZERS) $(CHECK_REFERENCES) || \
	    { echo 'See $(BUILD)/check/index.html. If the new pictures are right, run `make references`.'; exit 1; }
	$(STRICT_SANITIZERS) $(CHECK_EXAMPLES) check $(EXAMPLES)

references: $(PROGRAM) examples
	$(CHECK_REFERENCES) --update
	$(CHECK_EXAMPLES) update $(EXAMPLES)

.PHONY: gallery
gallery: $(PROGRAM)
	grep '^limn ' docs/gallery.md | PATH='$(abspath $(BUILD)/bin)':"$$PATH" sh -e

test-report: $(PROGRAM)
	CHROMIUM='$(CHROMIUM)' sh tests/report/test_report.sh $(PROGRAM) $(BUILD)/test-report

$(BUILD)/tests/limn-view: $(call objects,tests/viewer/dropper.c)
test-viewer: viewer $(BUILD)/tests/limn-view $(BUILD)/examples/textured_cube
	CC='$(CC)' $(STRICT_SANITIZERS) sh tests/viewer/test_viewer.sh $(BUILD)

ifneq ($(filter conformance,$(MAKECMDGOALS)),)
ifneq ($(shell test -d '$(DATA)' && echo found),found)
$(error make conformance needs DATA=DIR, the folder of sample files$(if $(DATA),; '$(DATA)' is not a folder))
endif
endif

conformance: $(BUILD)/tests/conformance
	set -f; LIMN_DATA="$$(CDPATH= cd '$(DATA)' && pwd)" $(STRICT_SANITIZERS) $< $(TEST_FLAGS)

# Tests link the objects themselves, so that they can reach a room's internal functions.
$(BUILD)/obj/tests/%.o: PREPROCESS += -Itests
$(BUILD)/tests/unit: $(TEST_OBJECTS) $(OPTION_OBJECTS) $(call objects,src/viewer/orbit.c)
$(BUILD)/tests/conformance: $(CONFORMANCE_OBJECTS)
$(BUILD)/tests/conformance: private LIBS += -lOSMesa
$(BUILD)/tests/unit $(BUILD)/tests/conformance: $(LIBRARY_OBJECTS) | $(PROGRAM)
	@mkdir -p $(@D)
	$(LINK) $^ $(LIBS) -lcriterion -o $@

include tests/fuzz/fuzz.mk
