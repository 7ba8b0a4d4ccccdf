#include "engine/corners.h"

#include "base/limits.h"

#include <string.h>

static bool read_assignments(pxc_arena *arena, pxc_node *map, pxc_assignments *assignments,
                             pxc_error *error)
{
    pxc_nodes entries;
    if (!pxc_node_entries(map, &entries, error))
        return false;
    PXC_EACH (entry, entries) {
        pxc_assignment assignment = {pxc_arena_lowercase(arena, (*entry)->key), 0, (*entry)->place};
        if (!pxc_node_number(*entry, &assignment.value, error))
            return false;
        PXC_PUSH(arena, *assignments, assignment);
    }
    return true;
}

static bool add_corner(pxc_plan *plan, pxc_corner corner, pxc_place place, pxc_error *error)
{
    if (plan->corners.count == PXC_MAX_CORNERS)
        return pxc_fail_at(error, place, "over the limit of %d corners", PXC_MAX_CORNERS);
    if (!*corner.name)
        return pxc_fail_at(error, place, "this corner has no name");
    PXC_EACH (other, plan->corners)
        if (strcmp(other->name, corner.name) == 0)
            return pxc_fail_at(error, place, "the corner \"%s\" is given twice", corner.name);
    PXC_PUSH(plan->arena, plan->corners, corner);
    return true;
}

static bool read_inline(pxc_plan *plan, pxc_node *map, pxc_error *error)
{
    if (!pxc_node_map(map, error))
        return false;
    PXC_EACH (entry, map->children) {
        pxc_corner corner = {.name = (*entry)->key};
        (*entry)->read = true;
        pxc_node *params = (*entry)->kind == PXC_NODE_NULL ? NULL : *entry;
        if (!read_assignments(plan->arena, params, &corner.params, error) ||
            !add_corner(plan, corner, (*entry)->place, error))
            return false;
    }
    return true;
}

static const pxc_table_column *find_names(const pxc_table *table)
{
    const pxc_table_column *names = pxc_table_find(table, "corner");
    names = names ? names : pxc_table_find(table, "name");
    return names || table->columns.at[0].value ? names : &table->columns.at[0];
}

/* An empty cell leaves its parameter as it is. */
static bool read_table(pxc_plan *plan, const pxc_node *path, pxc_error *error)
{
    const pxc_source *file = pxc_node_file(path, plan->study->sources, error);
    const pxc_table *table = file ? pxc_table_read(plan->arena, file, error) : NULL;
    if (!table)
        return false;
    pxc_study_note(plan->study, "%s", table->how_read);
    const pxc_table_column *names = find_names(table);
    if (!names)
        return pxc_fail_at(error, (pxc_place){file, 0}, "add a column \"corner\" with their names");
    for (size_t row = 0; row < table->rows; row++) {
        const pxc_place place = {file, table->lines[row]};
        pxc_corner corner = {.name = names->cells[row]};
        PXC_EACH (column, table->columns) {
            if (column == names || !*column->cells[row])
                continue;
            if (!column->value)
                return pxc_table_require_numbers(table, column, error);
            PXC_PUSH(plan->arena, corner.params,
                     (pxc_assignment){column->name, column->value[row], place});
        }
        if (!add_corner(plan, corner, place, error))
            return false;
    }
    return true;
}

bool pxc_corners_read(pxc_plan *plan, pxc_error *error)
{
    pxc_node *root = plan->study->root;
    pxc_node *node = pxc_node_get(root, "corners");
    if (!read_assignments(plan->arena, pxc_node_get(root, "params"), &plan->params, error))
        return false;
    if (node && node->kind != PXC_NODE_SCALAR && !read_inline(plan, node, error))
        return false;
    if (node && node->kind == PXC_NODE_SCALAR && !read_table(plan, node, error))
        return false;
    return plan->corners.count ||
           add_corner(plan, (pxc_corner){.name = "nominal"}, root->place, error);
}

size_t pxc_corners_find(const pxc_plan *plan, const char *name, pxc_place place, pxc_error *error)
{
    pxc_names known = {0};
    PXC_EACH (corner, plan->corners)
        PXC_PUSH(plan->arena, known, corner->name);
    const size_t found = pxc_names_find(known, name);
    if (found == PXC_NONE) {
        pxc_fail_at(error, place, "no corner named \"%s\"", name);
        pxc_error_suggest(error, name, known);
    }
    return found;
}
