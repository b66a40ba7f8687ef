/* DIS, MOD, SE and TRCTP: the only lines that start no job. The supervisor swallows them itself. */
#include "kernel/job/end.h"
#include "kernel/job/inspect.h"
#include "kernel/mm/access.h"
#include "kernel/mm/frames.h"
#include "kernel/rules/format.h"
#include "kernel/svc.h"
#include "kernel/trace.h"
#include "lib/text/words.h"

#include <string.h>

#define WORDS_MAX 40
#define DISPLAY_DEFAULT 64
#define DISPLAY_MAX 0x10000
#define MODIFY_MAX 256
#define SWITCHES 32
#define TRACE_DEFAULT 20
#define REFUSED 1

struct command {
    char *words[WORDS_MAX];
    int count;
    struct stream *out;
    struct task *task;   /* the job that it names, until the first wait */
    struct space *space; /* that job's, which is held */
};

static long refuse(const struct command *command, const char *what, const char *word)
{
    stream_print(command->out, "%s: %s%s%s\n", command->words[0], word, *word ? ": " : "", what);
    return REFUSED;
}

static long display(struct command *command)
{
    uint64_t address, size = DISPLAY_DEFAULT;

    if (command->count == 2) {
        inspect_map(command->out, command->space);
        return 0;
    }
    if (!words_number(command->words[2], 16, SPACE_TOP, &address))
        return refuse(command, "not a hexadecimal address in a job", command->words[2]);
    if (command->count > 3 && !words_number(command->words[3], 16, DISPLAY_MAX, &size))
        return refuse(command, "not a hexadecimal length up to 10000", command->words[3]);
    long result = inspect_storage(command->out, command->space, address, size);
    if (result < 0)
        return refuse(command, error_text(result), command->words[2]);

    const uint64_t *entry = space_entry(command->space, address);
    if (entry && *entry & PAGE_PRESENT)
        stream_print(command->out, "REAL ADDRESS %lX\n",
                     (*entry & PAGE_FRAME) + address % PAGE_BYTES);
    return 0;
}

static long modify(struct command *command)
{
    uint8_t bytes[MODIFY_MAX];
    size_t size = 0;
    uint64_t address, byte;

    if (!words_number(command->words[2], 16, SPACE_TOP, &address))
        return refuse(command, "not a hexadecimal address in a job", command->words[2]);
    for (int i = 3; i < command->count; i++) {
        for (const char *at = command->words[i]; *at; at += 2) {
            char pair[] = {at[0], at[1], '\0'};
            if (!at[1] || !words_number(pair, 16, UINT8_MAX, &byte) || size == MODIFY_MAX)
                return refuse(command, "not whole hexadecimal bytes, 256 at most",
                              command->words[i]);
            bytes[size++] = byte;
        }
    }
    if (space_check(command->space, address, size, TOUCH_WRITE) < 0)
        return refuse(command, "not storage that the job may alter", command->words[2]);
    long result = space_store(command->space, address, bytes, size);
    if (result >= 0)
        result = inspect_storage(command->out, command->space, address, size);
    return result < 0 ? refuse(command, error_text(result), command->words[2]) : 0;
}

static long set_switches(struct command *command)
{
    uint32_t switches = command->task->page->switches;
    char list[4 * SWITCHES] = " NONE";
    size_t length = 0;
    uint64_t number;

    for (int i = 2; i < command->count; i += 2) {
        const char *setting = i + 1 < command->count ? command->words[i + 1] : "ON";
        bool on = words_equal(setting, "ON") || words_equal(setting, "1");
        if (!words_number(command->words[i], 10, SWITCHES - 1, &number))
            return refuse(command, "not a switch from 0 to 31", command->words[i]);
        if (!on && !words_equal(setting, "OFF") && !words_equal(setting, "0"))
            return refuse(command, "neither ON nor OFF", setting);
        switches = on ? switches | 1U << number : switches & ~(1U << number);
    }
    command->task->page->switches = switches;
    for (unsigned i = 0; i < SWITCHES; i++)
        if (switches >> i & 1)
            length += format(list + length, sizeof list - length, " %u", i);
    stream_print(command->out, "%s =%u SWITCHES ON:%s\n", command->task->title,
                 command->task->number, list);
    return 0;
}

static void show_record(struct stream *out, const struct trace_record *record)
{
    char job[24] = "idle", detail[64];

    if (record->job)
        format(job, sizeof job, "%.8s =%u", record->name, record->job);
    format(detail, sizeof detail, record->pattern, record->first, record->second);
    stream_print(out, "%5llu.%06llu CPU%u %-9s %-14s %s\n", record->time / SECOND,
                 record->time % SECOND / MICROSECOND, record->processor,
                 trace_kind_names[record->kind], job, detail);
}

static unsigned trace_kind_bit(const char *word)
{
    for (enum trace_kind kind = 0; kind < TRACE_KINDS; kind++)
        if (words_equal(word, trace_kind_names[kind]))
            return 1U << kind;
    return 0;
}

static long show_trace(struct command *command)
{
    uint64_t wanted = TRACE_DEFAULT, job = 0;
    unsigned kinds = 0;

    for (int i = 1; i < command->count; i++) {
        const char *word = command->words[i];
        kinds |= trace_kind_bit(word);
        if (!trace_kind_bit(word) &&
            !(*word == '=' ? words_number(word + 1, 10, JOB_NUMBER_MAX, &job)
                           : words_number(word, 10, TRACE_RING_RECORDS, &wanted) && wanted))
            return refuse(command, "not a count up to 4096, a kind of record or =number", word);
    }
    size_t bytes = wanted * sizeof(struct trace_record);
    struct trace_record *records = frames_assign_unset(bytes, FRAME_ASSIGN_FREE);
    if (!records)
        return refuse(command, error_text(ERROR_NO_STORAGE), "");
    for (size_t count = trace_latest(records, wanted, kinds ? kinds : ~0U, job); count--;)
        show_record(command->out, &records[count]);
    frames_free(records, bytes);
    return 0;
}

static long obey_for_job(struct command *command, long (*obey)(struct command *))
{
    uint64_t number;

    if (!words_number(command->words[1], 10, JOB_NUMBER_MAX, &number) ||
        !(command->task = task_find(number)))
        return refuse(command, error_text(ERROR_NO_SUCH_JOB), command->words[1]);
    struct run_structure *structure = command->task->structure;
    if (!structure)
        return refuse(command, "the job has no storage yet", command->words[1]);

    structure->users++;
    command->space = &structure->space;
    long result = obey(command);
    run_structure_drop(structure);
    return result;
}

long svc_supervisor_command(const struct svc_call *call)
{
    static const struct {
        const char *name, *usage;
        int fewest_words, most_words;
        long (*obey)(struct command *);
    } commands[] = {
        {"DIS", "give a mix number, and perhaps an address and a length", 2, 4, display},
        {"MOD", "give a mix number, an address and up to 36 groups of bytes", 4, WORDS_MAX - 1,
         modify},
        {"SE", "give a mix number, then switches each with ON or OFF", 2, WORDS_MAX - 1,
         set_switches},
        {"TRCTP", "too many operands", 1, WORDS_MAX - 1, show_trace},
    };
    char line[JOB_LINE_SIZE];
    struct command command = {.out = current_task->station[STATION_PTR]};
    long result = job_fetch_string(line, call->first, sizeof line);

    if (result < 0)
        return result;
    command.count = words_split(line, command.words, WORDS_MAX);
    for (size_t i = 0; command.count && i < COUNT_OF(commands); i++) {
        if (!words_equal(command.words[0], commands[i].name))
            continue;
        words_upper(command.words[0]);
        if (command.count < commands[i].fewest_words || command.count > commands[i].most_words)
            return refuse(&command, commands[i].usage, "");
        bool names_a_job = commands[i].fewest_words > 1;
        return names_a_job ? obey_for_job(&command, commands[i].obey) : commands[i].obey(&command);
    }
    return -ERROR_NO_SUCH_PROGRAM;
}
