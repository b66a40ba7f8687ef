/* Overwrites bytes of a sound pack and seals their sectors again, as only malice could; then starts
 * it, checks it, and reads and changes its files. Each 5 bytes of input are a place and a value. */
#include "tests/unit/kernel/pack_rig.h"

#include <stdlib.h>
#include <string.h>

#define CLUSTERS 160

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void corrupt(struct rig *rig, const uint8_t *data)
{
    uint32_t cluster = data[0] % CLUSTERS;
    size_t at = (data[1] << 8 | data[2]) % (data[3] & 1 ? CLUSTER_BYTES : 5 * SECTOR_BYTES);
    uint8_t bytes[CLUSTER_BYTES];

    if (data[3] == 0) {
        rig->disk.bytes[cluster * CLUSTER_DISK_BYTES + at] = data[4];
    } else if (clusters_read(&rig->pack->clusters, cluster, 1, bytes) >= 0) {
        bytes[at] = data[4];
        clusters_write(&rig->pack->clusters, cluster, 1, bytes);
    }
}

static void use_file(struct pack *pack, unsigned index)
{
    static uint8_t bytes[MODEL_FILE_BYTES];
    struct pack_title title = rig_title(index), other = rig_title((index + 7) % MODEL_FILES);
    struct pack_file *file;

    if (index % 4 == 0)
        file_remove(pack, &title);
    if (index % 4 == 1)
        file_rename(pack, &title, &other);
    if (file_open(pack, &title, index % 2 ? OPEN_READ : OPEN_WRITE | OPEN_CREATE, &file) < 0)
        return;
    file_read(file, 0, bytes, sizeof bytes);
    if (file->is_writer && file_write(file, index % 3 ? file->header.length : 5, bytes, 100) >= 0)
        file_commit(file);
    file_close(file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct rig *rig;
    static uint8_t sound[CLUSTERS * CLUSTER_DISK_BYTES];
    struct pack_check report;

    if (!rig) {
        rig = rig_make(CLUSTERS);
        rig_mount(rig);
        for (int step = 0; step < 150; step++)
            rig_step(rig);
        pack_dismount(rig->pack);
        memcpy(sound, rig->disk.bytes, sizeof sound);
    }
    memcpy(rig->disk.bytes, sound, sizeof sound);
    rig_mount(rig);
    for (size_t at = 0; at + 5 <= size && at < 200; at += 5)
        corrupt(rig, data + at);
    memset(rig->disk.bytes + CLUSTER_JOURNAL * CLUSTER_DISK_BYTES, 0, size % 8 ? 4 : 0);
    if (rig_mount(rig) < 0)
        return 0;
    pack_check(rig->pack, &report);
    for (unsigned index = 0; index < MODEL_FILES; index++)
        use_file(rig->pack, index);
    pack_dismount(rig->pack);
    return 0;
}
