# make test-frozen, a part of `make test`: what earlier releases promised still holds.
NEEDS_test-frozen := jq:jq g++:g++ python3-jsonschema:jsonschema
NEEDS_test += $(NEEDS_test-frozen)
CHECK_EXPORTS = NM='$(NM)' sh tools/check_exports.sh
# The lane types follow the flags of the file being compiled, and never pass between a program and the library.
LAYOUT = CC='$(CC)' sh tools/check_layout.sh $1 tests/frozen/liblimn.layout $(SOVERSION) \
    $(filter-out %/lanes.h,$(wildcard include/limn/*.h))

.PHONY: test-frozen layout
layout: packages
	$(call LAYOUT,record)

test: test-frozen
test-frozen: all
	$(CHECK_EXPORTS) tests/frozen/liblimn.symbols $(LIBRARIES)
	$(if $(HAVE_SDL),$(CHECK_EXPORTS) tests/frozen/liblimn-window.symbols $(WINDOW_LIBRARIES))
	$(call LAYOUT,check)
	CC='$(CC)' CFLAGS='$(CFLAGS)' LDFLAGS='$(LDFLAGS)' $(STRICT_SANITIZERS) sh tests/frozen/test_frozen.sh $(BUILD)
