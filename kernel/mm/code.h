/* Code: contents that never change, kept once on the backing store however many jobs have them, and
 * known again by their bytes. One read-only copy in core serves all who need it present; when its
 * demand count falls to zero it is dropped, never written. All this is done in a turn at core. */
#pragma once

#include "kernel/mm/core.h"
#include "kernel/sched/wait.h"

/* A job's bytes, laid out in frames of the supervisor's own. */
struct staged {
    char *frames;
    size_t frame_count;
    size_t size; /* what it is charged to core */
    enum core_kind kind;
};

struct code {
    struct link link;
    uint64_t hash;
    size_t size, frame_count;
    enum core_kind kind;
    unsigned holders, demand_count;
    void **frames;
    uint32_t *slots;
    bool is_taken; /* as a reusable program */
};

/* Copies `given` bytes from the job, so many to a frame, with zeros to make up `size`. It may
 * fault, so it is not for a turn. */
long code_stage(struct staged *staged, enum core_kind kind, uintptr_t from, size_t given,
                size_t size);
void code_unstage(const struct staged *staged);

long code_hold(const struct staged *staged, struct code **held);
void code_drop(struct code *code);

/* How much more core it would take to have it present. */
size_t code_need(const struct code *code);

/* Maps its frames from `address` on, and back out. There must be room for code_need. */
long code_attach(struct code *code, struct area *area, uintptr_t address);
void code_detach(struct code *code, struct area *area, uintptr_t address);
