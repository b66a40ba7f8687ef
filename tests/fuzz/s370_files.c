/* The files of a System/370. An input is read as a configuration; and then, after a script of
 * commands, as a tape, as a deck, and as damage to a sound disk, on each of which the script is
 * run. Every file is in memory, whatever it is called. */
#define _GNU_SOURCE
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "emu/s370/cpu/bytes.h"
#include "emu/s370/machine.h"

#define DEVICE 0x180
#define CAW 0x48
#define CCWS 0x400
#define AREAS 0x1000
#define AREA_BYTES 0x1000

/* A command is its code, a byte for its count and flags, and the start of its data. */
#define COMMANDS 8
#define COMMAND_BYTES 10
#define SCRIPT_BYTES (COMMANDS * COMMAND_BYTES)

/* One cylinder of a 2311. */
#define DISK_HEADER 512
#define HEADS 10
#define SLOT 4096

enum file {
    CONFIGURATION,
    MEDIUM,
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static int descriptors[2];
static uint8_t main_storage[S370_STORAGE_MAX];

static void name_file(enum file file, char *title)
{
    snprintf(title, S370_TITLE_SIZE, "/proc/self/fd/%d", descriptors[file]);
}

static void fill_file(enum file file, const void *bytes, size_t size)
{
    if (!descriptors[file])
        descriptors[file] = memfd_create("s370", 0);
    if (ftruncate(descriptors[file], 0) != 0 ||
        pwrite(descriptors[file], bytes, size, 0) != (ssize_t)size)
        abort();
}

static const char *locate(void *context, const char *name, char *title)
{
    (void)context;
    name_file(strstr(name, "cnf") ? CONFIGURATION : MEDIUM, title);
    return NULL;
}

static uint64_t stopped_clock(void *context)
{
    (void)context;
    return 0;
}

static uint8_t *storage(void *context, size_t size)
{
    (void)context;
    return main_storage + sizeof main_storage - size;
}

static const char *last_error(void)
{
    return "an error";
}

static void lay_out_script(uint8_t *bytes, const uint8_t *script)
{
    static const uint16_t counts[] = {1,  2,  4,  5,   6,    8,    9,    16,
                                      24, 80, 88, 255, 2000, 3625, 4000, 65535};
    for (unsigned i = 0; i < COMMANDS; i++, script += COMMAND_BYTES) {
        uint8_t *ccw = bytes + CCWS + S370_CCW_BYTES * i;
        bool is_tic = (script[0] & 0x0F) == 0x08;
        uint32_t address =
            is_tic ? CCWS + S370_CCW_BYTES * (script[0] >> 5) : AREAS + AREA_BYTES * i;
        put32(ccw, (uint32_t)script[0] << 24 | address);
        put32(ccw + 4,
              (uint32_t)((script[1] & 0xF0) ^ S370_CHAIN_COMMAND) << 24 | counts[script[1] & 15]);
        memcpy(bytes + AREAS + AREA_BYTES * i, script + 2, COMMAND_BYTES - 2);
    }
}

/* Starts from each command in turn, since any may break the chain. */
static void run_script(struct s370_machine *machine, const uint8_t *script)
{
    struct s370_bus *bus = &machine->channels.bus;
    memset(machine->storage.bytes, 0, machine->storage.size);
    for (unsigned first = 0; first < COMMANDS; first++) {
        lay_out_script(machine->storage.bytes, script);
        put32(machine->storage.bytes + CAW, CCWS + S370_CCW_BYTES * first);
        bus->order(bus->channels, S370_START_IO, DEVICE, 0);
        if (s370_channels_work(&machine->channels))
            bus->order(bus->channels, S370_HALT_IO, DEVICE, 0);
        s370_channels_work(&machine->channels);
        if (bus->pending)
            bus->take_interruption(bus->channels, bus->pending, 0);
    }
}

static void try_machine(const void *configuration, size_t size, const uint8_t *script)
{
    static FILE *discarded;
    uint64_t instructions;
    char title[S370_TITLE_SIZE];
    discarded = discarded ? discarded : fopen("/dev/null", "w");
    const struct s370_host host = {.now = stopped_clock,
                                   .locate = locate,
                                   .storage = storage,
                                   .last_error = last_error,
                                   .keyboard = -1,
                                   .typewriter = discarded,
                                   .notes = discarded,
                                   .instructions = &instructions};
    struct s370_machine *machine = calloc(1, sizeof *machine);
    fill_file(CONFIGURATION, configuration, size);
    name_file(CONFIGURATION, title);
    if (s370_machine_open(machine, &host, title, "fuzz.cnf") && script)
        run_script(machine, script);
    s370_machine_close(machine);
    free(machine);
}

static void try_medium(const char *type, const uint8_t *medium, size_t size, const uint8_t *script)
{
    char configuration[64];
    snprintf(configuration, sizeof configuration, "MAINSIZE 128K\n%X %s\n", DEVICE, type);
    fill_file(MEDIUM, medium, size);
    try_machine(configuration, strlen(configuration), script);
}

/* Each track has its home address, a record 0, a record 1 with a key, and its end. The damage is
 * threes of bytes: where in the header or the first tracks, and what. */
static void try_disk(const uint8_t *damage, size_t size, const uint8_t *script)
{
    static uint8_t disk[DISK_HEADER + HEADS * SLOT];
    memset(disk, 0, sizeof disk);
    memcpy(disk, "CKD_P370\x0A\0\0\0\0\x10\0\0\x11", 18);
    for (unsigned head = 0; head < HEADS; head++) {
        uint8_t *track = disk + DISK_HEADER + head * SLOT;
        track[4] = head;
        put64(track + 5, (uint64_t)head << 32 | 8);
        put64(track + 21, (uint64_t)head << 32 | 0x01040018);
        put64(track + 57, UINT64_MAX);
    }
    for (size_t i = 0; i + 3 <= size && i < 24; i += 3)
        disk[(damage[i] % 4 ? DISK_HEADER + (damage[i] % 4 - 1) * SLOT : 0) + damage[i + 1]] =
            damage[i + 2];
    try_medium("2311 disk", disk, sizeof disk - (size % 16 == 15) * size, script);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fill_file(MEDIUM, "", 0);
    try_machine(data, size, NULL);
    if (size < SCRIPT_BYTES)
        return 0;
    const uint8_t *medium = data + SCRIPT_BYTES;
    size -= SCRIPT_BYTES;
    try_medium("3420 tape", medium, size, data);
    try_medium("3505 deck", medium, size, data);
    try_disk(medium, size, data);
    return 0;
}
