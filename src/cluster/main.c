// limn-mpi: `limn render`, shared out among the ranks of an MPI job.
#include "cluster/post.h"
#include "cluster/ranks.h"

#include <mpi.h>
#include <sched.h>
#include <signal.h>
#include <string.h>

static int print_help(void) {
    printf("Usage: mpirun -n N limn-mpi render INPUT... [OPTION]...\n"
           "Draws what 'limn render' would, on many machines. Rank 0 hands out the work to the others.\n"
           "\nStandard input and -o - cannot be used; feed an encoder through a named pipe.\n"
           "\nOptions:\n");
    options_print_help(RENDER_OPTIONS, stdout);
    printf("\nExamples:\n"
           "  mpirun -n 33 limn-mpi render film.json --frames 960 -o 'f{frame:04}.png' --skip-existing\n"
           "  mpirun -n 33 limn-mpi render scene.json --engine ray --size 30000x20000 -o poster.png\n");
    return EXIT_DONE;
}

static bool parse_command(int count, char **words, arguments *line, render_options *options,
                          limn_error *error) {
    const char *command = count > 1 ? words[1] : "";
    *line = (arguments){.words = words + 2,
                        .count = count - 2,
                        .help = strcmp(command, "--help") == 0 || strcmp(command, "-h") == 0};
    if (strcmp(command, "render") != 0) {
        return line->help || refuse(error, "the only command of limn-mpi is render; try 'limn-mpi --help'");
    }
    return render_options_parse(line, options, error) &&
           (line->help || line->count > 0 ||
            refuse(error, "render needs a model or scene to draw; try 'limn-mpi --help'"));
}

// MPI starts threads. If one of those took the signal that ends a job, a temporary file could stay behind.
static void start_mpi(void) {
    sigset_t ending;
    sigset_t before;
    sigemptyset(&ending);
    sigaddset(&ending, SIGINT);
    sigaddset(&ending, SIGTERM);
    sigaddset(&ending, SIGHUP);
    sigaddset(&ending, SIGQUIT);
    pthread_sigmask(SIG_BLOCK, &ending, &before);
    int provided = 0;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
}

// How many workers may run on the same cores as this rank, at most. Every rank must call it.
static int32_t count_sharers(bool is_worker) {
    cpu_set_t own;
    CPU_ZERO(&own);
    (void)sched_getaffinity(0, sizeof own, &own);
    int users[CPU_SETSIZE];
    for (int32_t core = 0; core < CPU_SETSIZE; core++) {
        users[core] = is_worker && CPU_ISSET(core, &own);
    }
    MPI_Comm machine;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Allreduce(MPI_IN_PLACE, users, CPU_SETSIZE, MPI_INT, MPI_SUM, machine);
    MPI_Comm_free(&machine);
    int32_t most = 1;
    for (int32_t core = 0; core < CPU_SETSIZE; core++) {
        most = CPU_ISSET(core, &own) && users[core] > most ? users[core] : most;
    }
    return most;
}

static int32_t share_of_threads(int32_t sharers) {
    limn_context *usual = limn_context_create(NULL, NULL);
    const int32_t threads = usual != NULL ? limn_context_threads(usual) : 1;
    limn_context_destroy(usual);
    return (threads + sharers - 1) / sharers;
}

// `failure` is NULL if this rank's command line is good. The first rank with a bad one says why.
static int run_rank(const arguments *inputs, render_options *options, const limn_error *failure) {
    int rank = 0;
    int size = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int first_bad = failure != NULL ? rank : size;
    MPI_Allreduce(MPI_IN_PLACE, &first_bad, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    if (first_bad < size) {
        return rank == first_bad && failure != NULL ? report_error(NULL, failure) : EXIT_DONE;
    }
    const int32_t sharers = count_sharers(rank != MANAGER);
    if (options->context.threads == 0) {
        options->context.threads = share_of_threads(sharers);
    }
    if (rank == MANAGER) {
        return manager_run(inputs, options, size - 1);
    }
    worker_run(inputs, options);
    return EXIT_DONE;
}

int main(int count, char **words) {
    messages_set_up();
    if (count > 1 && strcmp(words[1], "--version") == 0) {
        printf("limn-mpi %s\n", limn_version());
        return EXIT_DONE;
    }
    arguments line;
    render_options options = {0};
    limn_error error;
    const bool parsed = parse_command(count, words, &line, &options, &error);
    if (parsed && line.help) {
        return print_help();
    }
    start_mpi();
    const int status = run_rank(&line, &options, parsed ? NULL : &error);
    MPI_Finalize();
    return status;
}
