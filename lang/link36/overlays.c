/* The overlay structure. A piece may be an overlay if other pieces only ever branch to it. It is
 * placed just above the highest of the overlays that can be waiting for it to return, so it never
 * displaces a caller, and a return needs no help. Pieces that call one another in a circle lie side
 * by side. Whatever room is then left brings the most called overlays back into the root. */
#include "lang/link36/editor.h"

#include "emu/s36/msp/msp.h"

#include <stdlib.h>

#define PROMOTION_ROUNDS 4

struct node {
    uint32_t visit, lowest; /* of Tarjan's search, from 1 */
    uint32_t circle;        /* from 1, once it is known */
    uint32_t floor;         /* the lowest address that its callers leave it */
};

struct graph {
    struct link36_editor *editor;
    struct node *nodes;
    uint32_t *stack, *order; /* `order` has callees before callers, and each circle together */
    uint32_t visits, depth, ordered, circles;
};

static void find_circles(struct graph *graph, uint32_t from)
{
    const struct link36_piece *piece = &graph->editor->pieces[from];
    struct node *node = &graph->nodes[from];

    node->visit = node->lowest = ++graph->visits;
    graph->stack[graph->depth++] = from;
    for (size_t i = 0; i < piece->callee_count; i++) {
        const struct node *callee = &graph->nodes[piece->callees[i]];
        if (!callee->visit)
            find_circles(graph, piece->callees[i]);
        if (!callee->circle && callee->lowest < node->lowest)
            node->lowest = callee->lowest;
    }
    if (node->lowest != node->visit)
        return;
    graph->circles++;
    while (!node->circle) {
        uint32_t member = graph->stack[--graph->depth];
        graph->nodes[member].circle = graph->circles;
        graph->order[graph->ordered++] = member;
    }
}

static uint32_t place(struct link36_piece *piece, uint32_t lowest)
{
    uint32_t alignment = piece->section->alignment;

    piece->address = (lowest + alignment - 1) / alignment * alignment;
    return piece->address + piece->section->size;
}

static void lay_out_root(struct link36_editor *editor)
{
    struct link36_piece *pieces = editor->pieces;

    pieces[0].address = pieces[0].section->origin;
    uint32_t next = pieces[0].address + pieces[0].section->size;
    for (size_t i = 1; i < editor->piece_count; i++) {
        if (pieces[i].is_overlay) {
            pieces[i].first_vector = next;
            next += pieces[i].vector_count * LINK36_VECTOR_BYTES;
        } else {
            next = place(&pieces[i], next);
        }
    }
    editor->size = editor->root_size = next;
}

/* The circle is order[first] up to order[end]. */
static void lay_out_circle(struct graph *graph, uint32_t first, uint32_t end)
{
    struct link36_editor *editor = graph->editor;
    uint32_t next = editor->root_size;

    for (uint32_t i = first; i < end; i++)
        if (graph->nodes[graph->order[i]].floor > next)
            next = graph->nodes[graph->order[i]].floor;
    for (uint32_t i = first; i < end; i++)
        if (editor->pieces[graph->order[i]].is_overlay)
            next = place(&editor->pieces[graph->order[i]], next);
    for (uint32_t i = first; i < end; i++) {
        const struct link36_piece *piece = &editor->pieces[graph->order[i]];
        for (size_t j = 0; j < piece->callee_count; j++)
            if (graph->nodes[piece->callees[j]].floor < next)
                graph->nodes[piece->callees[j]].floor = next;
    }
    if (next > editor->size)
        editor->size = next;
}

static void lay_out_all(struct graph *graph)
{
    lay_out_root(graph->editor);
    for (size_t i = 0; i < graph->editor->piece_count; i++)
        graph->nodes[i].floor = 0;
    for (uint32_t end = graph->ordered, first = end; end; end = first) {
        uint32_t circle = graph->nodes[graph->order[end - 1]].circle;
        while (first && graph->nodes[graph->order[first - 1]].circle == circle)
            first--;
        lay_out_circle(graph, first, end);
    }
}

/* Moving a piece to the root lengthens the program by no more than the piece. */
static void promote(struct link36_editor *editor, uint32_t room)
{
    for (;;) {
        struct link36_piece *best = NULL;
        for (size_t i = 0; i < editor->piece_count; i++) {
            struct link36_piece *piece = &editor->pieces[i];
            if (piece->is_overlay && piece->section->size <= room &&
                (!best || piece->call_count > best->call_count))
                best = piece;
        }
        if (!best)
            return;
        best->is_overlay = false;
        room -= best->section->size;
    }
}

static bool note_entry(struct link36_piece *piece, uint32_t offset)
{
    piece->call_count++;
    for (size_t i = 0; i < piece->vector_count; i++)
        if (piece->vectors[i] == offset)
            return true;
    uint32_t *vector = S36_APPEND(piece->vectors, piece->vector_count);
    if (vector)
        *vector = offset;
    return vector;
}

/* A jump to the main program is taken to leave its overlay for good. */
static bool note_references(struct link36_editor *editor)
{
    for (size_t i = 1; i < editor->piece_count; i++)
        editor->pieces[i].is_overlay = true;
    for (size_t i = 0; i < editor->reference_count; i++) {
        const struct link36_reference *reference = &editor->references[i];
        struct link36_piece *from = &editor->pieces[reference->from];
        struct link36_piece *to = &editor->pieces[reference->to];
        if (from == to || (reference->use == LINK36_JUMP && reference->to == 0))
            continue;
        if (reference->use == LINK36_DATA) {
            to->is_overlay = false;
            continue;
        }
        uint32_t *callee = S36_APPEND(from->callees, from->callee_count);
        if (!callee || !note_entry(to, reference->to_offset))
            return false;
        *callee = reference->to;
    }
    return true;
}

static void cut(struct graph *graph, uint32_t region)
{
    struct link36_editor *editor = graph->editor;
    uint32_t padding = 0;

    for (uint32_t i = 0; i < editor->piece_count; i++) {
        padding += editor->pieces[i].section->alignment - 1;
        if (!graph->nodes[i].visit)
            find_circles(graph, i);
    }
    lay_out_all(graph);
    if (editor->size > region)
        region = (editor->size + S36_PAGE_BYTES - 1) / S36_PAGE_BYTES * S36_PAGE_BYTES;
    for (int round = 0; round < PROMOTION_ROUNDS && editor->size + padding < region; round++) {
        promote(editor, region - editor->size - padding);
        lay_out_all(graph);
    }
}

bool link36_lay_out(struct link36_editor *editor, uint32_t region)
{
    lay_out_root(editor);
    if (editor->size <= region)
        return true;

    struct graph graph = {
        .editor = editor,
        .nodes = calloc(editor->piece_count, sizeof *graph.nodes),
        .stack = calloc(editor->piece_count, sizeof *graph.stack),
        .order = calloc(editor->piece_count, sizeof *graph.order),
    };
    bool succeeded = graph.nodes && graph.stack && graph.order && note_references(editor);
    if (succeeded)
        cut(&graph, region);
    free(graph.nodes);
    free(graph.stack);
    free(graph.order);
    return succeeded;
}
