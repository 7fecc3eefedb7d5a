// Work that is measured in a process of its own.
#ifndef SUPPORT_PROCESS_H
#define SUPPORT_PROCESS_H

typedef struct process_cost {
    double result;    // of the work
    double megabytes; // the most memory that the process held
} process_cost;

// Runs `work` in a copy of this process. Call it before this one starts any thread or grows.
process_cost run_apart(double (*work)(void *user), void *user);

// Moves into a new folder, which goes with its files when the program ends.
void enter_scratch_folder(void);

// Gives the exit status, and leaves all that the program printed in the file "log".
int run_program(const char *const *words);

#endif
