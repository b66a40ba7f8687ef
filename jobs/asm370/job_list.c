/* JOBLIST, which puts a deck in the job list, and the entry of every job that it has put there. */
#include "jobs/asm370/drives.h"
#include "jobs/asm370/rules/build.h"
#include "jobs/asm370/rules/job_program.h"
#include "jobs/asm370/supervision.h"
#include "lib/abi/job_deck.h"
#include "lib/text/words.h"

#include <string.h>

#define USAGE "[name [title [SERIAL]]]"
#define NAME_LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

static struct asm370_job_program loaded;
static struct drive drives[JOB_HEADER_DEVICES];

/* The first words name a drive for each tape of the header. Returns how many were taken, or -1. */
static int acquire_drives(const struct job *job)
{
    int taken = 0;

    for (unsigned i = 0; i < loaded.header.device_count; i++) {
        if (!asm370_is_tape_type(loaded.header.types[i]))
            continue;
        if (++taken == job->word_count)
            return -job_refuse(job, "name a tape drive for logical device %u, such as T180", i + 1);
        const char *problem = drive_acquire(&drives[i], job->words[taken]);
        if (problem)
            return -job_refuse(job, "%s: %s", job->words[taken], problem);
        loaded.devices[i] = drives[i].device;
    }
    return taken;
}

static int entered_main(const struct job *job)
{
    static uint8_t deck[JOB_DECK_BYTES_MAX];
    const struct asm370_host *host = supervision_host(job);
    long size = svc_job_deck(JOB_DECK_FETCH, NULL, deck, sizeof deck);
    char line[JOB_LINE_SIZE] = "NAME";
    int status = EXIT_ABNORMAL;

    if (!host || size < 0 || !asm370_job_load(&loaded, host, job->words[0], deck, size))
        return status;
    int taken = acquire_drives(job);
    if (taken >= 0) {
        for (int i = taken + 1; i < job->word_count; i++)
            words_append(line, sizeof line, job->words[i]);
        words_upper(line);
        asm370_job_start(&loaded, line, job->switches);
        status = asm370_run(host, loaded.program, loaded.loader, job->words[0]);
    }
    for (int i = 0; i < JOB_HEADER_DEVICES; i++)
        if (!drive_release(&drives[i]))
            status = job_refuse(job, "%s: the tape could not be written", drives[i].name);
    asm370_job_close(&loaded);
    return status;
}

static int show_entries(void)
{
    struct job_definition definition;
    int shown = 0;
    long task;

    for (size_t index = 0; (task = svc_job_list(index, &definition)) >= 0; index++) {
        if (definition.header.entry != entered_main || strcmp(definition.machine, "S/370") != 0)
            continue;
        if (!shown++)
            printf("NAME      BITS  TASK  PROGRAM\n");
        printf("%-8s  %02X    %4ld  %s\n", definition.name, definition.bits, task,
               definition.summary);
    }
    if (!shown)
        printf("NO DECKS ARE IN THE JOB LIST.\n");
    return EXIT_NORMAL;
}

static void describe(struct job_definition *definition, const char *title)
{
    const struct asm370_job_header *header = &loaded.header;

    snprintf(definition->summary, sizeof definition->summary, "%s", title);
    strlcpy(definition->details,
            "Put in the job list by JOBLIST. Its logical devices are:", sizeof definition->details);
    for (unsigned i = 0; i < header->device_count; i++) {
        size_t length = strlen(definition->details);
        snprintf(definition->details + length, sizeof definition->details - length, " %u %s", i + 1,
                 header->types[i]);
        if (asm370_is_tape_type(header->types[i]))
            strlcat(definition->usage, "drive ", sizeof definition->usage);
    }
    strlcat(definition->details, header->device_count ? "." : " none.", sizeof definition->details);
    strlcat(definition->usage, "[parameter...]", sizeof definition->usage);
}

/* The deck is loaded once now, so that a bad one is refused before it is ever started. */
static bool prepare(const struct job *job, const char *title, struct asm370_deck *deck)
{
    struct asm370_host host = *supervision_builder();
    const struct asm370_build build = {.host = &host, .has_lines = true};
    long storage = svc_area(AREA_PRIVATE, S370_STORAGE_MAX);

    if (storage < 0)
        return !job_refuse(job, "%s", error_text(storage));
    host.storage = (uint8_t *)storage;
    return asm370_build_deck(&build, title, deck) == ASM370_NORMAL &&
           asm370_job_load(&loaded, &host, title, deck->cards, deck->size);
}

static int report(const struct job *job, const char *name, long result)
{
    const char *problem = result == -ERROR_FILE_EXISTS       ? "that job is the system's own"
                          : result == -ERROR_DEVICE_BUSY     ? "that job is in the mix"
                          : result == -ERROR_NO_SUCH_PROGRAM ? "it is not in the job list"
                          : result == -ERROR_TOO_LARGE       ? "the deck is larger than 1 MB"
                          : result == -ERROR_FULL            ? "the job list is full"
                                                             : error_text(result);

    return result < 0 ? job_refuse(job, "%s: %s", name, problem) : show_entries();
}

static int job_list_main(const struct job *job)
{
    struct job_definition definition = {
        .version = 1,
        .bits = JOB_RELOCATABLE | (job->word_count == 4 ? 0 : JOB_REENTRANT),
        .machine = "S/370",
        .header = {.entry = entered_main, .devices = STATION_DEVICES},
    };
    struct asm370_deck deck = {0};

    if (job->word_count == 1)
        return show_entries();
    if (job->word_count > 4 || (job->word_count == 4 && !words_equal(job->words[3], "SERIAL")))
        return job_refuse(job, "usage: JOBLIST " USAGE);
    char *name = job->words[1];
    words_upper(name);
    if (strlen(name) > JOB_NAME_MAX || !strspn(name, NAME_LETTERS) ||
        name[strspn(name, NAME_LETTERS "0123456789")])
        return job_refuse(job, "%s: a job's name is a letter, then up to 7 letters and digits",
                          name);
    strlcpy(definition.name, name, sizeof definition.name);
    if (job->word_count == 2)
        return report(job, name, svc_job_deck(JOB_DECK_REMOVE, &definition, NULL, 0));
    if (!prepare(job, job->words[2], &deck))
        return EXIT_ABNORMAL;
    describe(&definition, job->words[2]);
    return report(job, name, svc_job_deck(JOB_DECK_ENTER, &definition, deck.cards, deck.size));
}

JOB(job_list) = {
    .name = "JOBLIST",
    .version = 1,
    .bits = JOB_SYSTEM | JOB_REENTRANT,
    .usage = USAGE,
    .summary = "Put a System/370 deck in the job list, to be started by name",
    .details =
        "The title is a source or an object deck that starts with a job header. SERIAL\n"
        "makes the job not re-entrant. With no title the name is taken out of the list, and\n"
        "with no operands the decks are shown. They stay until shutdown. Try:\n"
        "  JOBLIST REW EXAMPLES/s370/rew.asm\n"
        "  JOBLIST TLIST EXAMPLES/s370/tlist.asm\n"
        "  MOUNT T180 EXAMPLES/s370/reel.aws\n"
        "  TLIST T180, and again, and then REW T180",
    .header = {.entry = job_list_main, .devices = STATION_DEVICES},
};
