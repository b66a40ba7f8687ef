#include "kernel/mm/code.h"

#include "kernel/mm/access.h"
#include "kernel/mm/assign.h"
#include "kernel/mm/backing.h"
#include "kernel/mm/frames.h"
#include "lib/abi/error.h"

#include <string.h>

#define HASH_START 0xCBF29CE484222325
#define HASH_PRIME 0x100000001B3
#define CHAINS 256

static struct list chains[CHAINS];

long code_stage(struct staged *staged, enum core_kind kind, uintptr_t from, size_t given,
                size_t size)
{
    size_t stride = kind == CORE_REGIONS ? REGION_PAGE_BYTES : PAGE_BYTES;
    long result = 0;

    *staged =
        (struct staged){.frame_count = ROUND_UP(size, stride) / stride, .size = size, .kind = kind};
    if (!(staged->frames = frames_assign(staged->frame_count * PAGE_BYTES, FRAME_ASSIGN_FREE)))
        return -ERROR_NO_STORAGE;
    for (size_t at = 0; result >= 0 && at < given; at += stride)
        result = job_fetch(staged->frames + at / stride * PAGE_BYTES, from + at,
                           MIN(stride, given - at));
    return result;
}

void code_unstage(const struct staged *staged)
{
    if (staged->frames)
        frames_free(staged->frames, staged->frame_count * PAGE_BYTES);
}

static uint64_t hash_of(const struct staged *staged)
{
    const uint64_t *words = (const uint64_t *)staged->frames;
    uint64_t hash = HASH_START;

    for (size_t i = 0; i < staged->frame_count * PAGE_BYTES / sizeof *words; i++)
        hash = (hash << 5 | hash >> 59) * HASH_PRIME ^ words[i];
    return hash;
}

static bool has_same_bytes(struct code *code, const struct staged *staged)
{
    for (size_t first = 0; first < code->frame_count; first += BATCH_FRAMES) {
        size_t count = MIN(code->frame_count - first, BATCH_FRAMES);
        if (backing_copy(false, backing_bounce(), code->slots + first, count) < 0 ||
            memcmp(backing_bounce(), staged->frames + first * PAGE_BYTES, count * PAGE_BYTES) != 0)
            return false;
    }
    return true;
}

long code_hold(const struct staged *staged, struct code **held)
{
    uint64_t hash = hash_of(staged);
    struct list *chain = &chains[(hash >> 32) % CHAINS];
    size_t count = staged->frame_count;

    list_each (struct code, code, chain, link) {
        if (code->hash == hash && code->size == staged->size && code->kind == staged->kind &&
            has_same_bytes(code, staged)) {
            code->holders++;
            *held = code;
            return 0;
        }
    }
    struct code *code = assign(sizeof *code + count * (sizeof(void *) + sizeof(uint32_t)));
    if (!code)
        return -ERROR_NO_STORAGE;
    *code = (struct code){.hash = hash,
                          .size = staged->size,
                          .frame_count = count,
                          .kind = staged->kind,
                          .holders = 1,
                          .frames = (void **)(code + 1)};
    code->slots = (uint32_t *)(code->frames + count);
    list_append(chain, &code->link);

    long result = backing_copy(true, staged->frames, code->slots, count);
    if (result < 0)
        code_drop(code);
    else
        *held = code;
    return result;
}

void code_drop(struct code *code)
{
    if (--code->holders)
        return;
    backing_free(code->slots, code->frame_count);
    list_remove(&code->link);
    assign_free(code);
}

size_t code_need(const struct code *code)
{
    return code->demand_count ? 0 : code->size;
}

static long load(struct code *code)
{
    struct batch batch = {0};
    long result = 0;

    for (size_t i = 0; result >= 0 && i < code->frame_count; i++) {
        if (!(code->frames[i] = frame_assign(FRAME_GUEST)))
            return -ERROR_NO_STORAGE;
        if (batch_add(&batch, code->frames[i], &code->slots[i]) || i == code->frame_count - 1) {
            result = backing_read(&batch);
            batch.count = 0;
        }
    }
    return result;
}

long code_attach(struct code *code, struct area *area, uintptr_t address)
{
    long result = code->demand_count ? 0 : load(code);

    core_charge(holdings_of(area->space), code->kind, (long)code->size, (long)code_need(code));
    code->demand_count++;
    for (size_t i = 0; result >= 0 && i < code->frame_count; i++) {
        uintptr_t page = address + i * PAGE_BYTES;
        space_unmap_and_free(area->space, page);
        if ((result = area_map(area, page, code->frames[i], 0)) >= 0)
            *space_entry(area->space, page) &= ~(uint64_t)PAGE_WRITABLE;
    }
    if (result < 0)
        code_detach(code, area, address);
    return result;
}

void code_detach(struct code *code, struct area *area, uintptr_t address)
{
    code->demand_count--;
    for (size_t i = 0; i < code->frame_count; i++) {
        space_unmap_and_free(area->space, address + i * PAGE_BYTES);
        if (!code->demand_count && code->frames[i]) {
            frame_free(code->frames[i]);
            code->frames[i] = NULL;
        }
    }
    core_charge(holdings_of(area->space), code->kind, -(long)code->size, -(long)code_need(code));
}
