/* Nothing here ticks. The TOD clock and the CPU timer are kept as differences from the host's
 * clock, and the interval timer, a word in storage, is brought up to date when that clock is read.
 */
#include "emu/s370/cpu/timers.h"

#include "emu/s370/cpu/instruction.h"

#define MICROSECOND_SHIFT 12
#define MICROSECONDS_1900_TO_1970 2208988800000000ULL

/* The interval timer loses 76,800 units a second: 48 in every 625 microseconds. */
#define INTERVAL_UNITS 48
#define INTERVAL_MICROSECONDS 625

static uint64_t host_time(const struct s370_cpu *cpu)
{
    return cpu->timers.now << MICROSECOND_SHIFT;
}

static uint64_t tod_clock(const struct s370_cpu *cpu)
{
    return host_time(cpu) + cpu->timers.tod_offset;
}

static uint64_t interval_ticks(const struct s370_cpu *cpu)
{
    return cpu->timers.now * INTERVAL_UNITS / INTERVAL_MICROSECONDS;
}

static uint32_t interval_timer(const struct s370_cpu *cpu)
{
    return get32(cpu->storage->bytes + cpu->prefix + S370_INTERVAL_TIMER);
}

static void read_host_clock(struct s370_cpu *cpu)
{
    cpu->timers.now = cpu->clock.now(cpu->clock.context);
}

uint64_t s370_cpu_timer(const struct s370_cpu *cpu)
{
    return cpu->timers.cpu_timer_zero - host_time(cpu);
}

void s370_start_tod_clock(struct s370_cpu *cpu)
{
    cpu->timers.tod_offset = MICROSECONDS_1900_TO_1970 << MICROSECOND_SHIFT;
}

void s370_reset_timers(struct s370_cpu *cpu)
{
    read_host_clock(cpu);
    cpu->timers.comparator = 0;
    cpu->timers.cpu_timer_zero = host_time(cpu);
    cpu->timers.interval_ticks = interval_ticks(cpu);
}

void s370_advance_timers(struct s370_cpu *cpu)
{
    read_host_clock(cpu);
    uint64_t elapsed = interval_ticks(cpu) - cpu->timers.interval_ticks;
    if (elapsed == 0 || cpu->hosted)
        return;
    cpu->timers.interval_ticks += elapsed;
    uint32_t before = interval_timer(cpu);
    put32(s370_low_storage(cpu) + S370_INTERVAL_TIMER, before - elapsed);
    if (elapsed > before) /* it has gone from zero to minus one */
        cpu->external_pending |= S370_CR0_INTERVAL_TIMER;
}

uint32_t s370_timer_conditions(const struct s370_cpu *cpu)
{
    uint32_t conditions = tod_clock(cpu) > cpu->timers.comparator ? S370_CR0_CLOCK_COMPARATOR : 0;
    return conditions | ((int64_t)s370_cpu_timer(cpu) < 0 ? S370_CR0_CPU_TIMER : 0);
}

/* The sooner of `time` and the first microsecond by which more than `units` have passed. */
static uint64_t sooner(const struct s370_cpu *cpu, uint64_t time, uint64_t units)
{
    uint64_t other = cpu->timers.now + (units >> MICROSECOND_SHIFT) + 1;
    return other < time ? other : time;
}

uint64_t s370_next_timer_event(const struct s370_cpu *cpu)
{
    uint32_t enabled = cpu->psw.system_mask & S370_MASK_EXTERNAL ? cpu->cr[0] : 0;
    if ((cpu->external_pending | s370_timer_conditions(cpu)) & enabled)
        return cpu->timers.now;
    uint64_t time = S370_NEVER;
    if (enabled & S370_CR0_INTERVAL_TIMER) {
        uint64_t tick = cpu->timers.interval_ticks + interval_timer(cpu) + 1;
        time = (tick * INTERVAL_MICROSECONDS + INTERVAL_UNITS - 1) / INTERVAL_UNITS;
    }
    if (enabled & S370_CR0_CLOCK_COMPARATOR)
        time = sooner(cpu, time, cpu->timers.comparator - tod_clock(cpu));
    if (enabled & S370_CR0_CPU_TIMER)
        time = sooner(cpu, time, s370_cpu_timer(cpu));
    return time;
}

/* For an instruction that reads or sets a timer; a condition may arise or end by it. */
static void consult_clock(struct s370_cpu *cpu)
{
    s370_advance_timers(cpu);
    call_attention(cpu);
}

void s370_set_clock(struct s370_cpu *cpu, uint64_t text)
{
    uint64_t value = fetch(cpu, aligned_address(cpu, text, 8), 8);
    consult_clock(cpu);
    value = value >> MICROSECOND_SHIFT << MICROSECOND_SHIFT;
    cpu->timers.tod_offset = value - host_time(cpu);
    cpu->timers.last_tod_stored = 0;
    cpu->psw.condition = 0;
}

/* No two readings are alike: within a microsecond, the bits to its right tell them apart. */
void s370_store_clock(struct s370_cpu *cpu, uint64_t text)
{
    consult_clock(cpu);
    uint64_t value = tod_clock(cpu);
    if (cpu->timers.last_tod_stored - value < 1U << MICROSECOND_SHIFT)
        value = cpu->timers.last_tod_stored + 1;
    store(cpu, based_address(cpu, text), 8, value);
    cpu->timers.last_tod_stored = value;
    cpu->psw.condition = 0;
}

void s370_set_clock_comparator(struct s370_cpu *cpu, uint64_t text)
{
    cpu->timers.comparator = fetch(cpu, aligned_address(cpu, text, 8), 8);
    consult_clock(cpu);
}

void s370_store_clock_comparator(struct s370_cpu *cpu, uint64_t text)
{
    store(cpu, aligned_address(cpu, text, 8), 8, cpu->timers.comparator);
}

void s370_set_cpu_timer(struct s370_cpu *cpu, uint64_t text)
{
    uint64_t value = fetch(cpu, aligned_address(cpu, text, 8), 8);
    consult_clock(cpu);
    cpu->timers.cpu_timer_zero = host_time(cpu) + value;
}

void s370_store_cpu_timer(struct s370_cpu *cpu, uint64_t text)
{
    consult_clock(cpu);
    store(cpu, aligned_address(cpu, text, 8), 8, s370_cpu_timer(cpu));
}
