# make test-sanitizers        both of these, each of which first shows that it catches planted faults:
# make test-address           the tests and the references under AddressSanitizer and UBSan
# make test-threads           threaded renders under ThreadSanitizer
NEEDS_test-address = gcc:$(lastword $(GCC)) $(NEEDS_test)
NEEDS_test-threads = gcc:$(lastword $(GCC))
NEEDS_test-sanitizers = $(NEEDS_test-address)

# gcc's `undefined` leaves out conversions of floats that are out of range, on which processors disagree.
SANITIZE_address := -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
SANITIZE_threads := -fsanitize=thread

ONE_ISA = ISAS=base CPPFLAGS='$(CPPFLAGS) -DKERNEL_BASE_ONLY'

# Kernels are compiled once, at the machine's full width, where a vector reaches furthest past the end of an array.
# Instrumented code draws false warnings from gcc; and without PIE, AddressSanitizer's own memory is never in the
# way of the program's.
SANITIZED = $(call build_apart,$1,$(GCC),-O1 -g1 $(SANITIZE_$1)) $(ONE_ISA) WERROR= LDFLAGS='$(LDFLAGS) -no-pie' \
    ISA_FLAGS_base=$(if $(filter x86_64%,$(MACHINE)),-march=native)

.PHONY: test-sanitizers test-address test-threads sanitized-address sanitized-threads
test-sanitizers: test-address test-threads
test-address test-threads: test-%: packages
	@$(MAKE) --no-print-directory sanitized-$* $(call SANITIZED,$*)

sanitized-address: $(BUILD)/tests/unit $(BUILD)/tests/planted_faults
sanitized-threads: $(BUILD)/tests/two_contexts $(BUILD)/tests/planted_race
sanitized-address sanitized-threads: sanitized-%: $(PROGRAM)
	@set -f; $(STRICT_SANITIZERS) sh tests/sanitizers/test_sanitizers.sh $* $(BUILD) $(or $(REFERENCES),subset) \
	    '$(REFERENCE_SUBSET)' $(TEST_FLAGS)

$(BUILD)/tests/planted_faults: private LIBS += -lcriterion
$(addprefix $(BUILD)/tests/,planted_faults planted_race two_contexts): $(BUILD)/tests/%: \
    $(BUILD)/obj/tests/sanitizers/%.o $(LIBRARY_OBJECTS)
	@mkdir -p $(@D)
	$(LINK) $^ $(LIBS) -o $@
