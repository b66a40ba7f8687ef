/* A typed stub for each supervisor call. A negative result is an `enum error`. */
#pragma once

#include "lib/abi/error.h"
#include "lib/abi/file.h"
#include "lib/abi/job.h"
#include "lib/abi/mcp.h"
#include "lib/abi/pack.h"
#include "lib/abi/storage.h"
#include "lib/abi/svc.h"
#include "lib/abi/system.h"
#include "lib/abi/wait.h"

#include <stddef.h>

static inline long svc(long number, long first, long second, long third, long fourth)
{
    __asm__ volatile("int %5"
                     : "+a"(number)
                     : "D"(first), "S"(second), "d"(third), "c"(fourth), "i"(SVC_VECTOR)
                     : "memory");
    return number;
}

/* Jobs */

/* Ends the task, or enters its intercept routine. */
static inline _Noreturn void svc_exit(int status)
{
    for (;;)
        svc(SVC_EXIT, status, 0, 0, 0);
}

/* Sends the next EXIT, fault or STOP to `routine`, once, on the stack that ends at `stack_top`.
 * The routine must not return. After a STOP the job has two seconds left. NULL disarms it. */
static inline long svc_intercept(intercept_routine *routine, void *stack_top)
{
    return svc(SVC_INTERCEPT, (long)routine, (long)stack_top, 0, 0);
}

/* Starts a child and returns its number. A user's job that a system job starts waits in a job
 * queue for the MCP; the child of a user's job begins at once. Children end with their parent. */
static inline long svc_start(const struct start_request *request)
{
    return svc(SVC_START, (long)request, 0, 0, 0);
}

/* Waits for the child (0: any child) to end, frees its entry and returns its number. */
static inline long svc_collect(uint32_t child, struct job_status *status)
{
    return svc(SVC_COLLECT, child, (long)status, 0, 0);
}

/* Starts a child in this address space, with the same logical devices, and returns its number.
 * It must end by svc_exit. The C library is not safe in two tasks at once. */
static inline long svc_task(void (*entry)(void *argument, struct job_page *page), void *stack_top,
                            void *argument, const char *title)
{
    return svc(SVC_TASK, (long)entry, (long)stack_top, (long)argument, (long)title);
}

/* Job 0 is the caller. */
static inline long svc_control(uint32_t job, enum control_action action, long value)
{
    return svc(SVC_CONTROL, job, action, value, 0);
}

static inline long svc_job_status(uint32_t job, struct job_status *status)
{
    return svc(SVC_JOB_STATUS, job, (long)status, 0, 0);
}

/* Fills in the status of every job, oldest first, and returns how many there were room for. */
static inline long svc_job_table(struct job_status *table, size_t capacity)
{
    return svc(SVC_JOB_TABLE, (long)table, (long)capacity, 0, 0);
}

/* Copies an entry of the job list. Returns the task number of an active job that is not
 * re-entrant, otherwise 0. */
static inline long svc_job_list(size_t index, struct job_definition *definition)
{
    return svc(SVC_JOB_LIST, (long)index, (long)definition, 0, 0);
}

/* Acts for `user` from now on: files are made in that name and permits apply. The empty name is
 * the operator, whom no permit binds. A job started while its parent acts for a user stays that
 * user for good. */
static inline long svc_user(const char *user, enum user_flags flags)
{
    return svc(SVC_USER, (long)user, flags, 0, 0);
}

/* Puts a job in the job list, takes it out, or gives it its own deck: see lib/abi/job_deck.h. */
static inline long svc_job_deck(long action, const struct job_definition *definition, void *deck,
                                size_t size)
{
    return svc(SVC_JOB_DECK, action, (long)definition, (long)deck, (long)size);
}

/* Waits */

static inline long svc_yield(void)
{
    return svc(SVC_YIELD, 0, 0, 0, 0);
}

/* Waits on the CPU queue until the `mask` bits of an unpaged byte are zero. */
static inline long svc_wayt(const volatile void *byte, uint8_t mask)
{
    return svc(SVC_WAYT, (long)byte, mask, 0, 0);
}

/* The same wait, off the queue. The waker clears the bits and then calls svc_awake. */
static inline long svc_sleep(const volatile void *byte, uint8_t mask)
{
    return svc(SVC_SLEEP, (long)byte, mask, 0, 0);
}

static inline long svc_awake(uint32_t job)
{
    return svc(SVC_AWAKE, job, 0, 0, 0);
}

/* The complex wait. Returns the index of the leftmost event that has happened. To poll, put a
 * time of 0 last. */
static inline long svc_wait(const struct event *events, size_t count, enum wait_flags flags)
{
    return svc(SVC_WAIT, (long)events, (long)count, flags, 0);
}

/* Raises SIGNAL_ALARM at a time on the monotonic clock. 0 cancels it. */
static inline long svc_alarm(uint64_t when)
{
    return svc(SVC_ALARM, (long)when, 0, 0, 0);
}

/* Devices and files */

/* Returns a logical device number. */
static inline long svc_open(const char *title, enum open_flags flags)
{
    return svc(SVC_OPEN, (long)title, flags, 0, 0);
}

/* When this succeeds a file on the pack, or a replacement, is on disk. A job that ends without it
 * leaves such a file as it was at its last STREAM_SYNC. */
static inline long svc_close(int device)
{
    return svc(SVC_CLOSE, device, 0, 0, 0);
}

/* Returns the number of bytes read, 0 at the end. A file gives less than `size` only at its end. */
static inline long svc_read(int device, void *buffer, size_t size)
{
    return svc(SVC_READ, device, (long)buffer, (long)size, 0);
}

/* Writes all of it, or fails. */
static inline long svc_write(int device, const void *buffer, size_t size)
{
    return svc(SVC_WRITE, device, (long)buffer, (long)size, 0);
}

static inline long svc_seek(int device, int64_t offset, enum seek_origin origin)
{
    return svc(SVC_SEEK, device, offset, origin, 0);
}

static inline long svc_stream_control(int device, enum stream_control control, int64_t value)
{
    return svc(SVC_STREAM_CONTROL, device, control, value, 0);
}

/* Acquires a device by its four-character type, as a job header does. */
static inline long svc_device(const char *type)
{
    return svc(SVC_DEVICE, (long)type, 0, 0, 0);
}

/* Opens one end (OPEN_READ or OPEN_WRITE) of the queue of bytes called `name`, which is made if
 * need be and lasts while an end is open. A write of up to a page is never split. A writer waits
 * while `capacity` bytes are unread. A reader meets the end once a writer has come and all have
 * gone. */
static inline long svc_queue(const char *name, enum open_flags end, size_t capacity)
{
    return svc(SVC_QUEUE, (long)name, end, (long)capacity, 0);
}

static inline long svc_file_status(const char *title, struct file_status *status)
{
    return svc(SVC_FILE_STATUS, (long)title, (long)status, 0, 0);
}

/* Opens a folder or family ("" for the pack's directory). Reads give `struct file_status`. */
static inline long svc_directory(const char *title)
{
    return svc(SVC_DIRECTORY, (long)title, 0, 0, 0);
}

static inline long svc_remove(const char *title)
{
    return svc(SVC_REMOVE, (long)title, 0, 0, 0);
}

/* Refused if `to` exists. */
static inline long svc_rename(const char *from, const char *to)
{
    return svc(SVC_RENAME, (long)from, (long)to, 0, 0);
}

/* For a file on the pack that is open for writing, or whose permits the user may change. They go
 * to disk with the file. */
static inline long svc_set_attributes(int device, const struct file_attributes *attributes)
{
    return svc(SVC_SET_ATTRIBUTES, device, (long)attributes, 0, 0);
}

static inline long svc_pack_inspect(enum pack_question question, long operand, void *answer)
{
    return svc(SVC_PACK_INSPECT, question, operand, (long)answer, 0);
}

/* Storage */

/* Returns the address of a new area. */
static inline long svc_area(enum area_kind kind, size_t size)
{
    return svc(SVC_AREA, kind, (long)size, 0, 0);
}

static inline long svc_release(void *area)
{
    return svc(SVC_RELEASE, (long)area, 0, 0, 0);
}

/* Maps the pinned pages called `name`, made if need be, and returns their address. They last
 * while a job has them mapped. */
static inline long svc_share(const char *name, size_t size)
{
    return svc(SVC_SHARE, (long)name, (long)size, 0, 0);
}

/* Gives the address space its one window for segments, and returns the window's address. */
static inline long svc_window(size_t size)
{
    return svc(SVC_WINDOW, (long)size, 0, 0, 0);
}

/* Defines a segment, absent as yet, and returns its number, which is 1 to SEGMENTS_MAX. */
static inline long svc_segment(const struct segment_request *request)
{
    return svc(SVC_SEGMENT, (long)request, 0, 0, 0);
}

/* Makes it present, and returns its offset in the window. This is a safe point for every task of
 * the address space: afterwards, if SIGNAL_MOVED is up, repair descriptors before going on. The
 * last three segments made present are overlaid only if nothing else will do. */
static inline long svc_segment_present(uint32_t segment)
{
    return svc(SVC_SEGMENT_PRESENT, segment, 0, 0, 0);
}

static inline long svc_segment_free(uint32_t segment)
{
    return svc(SVC_SEGMENT_FREE, segment, 0, 0, 0);
}

/* Lists segments that have been overlaid since they were last made present, each once, and returns
 * how many. It lowers SIGNAL_MOVED when there are no more. */
static inline long svc_segments_moved(struct segment_move *moves, size_t capacity)
{
    return svc(SVC_SEGMENTS_MOVED, (long)moves, (long)capacity, 0, 0);
}

/* The answer to SIGNAL_STORAGE, which it lowers. */
static inline long svc_safe_point(void)
{
    return svc(SVC_SAFE_POINT, 0, 0, 0, 0);
}

/* Returns the region's area, for svc_release, which also ends a turn at a reusable program. */
static inline long svc_region(const struct region_request *request)
{
    return svc(SVC_REGION, (long)request, 0, 0, 0);
}

/* Writes all of a job's pages, segments and regions out. They come back when it touches them. */
static inline long svc_roll_out(uint32_t job)
{
    return svc(SVC_ROLL_OUT, job, 0, 0, 0);
}

/* The PDP */

/* Waits for work, and returns the number of requests. */
static inline long svc_pdp_fetch(struct pdp_request requests[PDP_REQUESTS_MAX])
{
    return svc(SVC_PDP_FETCH, (long)requests, 0, 0, 0);
}

/* Makes one transfer of requests that go the same way and whose slots follow one another, and posts
 * them complete. */
static inline long svc_pdp_transfer(const struct pdp_request *requests, size_t count)
{
    return svc(SVC_PDP_TRANSFER, (long)requests, (long)count, 0, 0);
}

/* The MCP */

/* Hands the message to the MCP and waits for the reply, which overwrites it. */
static inline long svc_communicate(struct communicate *message)
{
    return svc(SVC_COMMUNICATE, (long)message, 0, 0, 0);
}

static inline long svc_fetch_communicate(struct communicate *message)
{
    return svc(SVC_FETCH_COMMUNICATE, (long)message, 0, 0, 0);
}

static inline long svc_reinstate(const struct communicate *reply)
{
    return svc(SVC_REINSTATE, (long)reply, 0, 0, 0);
}

static inline long svc_fetch_interrupt(struct interrupt_entry *entry)
{
    return svc(SVC_FETCH_INTERRUPT, (long)entry, 0, 0, 0);
}

/* The system */

/* Copies the value of one of the launcher's options, and returns its length. */
static inline long svc_option(const char *name, char *value, size_t size)
{
    return svc(SVC_OPTION, (long)name, (long)value, (long)size, 0);
}

static inline long svc_system_status(struct system_status *status)
{
    return svc(SVC_SYSTEM_STATUS, (long)status, 0, 0, 0);
}

static inline long svc_system_set(enum system_setting setting, int64_t value)
{
    return svc(SVC_SYSTEM_SET, setting, value, 0, 0);
}

/* Has the supervisor obey DIS, MOD, SE or TRCTP, replying on the caller's PTR device. Returns 0,
 * or 1 if it refused the operands, or -ERROR_NO_SUCH_PROGRAM if the line is not one of its own. */
static inline long svc_supervisor_command(const char *line)
{
    return svc(SVC_SUPERVISOR_COMMAND, (long)line, 0, 0, 0);
}

/* Writes the trace records made since the last call, a line each, but for interrupts and the
 * caller's own SVCs. */
static inline long svc_trace_write(int device)
{
    return svc(SVC_TRACE_WRITE, device, 0, 0, 0);
}

static inline long svc_power_off(void)
{
    return svc(SVC_POWER_OFF, 0, 0, 0, 0);
}
