#include "tests/unit/kernel/pack_rig.h"

#include "kernel/mm/assign.h"
#include "lib/abi/error.h"
#include "tests/unit/unit.h"

#include <stdio.h>
#include <stdlib.h>

void *assign(size_t bytes)
{
    return calloc(1, bytes);
}

void assign_free(void *block)
{
    free(block);
}

static bool fails_now(struct memory_disk *memory)
{
    memory->operations++;
    return memory->operations >= memory->fails_from && memory->operations < memory->fails_until;
}

/* A write that fails may have reached the disk all the same, so every other one does. */
static long transfer(struct disk *disk, bool is_write, uint64_t offset,
                     const struct disk_piece *pieces, size_t count)
{
    struct memory_disk *memory = (struct memory_disk *)disk;
    bool fails = fails_now(memory);

    assert_true(count == 1 && offset + pieces->size <= disk->size);
    if (is_write && memory->observe)
        memory->observe(offset, pieces->bytes, pieces->size);
    if (is_write && (!fails || memory->operations % 2))
        memcpy(memory->bytes + offset, pieces->bytes, pieces->size);
    else if (!is_write && !fails)
        memcpy(pieces->bytes, memory->bytes + offset, pieces->size);
    return fails ? -ERROR_IO : 0;
}

static long flush(struct disk *disk)
{
    struct memory_disk *memory = (struct memory_disk *)disk;

    if (memory->observe)
        memory->observe(0, NULL, 0);
    return fails_now(memory) ? -ERROR_IO : 0;
}

struct rig *rig_make(uint32_t clusters)
{
    struct rig *rig = calloc(1, sizeof *rig);

    rig->disk.disk = (struct disk){clusters * CLUSTER_DISK_BYTES, transfer, flush, NULL};
    rig->disk.bytes = calloc(clusters, CLUSTER_DISK_BYTES);
    rig->pack = calloc(1, sizeof *rig->pack);
    assert_int_equal(pack_brand(rig->pack, &rig->disk.disk), 0);
    return rig;
}

void rig_free(struct rig *rig)
{
    pack_forget(rig->pack);
    free(rig->pack);
    free(rig->disk.bytes);
    free(rig);
}

long rig_mount(struct rig *rig)
{
    pack_forget(rig->pack);
    memset(rig->pack, 0, sizeof *rig->pack);
    rig->pack->now = 536457600;
    return pack_mount(rig->pack, &rig->disk.disk, &rig->cache);
}

/* Enough names hash alike, and share a family, for both kinds of chain to grow and shrink. */
struct pack_title rig_title(unsigned file)
{
    struct pack_title title;
    char text[80];

    if (file < 16)
        snprintf(text, sizeof text, "%c%c", 'A' + file, 'A' + file);
    else if (file < 44)
        snprintf(text, sizeof text, file % 2 ? "AA/F%u" : "AA/a name too long for an entry, %u",
                 file);
    else
        snprintf(text, sizeof text, "Z%uZ%u/ONLY", file, file);
    assert_int_equal(title_parse(&title, text), 0);
    return title;
}

static size_t random_size(struct rig *rig, size_t most)
{
    static const uint32_t scales[] = {100, 100, CLUSTER_BYTES, 4 * CLUSTER_BYTES, MODEL_FILE_BYTES};
    size_t size = random_below(&rig->seed, scales[random_below(&rig->seed, COUNT_OF(scales))]);

    if (!random_below(&rig->seed, 4))
        size = size / CLUSTER_BYTES * CLUSTER_BYTES;
    return MIN(size, most);
}

static void resize(struct model_file *model, size_t length)
{
    if (length > model->length)
        memset(model->bytes + model->length, 0, length - model->length);
    model->length = length;
}

static bool reads_as(struct pack_file *file, const struct model_file *model)
{
    uint8_t bytes[MODEL_FILE_BYTES + 1];

    return file_read(file, 0, bytes, sizeof bytes) == (long)model->length &&
           !memcmp(bytes, model->bytes, model->length);
}

static long edit(struct rig *rig, struct pack_file *file, struct model_file *model)
{
    unsigned choice = random_below(&rig->seed, 6);
    size_t at = choice < 3 ? model->length : random_size(rig, MODEL_FILE_BYTES);

    if (choice == 5) {
        resize(model, at);
        return file_truncate(file, at);
    }
    size_t size = random_size(rig, MODEL_FILE_BYTES - at);
    resize(model, MAX(model->length, at + size));
    for (size_t i = 0; i < size; i++)
        model->bytes[at + i] = (uint8_t)random_below(&rig->seed, 256);
    return file_write(file, at, model->bytes + at, size);
}

/* All the while a reader has the old version open, and must go on seeing it. */
static long write_file(struct rig *rig, unsigned index)
{
    struct pack_title title = rig_title(index);
    struct model_file *model = &rig->pending.files[index];
    bool replaces = !random_below(&rig->seed, 3), is_abandoned = !random_below(&rig->seed, 10);
    struct pack_file *reader = NULL, *file;
    long result = model->exists ? file_open(rig->pack, &title, OPEN_READ, &reader) : 0;

    if (result >= 0 &&
        (result = file_open(rig->pack, &title, OPEN_WRITE | (replaces ? OPEN_REPLACE : OPEN_CREATE),
                            &file)) >= 0) {
        if (replaces || !model->exists)
            model->length = 0;
        model->exists = true;
        for (unsigned edits = random_below(&rig->seed, 4); result >= 0 && edits; edits--)
            result = edit(rig, file, model);
        if (result >= 0 && !rig->disk.fails_until)
            assert_true(reads_as(file, model));
        if (is_abandoned)
            *model = rig->model.files[index];
        else if (result >= 0)
            result = file_commit(file);
        file_close(file);
    }
    if (reader && !rig->disk.fails_until)
        assert_true(reads_as(reader, &rig->model.files[index]));
    if (reader)
        file_close(reader);
    return result;
}

static long take_step(struct rig *rig, unsigned index, unsigned other)
{
    struct model_file *files = rig->pending.files;
    struct pack_title title = rig_title(index), other_title = rig_title(other);
    unsigned choice = random_below(&rig->seed, 40);

    if (choice == 0 && !rig->disk.fails_until) {
        assert_int_equal(pack_dismount(rig->pack), 0);
        assert_int_equal(rig_mount(rig), 0);
        assert_false(rig->pack->was_recovered);
        return 0;
    }
    if (choice < 10 && files[index].exists) {
        files[index].exists = false;
        return file_remove(rig->pack, &title);
    }
    if (choice < 14 && files[index].exists && !files[other].exists) {
        files[other] = files[index];
        files[index].exists = false;
        return file_rename(rig->pack, &title, &other_title);
    }
    return write_file(rig, index);
}

long rig_step(struct rig *rig)
{
    unsigned index = random_below(&rig->seed, MODEL_FILES),
             other = random_below(&rig->seed, MODEL_FILES);
    long result = take_step(rig, index, other);
    struct model *from = result < 0 ? &rig->model : &rig->pending;
    struct model *to = result < 0 ? &rig->pending : &rig->model;

    to->files[index] = from->files[index];
    to->files[other] = from->files[other];
    return result;
}

bool rig_matches(struct rig *rig, const struct model *model)
{
    uint32_t count = 0;

    for (unsigned index = 0; index < MODEL_FILES; index++) {
        struct pack_title title = rig_title(index);
        struct pack_file *file;
        long result = file_open(rig->pack, &title, OPEN_READ, &file);
        bool matches = model->files[index].exists ? !result && reads_as(file, &model->files[index])
                                                  : result == -ERROR_NO_SUCH_FILE;
        if (!result)
            file_close(file);
        if (!matches)
            return false;
        count += !result;
    }
    return count == rig->pack->directory.file_count;
}

bool rig_is_clean(struct rig *rig)
{
    struct pack_check report;

    assert_int_equal(pack_check(rig->pack, &report), 0);
    if (report.problems)
        print_message("%s\n", report.first_problems[0]);
    return !report.problems;
}
