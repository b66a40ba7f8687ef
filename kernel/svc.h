/* The supervisor's side of the SVCs. lib/job/svc.h says what each one does. Every argument is a
 * job's word, to be checked before use. */
#pragma once

#include "lib/abi/error.h"
#include "lib/abi/svc.h"

#include <stdint.h>

struct trap_frame;

struct svc_call {
    uint64_t first, second, third, fourth;
};

void svc_serve(struct trap_frame *frame);

typedef long svc_routine(const struct svc_call *call);

svc_routine svc_exit, svc_intercept, svc_start, svc_collect, svc_task, svc_control, svc_job_status,
    svc_job_table, svc_job_list, svc_user, svc_job_deck;
svc_routine svc_yield, svc_wayt, svc_sleep, svc_awake, svc_wait, svc_alarm;
svc_routine svc_open, svc_close, svc_read, svc_write, svc_seek, svc_stream_control, svc_device,
    svc_queue, svc_file_status, svc_directory, svc_remove, svc_rename, svc_set_attributes;
svc_routine svc_area, svc_release, svc_share, svc_window, svc_segment, svc_segment_present,
    svc_segment_free, svc_segments_moved, svc_safe_point, svc_region, svc_roll_out;
svc_routine svc_pack_inspect, svc_trace_write;
svc_routine svc_pdp_fetch, svc_pdp_transfer;
svc_routine svc_communicate, svc_fetch_communicate, svc_reinstate, svc_fetch_interrupt;
svc_routine svc_option, svc_system_status, svc_system_set, svc_supervisor_command, svc_power_off;
