/* The operator's view beneath the files: sectors, the path of a look-up, and the check. */
#include "kernel/fs/pack_volume.h"
#include "kernel/mm/access.h"
#include "kernel/mm/assign.h"
#include "kernel/svc.h"

#include <string.h>

struct inquiry {
    struct pack *pack;
    uint64_t operand;
    struct pack_title title;
    union {
        struct pack_summary summary;
        struct pack_check check;
        struct pack_look_up look_up;
        uint8_t sector[SECTOR_BYTES];
        char text[TITLE_SIZE];
    };
};

static long summarize(struct inquiry *inquiry)
{
    struct pack *pack = inquiry->pack;
    long result = pack_ready(pack);

    inquiry->summary = (struct pack_summary){
        .sectors = pack->clusters.count * CLUSTER_SECTORS,
        .free_sectors = pack->available.free_count * CLUSTER_SECTORS,
        .files = pack->directory.file_count,
        .was_new = pack->was_new,
        .was_recovered = pack->was_recovered,
        .is_damaged = pack->is_damaged,
    };
    return result;
}

static long check(struct inquiry *inquiry)
{
    return pack_check(inquiry->pack, &inquiry->check);
}

/* The bytes are given even if their check fails; the result is then 1. */
static long read_sector(struct inquiry *inquiry)
{
    struct clusters *clusters = &inquiry->pack->clusters;

    if (inquiry->operand >= clusters->count * CLUSTER_SECTORS)
        return -ERROR_ARGUMENT;
    long result = sector_read(clusters, (uint32_t)inquiry->operand, inquiry->sector);
    return result == -ERROR_DAMAGED ? 1 : result;
}

static long read_and_note(void *argument, uint32_t sector, uint8_t bytes[SECTOR_BYTES])
{
    struct inquiry *inquiry = argument;

    if (inquiry->look_up.steps < LOOK_UP_STEPS_MAX)
        inquiry->look_up.sectors[inquiry->look_up.steps] = sector;
    inquiry->look_up.steps++;
    return sector_read(&inquiry->pack->clusters, sector, bytes);
}

/* The path is that of the chains. Where long names share an entry name, the index knows whose. */
static long look_up(struct inquiry *inquiry)
{
    struct directory_reader reader = {read_and_note, inquiry};
    uint8_t family[NAME_BYTES], file[NAME_BYTES];
    struct indexed *indexed;
    struct header header;

    memset(&inquiry->look_up, 0, sizeof inquiry->look_up);
    directory_name(family, inquiry->title.family);
    directory_name(file, inquiry->title.file);
    long result = directory_look_up(&reader, inquiry->title.family[0] ? family : NULL, file);
    if (result >= 0 && (result = pack_find(inquiry->pack, &inquiry->title, &indexed, &header)) >= 0)
        inquiry->look_up.header = indexed->entry.sector;
    return result == -ERROR_NO_SUCH_FILE ? 0 : result;
}

static long save_cold_start(struct inquiry *inquiry)
{
    return pack_save_cold_start(inquiry->pack, inquiry->sector);
}

static long fetch_operands(struct inquiry *inquiry, const struct svc_call *call)
{
    inquiry->operand = call->second;
    if (call->first == PACK_SAVE_COLD_START)
        return job_fetch(inquiry->sector, call->third, SECTOR_BYTES);
    if (call->first != PACK_LOOK_UP)
        return 0;
    long result = job_fetch_string(inquiry->text, call->second, sizeof inquiry->text);
    return result < 0 ? result : title_parse(&inquiry->title, inquiry->text);
}

long svc_pack_inspect(const struct svc_call *call)
{
    static const struct {
        long (*answer)(struct inquiry *inquiry);
        size_t size;
    } questions[] = {
        [PACK_SUMMARY] = {summarize, sizeof(struct pack_summary)},
        [PACK_CHECK] = {check, sizeof(struct pack_check)},
        [PACK_SECTOR] = {read_sector, SECTOR_BYTES},
        [PACK_LOOK_UP] = {look_up, sizeof(struct pack_look_up)},
        [PACK_SAVE_COLD_START] = {save_cold_start, 0},
    };

    if (call->first >= COUNT_OF(questions))
        return -ERROR_ARGUMENT;
    struct inquiry *inquiry = assign(sizeof *inquiry);
    long result = inquiry ? fetch_operands(inquiry, call) : -ERROR_NO_STORAGE;
    if (result >= 0 && (result = pack_enter(&inquiry->pack)) >= 0) {
        result = questions[call->first].answer(inquiry);
        pack_leave();
    }
    long stored =
        result < 0 ? 0 : job_store(call->third, inquiry->sector, questions[call->first].size);
    assign_free(inquiry);
    return stored < 0 ? stored : result;
}
