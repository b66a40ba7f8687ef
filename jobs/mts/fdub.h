/* All reading and writing goes through an FDUB, the block that stands for an FDname in use, and
 * from there to the device support routine (DSR) of each of its members. */
#pragma once

#include "jobs/mts/session.h"

#include <stdio.h>

struct member {
    struct session *session;
    const struct dsr *dsr;
    struct fdname name;
    char prefix; /* for its lines at a terminal */
    bool is_prepared, has_range;
    int64_t first, last, next;  /* of a file */
    struct line_file collected; /* for HASP */
    struct printer printer;
    char *printed;
    size_t printed_size;
};

/* Any routine may be missing. A line that is read lasts until the next call of any of them. */
struct dsr {
    const char *name;
    enum io_result (*read)(struct member *member, struct file_line *line, unsigned modifiers);
    bool (*prepare)(struct member *member); /* before the first write */
    enum io_result (*write)(struct member *member, const struct file_line *line,
                            unsigned modifiers);
    bool (*close)(struct member *member);
};

extern const struct dsr file_dsr;

/* That of a pseudo-device, or NULL. */
const struct dsr *dsr_named(const char *name);

struct fdub {
    struct session *session;
    struct fdub *continuation; /* from a $CONTINUE WITH line */
    unsigned depth;
    size_t count, at;
    struct member members[];
};

/* Nothing is asked of the pack until it is read or written. */
struct fdub *fdub_open(struct session *session, const char *fdname, char prefix);

/* Hands HASP what has been written for it. Takes NULL too. */
bool fdub_close(struct fdub *fdub);

/* An FDname's own modifiers prevail over those of the call. */
enum io_result fdub_read(struct fdub *fdub, struct file_line *line, unsigned modifiers);
bool fdub_prepare(struct fdub *fdub);
enum io_result fdub_write(struct fdub *fdub, const struct file_line *line, unsigned modifiers);

/* For commands, to which the end of the room is a failure, as is an attention. */
bool fdub_put(struct fdub *fdub, const struct file_line *line, unsigned modifiers);
bool fdub_put_utf8(struct fdub *fdub, const char *text, size_t size);
bool fdub_gather(struct fdub *fdub, struct line_file *lines, unsigned modifiers);
bool fdname_gather(struct session *session, const char *fdname, struct line_file *lines,
                   unsigned modifiers);
bool sink_print(struct session *session, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Whether it is nothing but the terminal or deck, or nothing but the terminal or listing. */
bool fdub_is_master_source(const struct fdub *fdub);
bool fdub_is_master_sink(const struct fdub *fdub);

/* The file that it names, if it is one whole file and nothing else; or NULL. */
const struct fdname *fdub_whole_file(const struct fdub *fdub);

/* The name of the member in use. */
const char *fdub_name(const struct fdub *fdub);
