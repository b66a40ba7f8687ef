#include "kernel/mm/backing.h"

#include "kernel/io/disk.h"
#include "kernel/job/mcp.h"
#include "kernel/mm/access.h"
#include "kernel/mm/frames.h"
#include "kernel/mm/rules/slots.h"
#include "kernel/panic.h"
#include "kernel/sched/dispatch.h"
#include "kernel/svc.h"

#define SHARE_OF_RAM 4

static struct disk *disk;
static struct slots slots;
static char *bounce;

/* The PDP's queue. A transfer stays here until it is posted, so a new PDP finds what a dead one
 * left. */
static struct transfer {
    void *frame; /* NULL when the entry is free */
    uint32_t slot;
    bool is_write;
} queue[PDP_REQUESTS_MAX];
static size_t outstanding;
static long first_error;
static struct wait_queue work_queued, work_posted;

void backing_start(void)
{
    if (!(disk = virtio_block_find("BACKING")))
        disk = ram_disk_make(frames_bytes(FRAME_FREE) / SHARE_OF_RAM);
    slots.count = disk ? MIN(disk->size / PAGE_BYTES, UINT32_MAX) : 0;
    slots.bits = frames_assign(slots.count / 8 + 8, FRAME_FIXED_NUCLEUS);
    bounce = frames_assign_unset(BATCH_FRAMES * PAGE_BYTES, FRAME_FIXED_NUCLEUS);
    if (!disk || !slots.bits || !bounce)
        panic("no storage for the backing store");
}

void backing_describe(struct storage_status *status)
{
    status->backing_store = disk->size;
    status->backing_store_used = slots.used * PAGE_BYTES;
}

char *backing_bounce(void)
{
    return bounce;
}

bool batch_add(struct batch *batch, void *frame, uint32_t *slot)
{
    batch->frames[batch->count] = frame;
    batch->slots[batch->count++] = slot;
    return batch->count == BATCH_FRAMES;
}

static long hand_to_pdp(const struct batch *batch, bool is_write)
{
    first_error = 0;
    for (size_t i = 0; i < batch->count; i++)
        if (*batch->slots[i])
            queue[outstanding++] = (struct transfer){batch->frames[i], *batch->slots[i], is_write};
    if (!outstanding)
        return 0;
    wake_all(&work_queued);
    while (outstanding)
        wait_on(&work_posted, JOB_WAITING_STORAGE);
    dispatch_notice(IO_ENDED, IO_FACTOR_DISK);
    return first_error;
}

long backing_write(const struct batch *batch)
{
    for (size_t i = 0; i < batch->count; i++)
        if (!*batch->slots[i] && !(*batch->slots[i] = slots_take(&slots)))
            return -ERROR_BACKING_STORE_FULL;
    return hand_to_pdp(batch, true);
}

long backing_read(const struct batch *batch)
{
    return hand_to_pdp(batch, false);
}

long backing_copy(bool is_write, void *frames, uint32_t *slot_numbers, size_t count)
{
    struct batch batch = {0};
    long result = 0;

    for (size_t i = 0; result >= 0 && i < count; i++) {
        if (batch_add(&batch, (char *)frames + i * PAGE_BYTES, &slot_numbers[i]) ||
            i == count - 1) {
            result = is_write ? backing_write(&batch) : backing_read(&batch);
            batch.count = 0;
        }
    }
    return result;
}

void backing_free(uint32_t *slot_numbers, size_t count)
{
    for (uint32_t *slot = slot_numbers; slot < slot_numbers + count; slot++) {
        if (!*slot)
            continue;
        if (disk->forget)
            disk->forget(disk, *slot * PAGE_BYTES);
        slots_give(&slots, *slot);
        *slot = 0;
    }
}

long svc_pdp_fetch(const struct svc_call *call)
{
    struct pdp_request requests[PDP_REQUESTS_MAX];
    size_t count = 0;

    while (!outstanding)
        if (wait_unless_ending(&work_queued, JOB_WAITING) < 0)
            return -ERROR_INTERRUPTED;
    for (uint32_t number = 0; number < PDP_REQUESTS_MAX; number++)
        if (queue[number].frame)
            requests[count++] =
                (struct pdp_request){number, queue[number].slot, queue[number].is_write};
    long result = job_store(call->first, requests, count * sizeof *requests);
    return result < 0 ? result : (long)count;
}

long svc_pdp_transfer(const struct svc_call *call)
{
    struct pdp_request requests[PDP_REQUESTS_MAX];
    struct disk_piece pieces[PDP_REQUESTS_MAX];
    size_t count = call->second;

    if (!count || count > PDP_REQUESTS_MAX)
        return -ERROR_ARGUMENT;
    long result = job_fetch(requests, call->first, count * sizeof *requests);
    if (result < 0)
        return result;
    for (size_t i = 0; i < count; i++) {
        const struct transfer *transfer = &queue[requests[i].number % PDP_REQUESTS_MAX];
        if (requests[i].number >= PDP_REQUESTS_MAX || !transfer->frame ||
            transfer->slot != requests[0].slot + i || transfer->is_write != requests[0].is_write)
            return -ERROR_ARGUMENT;
        pieces[i] = (struct disk_piece){transfer->frame, PAGE_BYTES};
    }

    result =
        disk->transfer(disk, requests[0].is_write, requests[0].slot * PAGE_BYTES, pieces, count);
    if (result < 0) {
        first_error = result;
        mcp_interrupt(INTERRUPT_DISK_ERROR, DISK_BACKING_STORE);
    }
    for (size_t i = 0; i < count; i++)
        queue[requests[i].number].frame = NULL;
    if (!(outstanding -= count))
        wake_all(&work_posted);
    return result;
}
