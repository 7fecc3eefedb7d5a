# shellcheck shell=sh
# `launch` is mpirun, kept to this machine.

# Ranks talk through shared memory, and mpirun to them through the loopback interface.
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_osc=sm OMPI_MCA_plm=isolated OMPI_MCA_ras=^slurm
export OMPI_MCA_oob_tcp_if_include=lo PMIX_MCA_ptl_tcp_if_include=lo
export OMPI_MCA_btl_vader_single_copy_mechanism=none # containers forbid the others
export OMPI_MCA_odls_base_sigkill_timeout=0          # or each failure takes seconds
export ASAN_OPTIONS=detect_leaks=0                   # Open MPI keeps memory to the end
as_root=
[ "$(id -u)" != 0 ] || as_root=--allow-run-as-root

launch() {
    # shellcheck disable=SC2086 # no word at all for a user
    "${MPIRUN:-mpirun}" $as_root --oversubscribe --bind-to none --timeout 60 "$@" </dev/null
}
