#include "kernel/job/start.h"

#include "kernel/io/console.h"
#include "kernel/io/devices.h"
#include "kernel/job/jbrp.h"
#include "kernel/job/mcp.h"
#include "kernel/mm/access.h"
#include "kernel/panic.h"
#include "kernel/sched/dispatch.h"
#include "kernel/svc.h"
#include "lib/rules/parameters.h"

#include <string.h>

#define SYSTEM_ONLY_FLAGS (START_DETACHED | START_UNCOUNTED)
#define ALL_FLAGS (SYSTEM_ONLY_FLAGS | START_PRIORITY | START_STATION | START_MEMORY_PRIORITY)
#define RESTARTS_MAX 100

static long schedule(struct program *program, const char *line, struct task **made)
{
    if (program->active_task)
        return -ERROR_NOT_REENTRANT;
    long result = task_make(program, made);
    if (result < 0)
        return result;

    struct task *task = *made;
    if (!(program->definition->bits & JOB_REENTRANT))
        program->active_task = task->number;
    strlcpy(task->title, program->definition->name, sizeof task->title);
    strlcpy(task->page->line, line, sizeof task->page->line);
    parameters_scan(line, NULL, task->page->parameters);
    task->entry.given_priority = task->memory_priority =
        task_is_system(task) ? PRIORITY_MAX : PRIORITY_DEFAULT;
    return 0;
}

void task_begin(struct task *task)
{
    list_remove(&task->mcp_link);
    dispatch_begin(task, jbrp);
}

void start_essential_jobs(void)
{
    static unsigned starts;
    struct program *program;

    for (size_t i = 0; (program = job_list_entry(i)); i++) {
        const char *name = program->definition->name;
        struct task *task;
        if (!(program->definition->bits & JOB_ESSENTIAL) || program->active_task)
            continue;
        if (program->image->is_withdrawn || ++starts > RESTARTS_MAX ||
            schedule(program, name, &task) < 0)
            panic("an essential job cannot be kept running");
        console_station(task->station);
        task->entry.is_mcp = !strcmp(name, "MCP");
        if (task->entry.is_mcp)
            mcp_begins();
        task_begin(task);
    }
}

static void adopt(struct task *child)
{
    child->parent = current_task;
    list_append(&current_task->children, &child->sibling_link);
}

static void inherit(struct task *child)
{
    child->identity = current_task->identity;
    child->identity.is_fixed = child->identity.user[0];
    if (!task_is_system(current_task)) {
        child->entry.given_priority = current_task->entry.given_priority;
        child->memory_priority = current_task->memory_priority;
        child->time_limit = current_task->time_limit;
    }
}

static long check_request(const struct start_request *request, const struct program *program)
{
    if (!program)
        return -ERROR_NO_SUCH_PROGRAM;
    if (request->flags & ~ALL_FLAGS || request->priority > PRIORITY_MAX ||
        request->memory_priority > PRIORITY_MAX || request->queue >= JOB_QUEUES)
        return -ERROR_ARGUMENT;
    if (!task_is_system(current_task) &&
        (request->flags & SYSTEM_ONLY_FLAGS || program->definition->bits & JOB_SYSTEM))
        return -ERROR_PRIVILEGED;
    for (int i = 0; i < STATION_STREAMS; i++)
        if (request->station[i] && request->station[i] != -1 && !device_find(request->station[i]))
            return -ERROR_HANDLE;
    return 0;
}

static void apply_request(struct task *task, const struct start_request *request)
{
    for (int i = 0; i < STATION_STREAMS; i++)
        task->station[i] =
            stream_hold(!request->station[i]        ? current_task->station[i]
                        : request->station[i] == -1 ? &empty_stream
                                                    : device_find(request->station[i]));
    if (request->flags & START_PRIORITY)
        task->entry.given_priority = request->priority;
    if (request->flags & START_MEMORY_PRIORITY)
        task->memory_priority = request->memory_priority;
    if (request->time_limit)
        task->time_limit = request->time_limit;
    task->entry.stations = (request->flags & START_STATION) != 0;
    task->queue = request->queue;
    task->start_time = request->start_time;
    task->page->switches = request->switches;
}

/* A title is only for show, so a long one is cut short. */
static long fetch_title(char title[JOB_TITLE_SIZE], uintptr_t address)
{
    long result = job_fetch_string(title, address, JOB_TITLE_SIZE);

    title[JOB_TITLE_SIZE - 1] = '\0';
    return result == -ERROR_NAME_TOO_LONG ? 0 : result;
}

long svc_start(const struct svc_call *call)
{
    struct start_request request;
    char line[JOB_LINE_SIZE];
    char title[JOB_TITLE_SIZE] = "";
    struct task *task;
    long result;

    if ((result = job_fetch(&request, call->first, sizeof request)) < 0 ||
        (request.title && (result = fetch_title(title, (uintptr_t)request.title)) < 0) ||
        (result = job_fetch_string(line, (uintptr_t)request.line, sizeof line)) < 0)
        return result == -ERROR_NAME_TOO_LONG ? -ERROR_LINE_TOO_LONG : result;
    struct program *program = job_list_find(line);
    if ((result = check_request(&request, program)) < 0 ||
        (result = schedule(program, line, &task)) < 0)
        return result;

    inherit(task);
    apply_request(task, &request);
    if (title[0])
        strlcpy(task->title, title, sizeof task->title);
    if (!(request.flags & START_DETACHED))
        adopt(task);
    task->ends_to_mcp = !task_is_system(task) || current_task->entry.is_mcp;
    task->is_counted =
        !task_is_system(task) && task_is_system(current_task) && !(request.flags & START_UNCOUNTED);
    if (task->is_counted)
        mcp_schedule(task);
    else
        task_begin(task);
    return task->number;
}

long svc_task(const struct svc_call *call)
{
    char title[JOB_TITLE_SIZE] = "";
    struct task *task;
    long result;

    if (call->first >= SPACE_TOP || call->second > SPACE_TOP)
        return -ERROR_ADDRESS;
    if ((call->fourth && (result = fetch_title(title, call->fourth)) < 0) ||
        (result = task_make(current_task->program, &task)) < 0)
        return result;

    strlcpy(task->title, title[0] ? title : current_task->title, sizeof task->title);
    task->entry.given_priority = task->memory_priority = PRIORITY_MAX;
    inherit(task);
    adopt(task);
    task->ends_to_mcp = !task_is_system(task);
    task->structure = current_task->structure;
    task->structure->users++;
    list_append(&task->structure->tasks, &task->structure_link);
    for (int i = 0; i < STATION_STREAMS; i++)
        task->station[i] = stream_hold(current_task->station[i]);
    trap_frame_enter(task_frame(task), call->first, call->second);
    task_frame(task)->rdi = call->third;
    dispatch_begin(task, jbrp_join);
    return task->number;
}
