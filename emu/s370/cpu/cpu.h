/* The System/370 processor, as its host sees it. The host supplies storage, channels and a clock,
 * and calls s370_run() again and again. Between calls it may read and alter registers, the PSW,
 * storage and keys; after it has altered a key, a control register, the prefix or a translation
 * table it calls s370_purge(), and after it has altered storage, s370_note_store().
 *
 * The processor interprets, unless it is given a translator: see translate/translator.h. */
#pragma once

#include <setjmp.h>
#include <stdbool.h>
#include <stdint.h>

#include "emu/s370/bus.h"

#define S370_ADDRESS_MASK (S370_STORAGE_MAX - 1)
#define S370_BLOCKS (S370_STORAGE_MAX >> S370_KEY_SHIFT)
#define S370_LENT_MAX 16
#define S370_NEVER UINT64_MAX

/* Microseconds since 1970, never decreasing. It is read once in each s370_run(), and by the
 * instructions that read or set a timer. */
struct s370_clock {
    uint64_t (*now)(void *context);
    void *context;
};

/* An instruction's function. `text` is the instruction, left-aligned; bytes past its end are
 * arbitrary. On entry the PSW already points past it, and `length` is set. */
struct s370_cpu;
typedef void s370_operation(struct s370_cpu *cpu, uint64_t text);

/* Why s370_run() came back. */
enum s370_stop {
    S370_BUDGET_SPENT,
    S370_IO_ORDERED,        /* the last instruction gave the channels an order */
    S370_ENABLED_WAIT,      /* until a channel has news, or until s370_next_timer_event() */
    S370_DISABLED_WAIT,     /* a wait with I/O and external interruptions masked off */
    S370_INTERRUPTION_LOOP, /* a new PSW leads straight back to the same interruption */
    S370_STOPPED,           /* by a SIGNAL PROCESSOR to itself; s370_restart() starts it */
    S370_HOSTED_SVC,        /* see `hosted` */
    S370_HOSTED_PROGRAM_INTERRUPTION,
};

struct s370_psw {
    uint32_t address;
    uint8_t condition;
    uint8_t program_mask;
    uint8_t system_mask; /* bits 0-7 */
    uint8_t key;         /* in the left four bits, as in a storage key */
    bool extended;       /* EC mode */
    bool machine_check;
    bool wait;
    bool problem;
    bool secondary;    /* EC mode, bit 16 */
    uint64_t reserved; /* BC mode: bits 16-33 as loaded. EC mode: ones where zeros must be */
};

struct s370_interruption {
    uint16_t code;
    uint8_t length; /* of the instruction, in bytes */
};

/* The blocks of logical addresses that may be fetched from or stored into with no further check:
 * each entry is the block's place in the host's memory, or null. See storage.h. */
struct s370_block_cache {
    uint32_t code_address; /* the block that instructions are coming from */
    const uint8_t *code;
    uint32_t context; /* the PSW's modes, under which the entries hold */

    /* They hold under key 0, and under `key` but for stores into the blocks that are `lent`. */
    uint8_t key;
    uint32_t lent_count; /* past S370_LENT_MAX, they hold under key 0 alone */
    uint16_t lent[S370_LENT_MAX];

    uint32_t filled_count;
    uint16_t filled[S370_BLOCKS];
    uint8_t *fetchable[S370_BLOCKS];
    uint8_t *storable[S370_BLOCKS];
    uint32_t reach[3][2 * S370_BLOCKS + 1]; /* the same, for translated code */
};

/* In the TOD clock's units, in which bit 51 is a microsecond. See timers.h. */
struct s370_timers {
    uint64_t now; /* the host's clock at its last reading, in microseconds */
    uint64_t tod_offset;
    uint64_t last_tod_stored;
    uint64_t comparator;
    uint64_t cpu_timer_zero; /* the host's time at which the CPU timer reads zero */
    uint64_t interval_ticks; /* those that have been taken from the interval timer */
};

/* Program-event recording, for the instruction in progress. See events.h. */
struct s370_events {
    uint8_t enabled;
    uint8_t seen;
    uint8_t kept; /* from the finished parts of a long instruction */
    bool branched;
    uint16_t altered; /* general registers, as a mask like CR9's */
    uint32_t address;
};

/* About 350 KB: allocate it, and keep it off the stack. */
struct s370_cpu {
    uint32_t gr[16];
    struct s370_psw psw;
    uint32_t length; /* in bytes, of the instruction in progress */
    uint64_t fpr[4]; /* registers 0, 2, 4 and 6 */
    uint32_t budget; /* instructions left in this s370_run() */
    uint32_t cr[16];
    uint32_t prefix;

    /* For the host to set after s370_init(). The first three are what STIDP stores. */
    uint8_t version;
    uint32_t serial; /* six hexadecimal digits */
    uint16_t model;  /* four, as in 0x3158 */
    /* The host is the supervisor. An SVC or a program interruption swaps no PSWs: s370_run()
     * returns, with `psw` as the old PSW would be and the code in `interruption`. No timer runs. */
    bool hosted;

    /* For the host to read. */
    uint64_t instructions;
    struct s370_interruption interruption; /* the last SVC or program interruption */
    uint32_t translation_address;          /* of the last segment or page exception */

    struct s370_storage *storage;
    struct s370_bus *bus;
    struct s370_clock clock;
    struct s370_timers timers;
    struct s370_events events;
    uint32_t external_pending; /* conditions, by their masks in CR0 */
    uint64_t machine_check;    /* the interruption code of one that is pending */
    uint32_t futile_count;     /* interruptions in a row with no instruction completed between */
    uint64_t futile_at;        /* the count of instructions at the last of them */
    bool stopped;
    bool attention; /* the PSW or a mask has changed: look for interruptions before going on */
    bool returning; /* s370_run() is to return `stop` after this instruction */
    enum s370_stop stop;
    jmp_buf abandon; /* where an instruction goes that meets an exception */
    s370_operation *dispatch[256];
    struct s370_translator *translator;            /* or null */
    void (*run_translating)(struct s370_cpu *cpu); /* in place of s370_interpret() */
    struct s370_block_cache cache;
};

/* Power on. Storage is at least 4 KB, and is left as it is. `bus` may be null: no channel is then
 * operational. The TOD clock is set from `clock`. */
void s370_init(struct s370_cpu *cpu, struct s370_storage *storage, struct s370_bus *bus,
               struct s370_clock clock);

/* Initial CPU reset, as before an IPL: it leaves the general and floating-point registers. */
void s370_reset(struct s370_cpu *cpu);

/* Ends an IPL whose channel program has run: stores the device address, and loads the PSW at
 * location 0. False if that PSW is invalid. */
bool s370_finish_ipl(struct s370_cpu *cpu, uint16_t device);

/* The restart key and the interrupt key. */
void s370_restart(struct s370_cpu *cpu);
void s370_press_interrupt_key(struct s370_cpu *cpu);

/* Makes a repressible machine check pending: external damage, such as a failure of the host. */
void s370_report_external_damage(struct s370_cpu *cpu);

/* Brings the timers up to date, takes the interruptions that are due, and runs at most `budget`
 * instructions. Timers advance only then, and when an instruction reads or sets one, so a
 * budget should last about a millisecond.
 * With a budget of one and an interruption due, the instruction is the handler's first. */
enum s370_stop s370_run(struct s370_cpu *cpu, uint32_t budget);

/* The clock's reading at which a timer will next interrupt under the present masks, or S370_NEVER.
 */
uint64_t s370_next_timer_event(const struct s370_cpu *cpu);

/* The channels that the PSW and CR2 now let interrupt, as a mask like the bus's `pending`. */
uint32_t s370_enabled_channels(const struct s370_cpu *cpu);

/* The PSW as a doubleword. In BC mode, the interruption code and length are those last loaded. */
uint64_t s370_psw_bits(const struct s370_cpu *cpu);
void s370_set_psw(struct s370_cpu *cpu, uint64_t bits);

/* Forgets every address translation and protection check. */
void s370_purge(struct s370_cpu *cpu);

/* "OPERATION", "FIXED-POINT DIVIDE" and so on, for a program interruption's code. */
const char *s370_exception_name(uint16_t code);
