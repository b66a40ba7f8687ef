/* Entries that the operator adds to the job list. */
#include "lib/abi/job_deck.h"

#include "kernel/job/task.h"
#include "kernel/mm/access.h"
#include "kernel/mm/assign.h"
#include "kernel/sched/dispatch.h"
#include "kernel/svc.h"

struct entered {
    struct job_definition definition;
    size_t size;
    uint8_t deck[];
};

static unsigned entered_count;

static bool has_task(const struct program *program)
{
    list_each (struct task, task, &job_table, table_link)
        if (task->program == program)
            return true;
    return false;
}

static long withdraw(const char *name)
{
    struct program *program = job_list_find(name);

    if (!program)
        return -ERROR_NO_SUCH_PROGRAM;
    if (!program->entered)
        return -ERROR_FILE_EXISTS;
    if (has_task(program))
        return -ERROR_DEVICE_BUSY;
    assign_free(program->entered);
    *program = (struct program){0};
    entered_count--;
    return 0;
}

/* An entered job is a user's job, whatever its definition says. */
static long fetch_definition(struct job_definition *definition, uintptr_t address)
{
    long result = job_fetch(definition, address, sizeof *definition);

    definition->name[JOB_NAME_MAX] = definition->machine[sizeof definition->machine - 1] = '\0';
    definition->header.devices[sizeof definition->header.devices - 1] = '\0';
    definition->bits &= JOB_REENTRANT | JOB_RELOCATABLE;
    return result;
}

/* Fetching may wait for a page, so the list is looked at only afterwards. */
static long enter(const struct svc_call *call)
{
    if (call->fourth > JOB_DECK_BYTES_MAX)
        return -ERROR_TOO_LARGE;
    struct entered *entered = assign(sizeof *entered + call->fourth);
    struct program *program = NULL;
    long result =
        entered ? fetch_definition(&entered->definition, call->second) : -ERROR_NO_STORAGE;

    if (result >= 0)
        result = job_fetch(entered->deck, call->third, entered->size = call->fourth);
    if (result >= 0 && job_list_find(entered->definition.name))
        result = withdraw(entered->definition.name);
    if (result >= 0 && (entered_count == JOB_DECKS_MAX || !(program = job_list_vacancy())))
        result = -ERROR_FULL;
    if (result < 0) {
        assign_free(entered);
        return result;
    }
    *program =
        (struct program){&entered->definition, current_task->program->image, .entered = entered};
    entered_count++;
    return 0;
}

long svc_job_deck(const struct svc_call *call)
{
    const struct entered *own = current_task->program->entered;
    struct job_definition definition;
    long result;

    if (call->first == JOB_DECK_FETCH) {
        if (!own)
            return -ERROR_NO_SUCH_PROGRAM;
        result = job_store(call->third, own->deck, MIN(own->size, call->fourth));
        return result < 0 ? result : (long)own->size;
    }
    if (!task_is_system(current_task))
        return -ERROR_PRIVILEGED;
    if (call->first == JOB_DECK_ENTER)
        return enter(call);
    if (call->first != JOB_DECK_REMOVE)
        return -ERROR_ARGUMENT;
    result = fetch_definition(&definition, call->second);
    return result < 0 ? result : withdraw(definition.name);
}
