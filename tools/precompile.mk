# PRECOMPILE=1 reads <immintrin.h> once for each instruction set, not once for each kernel. It is not the default:
# it can defeat ccache, and after an upgrade clang refuses the old result until `make clean`.
define precompile_rules
$2.gch: Makefile | packages
	@mkdir -p $$(@D)
	echo '#include <immintrin.h>' >$2
	$$(COMPILE) $$(ISA_FLAGS_$1) -x c-header $2 -o $$@
$3: $2.gch
$3: private FILE_FLAGS += -include $2
endef

ifdef PRECOMPILE
$(foreach isa,$(ISAS),$(if $(ISA_FLAGS_$(isa)),$(eval \
    $(call precompile_rules,$(isa),$(BUILD)/precompiled/$(isa).h,$(filter %.$(isa).o,$(LIBRARY_OBJECTS))))))
endif
