/* A deck that runs as a job of the supervisor's, as in the MTS lectures. It starts with a header:
 *
 *         DC    A(entry),H'devices',H'buffers'
 *         DC    CL4'type'     for each device
 *         DC    F'size'       for each buffer
 *
 * At its entry GR0 addresses the sense switches, GR1 the buffers' addresses and GR2 the parameters.
 * It runs channel programs on its devices by SVC, naming each by its place in the header. */
#pragma once

#include "emu/s370/io/channel.h"
#include "jobs/asm370/rules/units.h"
#include "lib/abi/job.h"

#define ASM370_TYPE_SIZE 5

enum asm370_job_svc {
    ASM370_SVC_START_IO =
        2, /* GR0: the logical device. GR1: the first CCW. GR15: the condition code */
    ASM370_SVC_WAIT_IO = 3, /* GR0: the logical device. GR0 and GR1 become the CSW */
};

struct asm370_job_header {
    uint32_t entry;
    unsigned device_count, buffer_count;
    char types[JOB_HEADER_DEVICES][ASM370_TYPE_SIZE];
    uint32_t buffer_sizes[JOB_HEADER_BUFFERS];
};

/* The job's reader, printer or console, as a device on a channel. */
struct asm370_station_device {
    struct s370_device device;
    struct asm370_units *units;
    bool reads, prints;
};

/* It starts as zeros. The units come first, since they are the context of the program's host. */
struct asm370_job_program {
    struct asm370_units units;
    struct s370_program *program;
    struct loader370 *loader;
    struct asm370_job_header header;
    struct s370_channels channels;
    struct s370_device *devices[JOB_HEADER_DEVICES];
    struct asm370_station_device stations[JOB_HEADER_DEVICES];
    const volatile uint32_t *switches;
};

/* Loads the deck, and reads its header. False, having said why. It is to be closed either way. */
bool asm370_job_load(struct asm370_job_program *job, const struct asm370_host *host,
                     const char *name, const uint8_t *cards, size_t size);
void asm370_job_close(struct asm370_job_program *job);

bool asm370_is_tape_type(const char *type);

/* The caller has first put a drive in `devices` for each tape. `line` is the job's name, and then
 * the words that are its parameters. */
void asm370_job_start(struct asm370_job_program *job, const char *line,
                      const volatile uint32_t *switches);
