# make test-docs runs the commands and code in the manual; PAGES narrows it to some pages.
NEEDS_test-docs := $(SDL_NEEDS) $(NEEDS_test-mpi) jq:jq yq:yq python3-jsonschema:jsonschema

.PHONY: test-docs
test-docs: all viewer mpi examples
	$(STRICT_SANITIZERS) MPIRUN='$(MPIRUN)' COMPILER='$(CC) $(CFLAGS) $(LDFLAGS)' LIBS='$(LIBS)' \
	    sh tests/docs/test_docs.sh $(BUILD) $(PAGES)
