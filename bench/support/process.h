// Work that is measured in a process of its own.
#ifndef SUPPORT_PROCESS_H
#define SUPPORT_PROCESS_H

typedef struct process_job {
    double (*work)(void *user); // returns the milliseconds that count
    void *user;
    double megabytes; // receives the most memory that the process held
} process_job;

// A contender, for a process_job. It works in a copy of this process, so call it before this one starts any
// thread or grows.
double time_apart(void *job);

// Moves into a new folder, which goes with its files when the program ends.
void enter_scratch_folder(void);

// Gives the exit status, and leaves all that the program printed in the file "log".
int run_program(const char *const *words);

#endif
