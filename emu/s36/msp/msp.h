/* The main storage processor (MSP), which runs a program until it needs the control storage
 * processor: for a supervisor call, or because of a check. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define S36_PAGE_BYTES 2048U
#define S36_PAGES 32U
#define S36_ADDRESSES 0x10000U
#define S36_ATR_PROTECTED 0xFFFF
#define S36_ATR_PROTECTION_BITS 0xE000
#define S36_TRANSLATE 0x80 /* in a prefix */

enum s36_psr {
    S36_EQUAL = 0x01,
    S36_LOW = 0x02,
    S36_HIGH = 0x04,
    S36_DECIMAL_OVERFLOW = 0x08,
    S36_TEST_FALSE = 0x10,
    S36_BINARY_OVERFLOW = 0x20,
    S36_COMPARISON = S36_EQUAL | S36_LOW | S36_HIGH,
};

enum s36_pmr {
    S36_PMR_NOT_PRIVILEGED = 0x01,
    S36_PMR_TRANSLATE_DIRECT = 0x02,
    S36_PMR_TRANSLATE_XR2 = 0x04,
    S36_PMR_TRANSLATE_IAR = 0x08,
    S36_PMR_TRANSLATE_XR1 = 0x10,
    S36_PMR_DISPATCHING = 0x80,
};

/* An addressing mode picks a prefix. The first three are as an op code gives them. */
enum s36_mode {
    S36_DIRECT,
    S36_BY_XR1,
    S36_BY_XR2,
    S36_BY_IAR,
    S36_MODES
};

/* Why the processor stopped. After a check the IAR addresses the instruction, which has done
 * nothing; after an SVC or XFER it addresses the byte that follows R. */
enum s36_stop {
    S36_RUNNING,
    S36_STOP_SVC,
    S36_STOP_XFER,
    S36_CHECK_OPERATION,
    S36_CHECK_Q_BYTE,
    S36_CHECK_PRIVILEGED,
    S36_CHECK_PROTECTION,
    S36_CHECK_READ_ONLY,
    S36_CHECK_ADDRESS,
};

/* 2 KB of real storage. */
struct s36_frame {
    uint8_t *bytes; /* NULL if none is fitted there */
    bool is_read_only;
};

struct s36_msp {
    /* The registers are indexed by mode, so the one for S36_DIRECT is always zero. */
    uint16_t index[S36_MODES - 1];
    uint16_t iar, arr, work[4];
    uint8_t psr;
    uint8_t control; /* the bits of the PMR that are not in the prefixes */
    uint8_t prefixes[S36_MODES];
    uint16_t atrs[S36_PAGES];

    const struct s36_frame *frames;
    size_t frame_count;

    uint64_t instructions;
    uint8_t q, r;           /* of an SVC or XFER */
    uint16_t check_address; /* that a storage check was for */

    /* What the prefixes and ATRs come to for each page; NULL where an access is a check. */
    uint8_t *readable[S36_MODES][S36_PAGES], *writable[S36_MODES][S36_PAGES];
};

/* A user program's state: translated, not privileged, and with every page protected. */
void s36_msp_reset(struct s36_msp *msp, const struct s36_frame *frames, size_t frame_count);

/* To be called after a change to the prefixes, the ATRs or the frames. */
void s36_msp_remap(struct s36_msp *msp);

/* Runs up to `count` instructions. */
enum s36_stop s36_msp_run(struct s36_msp *msp, unsigned count);

uint8_t s36_msp_pmr(const struct s36_msp *msp);

/* Says which check an access that has no page is, and notes its address. */
enum s36_stop s36_msp_storage_check(struct s36_msp *msp, enum s36_mode mode, uint16_t address);

/* The check in the machine's words. */
const char *s36_check_text(enum s36_stop stop);
