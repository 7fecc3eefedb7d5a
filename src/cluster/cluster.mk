# limn-mpi needs Open MPI. Plain `make` builds it where that is installed, unless given HAVE_MPI= with nothing
# after it; `make mpi` installs it. MPICC only tells the flags: the compiler is CC, as for everything else.
MPICC ?= mpicc
MPIRUN ?= mpirun
MPI_HEADER := $(wildcard $(addsuffix /mpi.h,$(shell $(MPICC) --showme:incdirs 2>/dev/null)))
MPI_NEEDS := $(if $(MPI_HEADER),,libopenmpi-dev:openmpi/mpi.h)
NEEDS_mpi := $(MPI_NEEDS)
NEEDS_test-mpi := $(MPI_NEEDS) openmpi-bin:$(MPIRUN)
# The machine's own MPI is of no use to a compiler for another processor.
HAVE_MPI := $(or $(filter mpi test-mpi,$(MAKECMDGOALS)),\
    $(and $(MPI_HEADER),$(filter $(shell uname -m)-%,$(MACHINE)-),yes))
MPI_PROGRAM := $(if $(HAVE_MPI),$(BUILD)/bin/limn-mpi)

# These are for the shell to fill in, since the package may be installed only during this run of make.
MPI_FLAGS = $$(printf ' -isystem %s' $$($(MPICC) --showme:incdirs))
MPI_LIBS = $$($(MPICC) --showme:link)

CLUSTER_OBJECTS := $(call objects,$(wildcard src/cluster/*.c))
JOB_OBJECTS := $(OPTION_OBJECTS) $(call objects,$(addprefix src/cli/,clashes.c frame.c frame_writer.c job.c json.c \
    pattern.c plan.c run.c schedule.c shader_library.c shoot.c stats.c used_files.c video.c))
$(CLUSTER_OBJECTS): FILE_FLAGS = $(MPI_FLAGS)

.PHONY: mpi test-mpi
all: $(MPI_PROGRAM)
mpi: $(PROGRAM) $(BUILD)/bin/limn-mpi

$(BUILD)/bin/limn-mpi: $(CLUSTER_OBJECTS) $(JOB_OBJECTS) $(BUILD)/lib/liblimn.a
	@mkdir -p $(@D)
	$(LINK_PROGRAM) $(MPI_LIBS) -o $@

test-mpi: mpi
	MPIRUN='$(MPIRUN)' sh tests/cluster/test_cluster.sh $(BUILD)
