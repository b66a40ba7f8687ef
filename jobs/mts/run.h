/* What $RUN and its kin are made of. */
#pragma once

#include "emu/s370/hosted/program.h"
#include "jobs/mts/fdub.h"
#include "lang/loader370/loader.h"
#include "lib/monitor/monitor.h"

#include <setjmp.h>

/* The operands, sorted out. Each string is NULL if it is not given. */
struct run {
    const char *name, *language, *par, *map;
    const char *units[S370_UNITS];
    const char *equations[OPERANDS_MAX]; /* any other name=file, for another machine's program */
    int equation_count;
};

/* Subsystem 1. */
struct user_program {
    char name[FDNAME_SIZE], par[S370_PAR_MAX];
    uint8_t *storage;
    void *code_cache;
    struct s370_program *program;
    struct loader370 *loader;
    struct fdub *units[S370_FIRST_FDUB + S370_FDUBS_MAX];
    bool has_started, is_running;
    jmp_buf at_exit;
    struct sds *sds;
};

/* The FDname of a unit: the given one, or its default. NULL if it has neither. */
const char *run_unit(const struct run *run, unsigned unit);

/* program.c */
bool program_load(struct session *session, const struct run *run, const struct line_file *cards);
bool program_assign(struct session *session, const struct run *run);
void program_ready(struct session *session);

/* Has `runner` take the program on until it stops, and tells the user how. */
bool program_proceed(struct session *session, enum s370_outcome (*runner)(struct session *));

/* sds.c. Its outcome is S370_RUNNING if the user has left for MTS. */
enum s370_outcome sds_run(struct session *session);

/* Runs it at full speed, unless the operator's DEBUG attaches a monitor. */
enum s370_outcome sds_run_freely(struct session *session);
void sds_release(struct user_program *user);

/* assemble.c. `cards` gets the object deck. */
bool assemble(struct session *session, const char *source, const char *listing, const char *par,
              struct line_file *cards);
bool assemble_to_unit(struct session *session, const struct run *run);

/* child.c */
bool child_find_job(const char *language, struct job_definition *definition);
bool child_run(struct session *session, const struct run *run, const struct job_definition *job);
