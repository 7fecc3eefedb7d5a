# make test-frozen, a part of `make test`: what earlier releases promised still holds.
NEEDS_test-frozen := jq:jq g++:g++ python3-jsonschema:jsonschema
NEEDS_test += $(NEEDS_test-frozen)
CHECK_EXPORTS = NM='$(NM)' sh tools/check_exports.sh

.PHONY: test-frozen
test: test-frozen
test-frozen: all
	$(CHECK_EXPORTS) tests/frozen/liblimn.symbols $(LIBRARIES)
	$(if $(HAVE_SDL),$(CHECK_EXPORTS) tests/frozen/liblimn-window.symbols $(WINDOW_LIBRARIES))
	CC='$(CC)' CFLAGS='$(CFLAGS)' LDFLAGS='$(LDFLAGS)' $(STRICT_SANITIZERS) sh tests/frozen/test_frozen.sh $(BUILD)
