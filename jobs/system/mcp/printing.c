/* A background job's printing waits in a queue, and is shown at its end. */
#include "jobs/system/mcp/mcp.h"

#include "lib/rules/pack_layout.h"

#define SHOWN_AT_A_KEYBOARD (32L << 10)

/* Returns the last byte that it moved, or an error. */
static long move(struct mcp *mcp, int from, int to, long size)
{
    long last = '\n';

    for (long count; size > 0; size -= count) {
        count = svc_read(from, mcp->printing,
                         size < (long)sizeof mcp->printing ? (size_t)size : sizeof mcp->printing);
        if (count <= 0 || (count = svc_write(to, mcp->printing, count)) < 0)
            return count ? count : last;
        last = (unsigned char)mcp->printing[count - 1];
    }
    return last;
}

/* A serial line would take minutes over a long listing, and meanwhile the MCP would serve nobody.
 * So that goes to a printer backup file, unless the pack has no room for it. */
static bool back_up(struct mcp *mcp, const struct client *client, long size)
{
    struct pack_summary pack;
    char title[32];

    if (size <= SHOWN_AT_A_KEYBOARD ||
        svc_stream_control(DEVICE_PTR, STREAM_KIND, 0) != STREAM_KEYBOARD ||
        svc_pack_inspect(PACK_SUMMARY, 0, &pack) < 0 ||
        (long)pack.free_sectors * SECTOR_BYTES < 2 * size)
        return false;
    long file = -ERROR_FILE_EXISTS;
    for (unsigned number = client->job; file == -ERROR_FILE_EXISTS; number++) {
        snprintf(title, sizeof title, "BACKUP/PRT%u", number);
        file = svc_open(title, OPEN_WRITE | OPEN_CREATE | OPEN_EXCLUSIVE);
    }
    if (file < 0)
        return false;
    long moved = move(mcp, client->printing, (int)file, size);
    long closed = svc_close((int)file);
    if (moved < 0 || closed < 0)
        printf("%s: %s\n", title, error_text(moved < 0 ? moved : closed));
    else
        printf("ITS %ld BYTES OF PRINTING ARE IN %s.\n", size, title);
    return true;
}

long mcp_printed(const struct client *client)
{
    return client->printing ? svc_stream_control(client->printing, STREAM_COUNT, 0) : 0;
}

void mcp_show_printing(struct mcp *mcp, const struct client *client)
{
    long size = mcp_printed(client);

    if (!back_up(mcp, client, size) && move(mcp, client->printing, DEVICE_PTR, size) != '\n')
        printf("\n");
}
