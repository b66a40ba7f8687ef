/* Jobs that do what no job may. */
#include "kernel/layout.h"
#include "tests/jobs/test_job.h"

static volatile int zero;

static int recurse(int depth)
{
    volatile char frame[1024] = {(char)depth};
    return zero ? 0 : recurse(depth + 1) + frame[0];
}

static void hog(void)
{
    for (;;) {
        char *area = (char *)svc_area(AREA_PRIVATE, 64 << 20);
        for (size_t at = 0; at < 64 << 20; at += PAGE_BYTES)
            area[at] = 1;
    }
}

static void touch(const char *kind)
{
    static uint8_t return_instruction[] = {0xC3};

    if (!strcmp(kind, "READ-KERNEL"))
        zero = *(volatile uint8_t *)(KERNEL_BASE + 0x101000);
    if (!strcmp(kind, "WRITE-KERNEL"))
        *(volatile char *)(DIRECT_MAP + 0x101000) = 0;
    if (!strcmp(kind, "RUN-KERNEL"))
        ((void (*)(void))(KERNEL_BASE + 0x101000))();
    if (!strcmp(kind, "NULL"))
        *(volatile char *)(uintptr_t)zero = 0;
    if (!strcmp(kind, "WRITE-CODE"))
        *(volatile char *)__builtin_return_address(0) = 0;
    if (!strcmp(kind, "WRITE-CLOCK"))
        *(volatile char *)CLOCK_PAGE_ADDRESS = 0;
    if (!strcmp(kind, "RUN-DATA"))
        ((void (*)(void))(uintptr_t)return_instruction)();
    if (!strcmp(kind, "STACK"))
        zero = recurse(0);
    if (!strcmp(kind, "HOG"))
        hog();
}

static int fault_main(const struct job *job)
{
    const char *kind = job->words[1];

    svc_open("EXAMPLES/dispatch.txt", OPEN_READ);
    svc_share("HELD", 65536);
    svc_write(svc_queue("HELD", OPEN_WRITE, 100000), job->page->line, JOB_LINE_SIZE);
    touch(kind);
    if (!strcmp(kind, "CLI"))
        __asm__ volatile("cli");
    if (!strcmp(kind, "HLT"))
        __asm__ volatile("hlt");
    if (!strcmp(kind, "OUT"))
        __asm__ volatile("outb %al, $0xF4");
    if (!strcmp(kind, "CR3"))
        __asm__ volatile("mov %rax, %cr3");
    if (!strcmp(kind, "INT"))
        __asm__ volatile("int $18");
    if (!strcmp(kind, "SYSCALL"))
        __asm__ volatile("syscall");
    if (!strcmp(kind, "TRAP-FLAG"))
        __asm__ volatile("pushf; orl $0x100, (%rsp); popf; nop; nop");
    if (!strcmp(kind, "DIVIDE"))
        zero = job->word_count / zero;
    printf("SURVIVED\n");
    return 0;
}
TEST_JOB(FAULT, fault_main, 0);

static void pass_wild_pointer(long wild, int file)
{
    struct start_request request = {.line = (const char *)wild};
    struct event byte = {EVENT_BYTE, 1, wild};
    void *pointer = (void *)wild;
    const long results[] = {
        svc_start(pointer),
        svc_start(&request),
        svc_job_status(0, pointer),
        svc_job_table(pointer, 4),
        svc_job_list(0, pointer),
        svc_user(pointer, 0),
        svc_wayt(pointer, 1),
        svc_sleep(pointer, 1),
        svc_wait(pointer, 1, 0),
        svc_wait(&byte, 1, 0),
        svc_open(pointer, OPEN_READ),
        svc_read(file, pointer, 16),
        svc_write(DEVICE_PTR, pointer, 16),
        svc_device(pointer),
        svc_queue(pointer, OPEN_READ, 10),
        svc_file_status(pointer, NULL),
        svc_file_status("EXAMPLES", pointer),
        svc_directory(pointer),
        svc_remove(pointer),
        svc_rename("EXAMPLES/x", pointer),
        svc_set_attributes(file, pointer),
        svc_release(pointer),
        svc_share(pointer, 1),
        svc_communicate(pointer),
        svc_option(pointer, NULL, 0),
        svc_system_status(pointer),
    };

    for (size_t i = 0; i < COUNT_OF(results); i++)
        if (results[i] != -ERROR_ADDRESS)
            printf("FAILED: call %zu with %lX gave %ld\n", i, wild, results[i]);
}

static int wild_main(const struct job *job)
{
    static const unsigned long wild[] = {
        0, 8, KERNEL_BASE + 0x101000, DIRECT_MAP, 1UL << 39, 1UL << 47, -1UL, -4096UL,
    };
    int file = svc_open("EXAMPLES/dispatch.txt", OPEN_READ);
    char *area = (char *)svc_area(AREA_PRIVATE, PAGE_BYTES);

    for (size_t i = 0; i < COUNT_OF(wild); i++)
        pass_wild_pointer((long)wild[i], file);
    CHECK(svc_read(file, (void *)(uintptr_t)wild_main, 16) == -ERROR_ADDRESS);
    CHECK(svc_read(file, area + PAGE_BYTES - 8, 16) == -ERROR_ADDRESS);
    CHECK(svc_write(DEVICE_PTR, area, -1UL) == -ERROR_ADDRESS);
    CHECK(svc_seek(file, 0, SEEK_FROM_HERE) == 0);
    CHECK(svc_release(job->page) == -ERROR_ADDRESS);
    CHECK(svc_intercept((intercept_routine *)(1UL << 47), area) == -ERROR_ADDRESS);
    CHECK(svc_read(0, area, 1) == -ERROR_HANDLE && svc_read(99999, area, 1) == -ERROR_HANDLE);
    CHECK(svc(0, 0, 0, 0, 0) == -ERROR_NO_SUCH_SVC && svc(-1, 0, 0, 0, 0) == -ERROR_NO_SUCH_SVC);

    CHECK(svc_power_off() == -ERROR_PRIVILEGED);
    CHECK(svc_control(1, CONTROL_DS, 0) == -ERROR_PRIVILEGED);
    CHECK(svc_system_set(SET_POLICY, 0) == -ERROR_PRIVILEGED);
    CHECK(svc_supervisor_command("MOD 1 400000 00") == -ERROR_PRIVILEGED);
    CHECK(svc_start(&(struct start_request){.line = "STOP 1"}) == -ERROR_PRIVILEGED);
    CHECK(svc_queue("SYSTEM/ODT", OPEN_WRITE, 1) == -ERROR_PRIVILEGED);
    CHECK(svc_device("CONS") == -ERROR_PRIVILEGED);
    printf("ALL REFUSED\n");
    return 0;
}
TEST_JOB(WILD, wild_main, 0);

/* Holds a value of its own in an SSE register, an x87 register and the rounding mode, while it
 * computes for long enough to be pre-empted many times. */
static int float_main(const struct job *job)
{
    uint64_t own = job->parameters[0], sse, x87, turns = 100000000;
    uint32_t mode = 0x1F80 | (own & 3) << 13, first_mode, last_mode;

    __asm__ volatile("stmxcsr %[first]; ldmxcsr %[mode]; movq %[own], %%xmm9; fildq %[own];"
                     "1: dec %[turns]; jnz 1b;"
                     "movq %%xmm9, %[sse]; fistpq %[x87]; stmxcsr %[last]"
                     : [sse] "=m"(sse), [x87] "=m"(x87), [first] "=m"(first_mode),
                       [last] "=m"(last_mode), [turns] "+r"(turns)
                     : [own] "m"(own), [mode] "m"(mode)
                     : "xmm9");
    CHECK(first_mode == 0x1F80 && last_mode == mode && sse == own && x87 == own);
    printf("KEPT %lu\n", own);
    return 0;
}
TEST_JOB(FLOAT, float_main, 0);
