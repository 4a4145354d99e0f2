/* Parameters and functions become nodes, each after those that it mentions. */
#include "solver/equation/compiled.h"
#include "solver/equation/model/reading/doubts.h"
#include "solver/formula/algebra/lower.h"
#include "solver/formula/algebra/shorthand.h"

typedef struct formula {
    value *source;
    reading mode;
    syntax *tree;
    struct formula *next;
} formula;

typedef struct {
    formula *formulas;
    syntax *mentions;
    const syntax *unseen; /* the mentions not yet known to be defined */
    enum { WAITING, OPEN, DEFINED } progress;
    int opener; /* the definition that waits for this one, or -1 */
} agenda;

typedef struct {
    workspace *work;
    model *model;
    dataset_plan *plans;
    agenda *item;
    vocabulary in_argument; /* that of the function in hand, whose variable may be an argument of its own */
    size_t defined_count;
} definer;

static bool add_formula(const definer *d, value *v, reading mode)
{
    v->slot = ZERO;
    if (!v->text && mode == READ_CONSTANT)
        return true;
    formula *f = workspace_take(d->work, 1, sizeof *f);
    if (!f)
        return false;
    const vocabulary *names = mode == READ_FORMULA ? &d->in_argument : &d->model->names;
    *f = (formula){v, mode,
                   syntax_parse(d->work, names, &d->model->problem->limits, v, mode, &d->item->mentions),
                   d->item->formulas};
    d->item->formulas = f;
    return f->tree != NULL;
}

static bool add_cell(const definer *d, dataset_plan *plan, value *v)
{
    plan->cells[plan->cell_count++] = v;
    return add_formula(d, v, v->text ? READ_FORMULA : READ_CONSTANT);
}

/* Counts the layers as written and as repeated. */
static bool count_layers(const layer *layers, size_t count, int depth, size_t *written, double *repeated)
{
    *repeated = 0;
    for (size_t i = 0; i < count; i++) {
        double inner = 1;
        if (!layers[i].layers)
            ++*written;
        else if (depth == DEEPEST_STACK ||
                 !count_layers(layers[i].layers, layers[i].layer_count, depth + 1, written, &inner))
            return false;
        *repeated +=
            layers[i].layers ? smaller(inner, 1e30) * layers[i].repeat : 1; /* capped, to stay finite */
    }
    return true;
}

static bool add_layers(const definer *d, dataset_plan *plan, layer *layers, size_t count)
{
    for (layer *l = layers; l < layers + count; l++)
        if (l->layers ? !add_layers(d, plan, l->layers, l->layer_count)
                      : !add_formula(d, &l->thickness, READ_CONSTANT) || !add_cell(d, plan, &l->value))
            return false;
    return true;
}

static bool add_stack(const definer *d, function *f, dataset_plan *plan)
{
    const size_t limit = d->model->problem->limits.layers;
    size_t written = 0;
    double repeated;
    if (!count_layers(f->layers, f->layer_count, 0, &written, &repeated))
        return fault_set(&d->work->fault, FAULT_LIMIT, &f->where,
                         "Groups of layers are nested more than %d deep. Write some of them out.",
                         DEEPEST_STACK);
    if (repeated > limit)
        return fault_set(&d->work->fault, FAULT_LIMIT, &f->where,
                         "With its repeats this makes %.0f layers, and the limit is %zu.", repeated, limit);
    if (written == 0 && !(f->before.given && f->after.given))
        return fault_set(&d->work->fault, FAULT_INVALID, &f->where,
                         "There is no layer. Add one, or give both `before` and `after`.");
    plan->cells = (value **)workspace_take(d->work, written + 2, sizeof(value *));
    return plan->cells && add_formula(d, &f->start, READ_CONSTANT) && add_cell(d, plan, &f->before) &&
           add_layers(d, plan, f->layers, f->layer_count) && add_cell(d, plan, &f->after);
}

static bool read_definition(definer *d, const definition *name)
{
    d->in_argument.variable = name->argument.length ? name->argument : d->model->names.variable;
    function *f = name->function;
    if (!f)
        return !name->value || add_formula(d, name->value, READ_CONSTANT);
    dataset_plan *plan = &d->plans[f - d->model->problem->functions];
    plan->source = f;
    if (f->kind == FUNCTION_FORMULA)
        return add_formula(d, &f->formula, READ_FORMULA);
    if (f->kind == FUNCTION_LAYERS)
        return add_stack(d, f, plan);
    for (size_t i = 0; i < f->x.count; i++)
        if (!add_formula(d, &f->x.items[i], READ_CONSTANT) ||
            !add_formula(d, &f->values.items[i], READ_CONSTANT))
            return false;
    return true;
}

static bool read_number(workspace *work, const void *context, const value *v, estimate *out)
{
    (void)work;
    *out = v->text ? number_of(context, v->slot) : (estimate){v->number, 0};
    return true;
}

/* A dataset whose values are all numbers is made now, so that calls at a constant can be folded. */
static int dataset_node(graph *g, int index, int layout, int_list pending)
{
    const bool constant = pending.count == 0 && (index % 2 == 0 || g->sets[index - 1]);
    if (constant && !g->failed && !dataset_make(g->work, g, g->sets, index, (value_reader){read_number, g}))
        g->failed = true;
    return graph_listed(g, OP_DATASET, layout, index, pending.items, pending.count);
}

/* Whether a formula places the cells of a function, as against filling them. */
static bool is_position(const function *f, const formula *item)
{
    if (f->kind == FUNCTION_LAYERS)
        return item->mode == READ_CONSTANT;
    return item->source >= f->x.items && item->source < f->x.items + f->x.count;
}

static int_list pending_values(graph *g, const function *f, const formula *formulas, bool positions)
{
    int_list pending = {0};
    for (; formulas && !g->failed; formulas = formulas->next) {
        const int id = formulas->source->slot;
        if (is_position(f, formulas) == positions && !is_number(g, id) && !(flags_of(g, id) & ON_PATH))
            g->failed = !list_push(g->work, &pending, id);
    }
    return pending;
}

static int entry(graph *g, int cell_node, int set, int column)
{
    return graph_node(g, OP_ENTRY, cell_node, set, column);
}

static int table_node(graph *g, const function *f, int row, int layout, int content)
{
    const int offset = minus(g, VARIABLE, entry(g, row, layout, 0));
    int sum = ZERO;
    for (int power = f->interpolation == INTERPOLATE_LINEAR ? 1 : 3; power >= 0; power--)
        sum = plus(g, times(g, sum, offset), entry(g, row, content, power));
    return sum;
}

/* Numbers the graded layers from 1, and lists their formulas after a first entry that is left open. */
static bool list_shapes(graph *g, dataset_plan *plan, int_list *options)
{
    int *shapes = workspace_take_zeros(g->work, plan->cell_count, sizeof *shapes);
    if (!shapes || !list_push(g->work, options, ZERO))
        return false;
    plan->shapes = shapes;
    for (size_t i = 0; i < plan->cell_count; i++) {
        const value *v = plan->cells[i];
        if (flags_of(g, v->slot) & IMPULSE)
            return fault_set(&g->work->fault, FAULT_INVALID, &v->where,
                             "A layer cannot hold a delta. Add the delta to the equation instead.");
        if (flags_of(g, v->slot) & ON_PATH) {
            shapes[i] = options->count;
            if (!list_push(g->work, options, v->slot))
                return false;
        }
    }
    return true;
}

/* Beyond the stack, a graded layer at its end keeps the value that it has there. */
static int stack_node(graph *g, const dataset_plan *plan, int_list options, int layer_node, int layout,
                      int content)
{
    options.items[0] = entry(g, layer_node, content, 0);
    if (options.count == 1)
        return options.items[0];
    const int places[] = {VARIABLE, entry(g, layer_node, layout, COLUMN_HELD_AT)};
    const int place = graph_listed(g, OP_CHOOSE, entry(g, layer_node, layout, COLUMN_HELD), 0, places, 2);
    for (int k = 1; k < options.count && !(plan->source->before.given && plan->source->after.given); k++)
        options.items[k] = graph_substitute(g, options.items[k], place);
    return graph_listed(g, OP_CHOOSE, entry(g, layer_node, layout, COLUMN_SHAPE), 0, options.items,
                        options.count);
}

static int function_node(const definer *d, const function *f)
{
    graph *g = &d->model->graph;
    const int index = (int)(f - d->model->problem->functions);
    int_list options = {0};
    if (f->kind == FUNCTION_FORMULA)
        return f->formula.slot;
    if (f->kind == FUNCTION_LAYERS && !list_shapes(g, &d->plans[index], &options)) {
        g->failed = true;
        return ZERO;
    }
    g->source = (source_mark){&f->where, -1};
    const int layout = dataset_node(g, 2 * index, ZERO, pending_values(g, f, d->item->formulas, true));
    const int content =
        dataset_node(g, 2 * index + 1, layout, pending_values(g, f, d->item->formulas, false));
    const int where = graph_apply(g, OP_CELL, VARIABLE, layout);
    return options.items ? stack_node(g, &d->plans[index], options, where, layout, content)
                         : table_node(g, f, where, layout, content);
}

static int lower_tree(model *m, const syntax *tree, const value *v, reading mode)
{
    const lowering l = {&m->graph, &m->names, m->meanings, derivative_limit(m->problem),
                        &v->where, mode,      &m->hidden};
    m->graph.source = (source_mark){&v->where, -1};
    const int id = (mode == READ_PLACE ? lower_place : lower_syntax)(&l, tree);
    if (mode < READ_FORMULA && !is_number(&m->graph, id) && !list_push(m->graph.work, &m->checked, id))
        m->graph.failed = true;
    if (!m->graph.failed && tree->first && !note_doubts(m->graph.work, m, tree, &v->where, mode))
        m->graph.failed = true;
    return id;
}

static unsigned axes_mentioned(const model *m, const syntax *mentions)
{
    unsigned axes = 0;
    for (; mentions; mentions = mentions->next_mention)
        axes |= m->axes[mentions->definition - m->names.definitions];
    return axes;
}

/* A value with a text is read from its slot. This text is never parsed. */
static const char ALREADY_LOWERED[] = "";

value value_of_node(const model *m, int id, const char *field)
{
    const cplx number = m->graph.nodes[id].number;
    const bool plain = is_number(&m->graph, id) && is_finite(number) &&
                       number_of(&m->graph, id).error <= DBL_EPSILON * cabs(number);
    return (value){.text = plain ? NULL : ALREADY_LOWERED,
                   .number = number,
                   .where.name = field,
                   .given = true,
                   .slot = id};
}

int model_lower(model *m, const value *v, int mode)
{
    if (v->text == ALREADY_LOWERED)
        return v->slot;
    if (!v->text)
        return graph_number(&m->graph, v->number);
    if (m->graph.failed)
        return ZERO;
    syntax *mentions = NULL;
    const syntax *tree = syntax_parse(m->graph.work, &m->names, &m->problem->limits, v, mode, &mentions);
    m->graph.failed = !tree;
    m->used_axes |= axes_mentioned(m, mentions);
    for (; mentions; mentions = mentions->next_mention)
        m->mentioned[mentions->definition - m->names.definitions] = true;
    return tree ? lower_tree(m, tree, v, mode) : ZERO;
}

static bool define(const definer *d, int index)
{
    model *m = d->model;
    const definition *name = &m->names.definitions[index];
    for (formula *f = d->item->formulas; f && !m->graph.failed; f = f->next)
        f->source->slot = lower_tree(m, f->tree, f->source, f->mode);
    if (m->graph.failed)
        return false;
    m->axes[index] = name->input >= 0 ? 1U << name->input : axes_mentioned(m, d->item->mentions);
    if (name->function)
        m->meanings[index] = function_node(d, name->function);
    else if (name->value)
        m->meanings[index] =
            name->value->text ? name->value->slot : graph_number(&m->graph, name->value->number);
    else
        m->meanings[index] = graph_node(&m->graph, OP_INPUT, ZERO, ZERO, name->input);
    return !m->graph.failed;
}

static bool refuse_circle(workspace *work, const definition *user, const syntax *mention)
{
    const function *f = user->function;
    const origin *where = f ? &f->where : &user->value->where;
    const int position = !f || f->kind == FUNCTION_FORMULA ? mention->position : -1;
    if (user == mention->definition)
        return FORMULA_FAULT(work, FAULT_INVALID, where, position,
                             "`%.*s` is defined by itself. Give it a value.", QUOTED(user->name));
    return FORMULA_FAULT(
        work, FAULT_INVALID, where, position,
        "The definitions are circular: `%.*s` needs `%.*s`, which leads back to it. Give one of "
        "them a value.",
        QUOTED(user->name), QUOTED(mention->text));
}

/* Depth first, with the chain of openers for a stack: there may be thousands in a row. */
static bool define_from(definer *d, agenda *items, int index)
{
    const definition *all = d->model->names.definitions;
    for (items[index].opener = -1; index >= 0;) {
        agenda *item = d->item = &items[index];
        if (item->progress == WAITING && !read_definition(d, &all[index]))
            return false;
        const syntax *mention = item->progress == WAITING ? item->mentions : item->unseen;
        item->progress = OPEN;
        if (!mention) {
            if (!define(d, index))
                return false;
            item->progress = DEFINED;
            d->model->defined[d->defined_count++] = (defined_name){index, item->mentions};
            index = item->opener;
            continue;
        }
        item->unseen = mention->next_mention;
        const int needed = (int)(mention->definition - all);
        if (items[needed].progress == OPEN)
            return refuse_circle(d->work, &all[index], mention);
        if (items[needed].progress == WAITING) {
            items[needed].opener = index;
            index = needed;
        }
    }
    return true;
}

bool define_names(workspace *work, model *m)
{
    const size_t count = m->names.count, functions = m->problem->function_count;
    agenda *items = workspace_take_zeros(work, count, sizeof *items);
    definer d = {work, m, workspace_take_zeros(work, functions, sizeof(dataset_plan)), NULL, m->names, 0};
    m->meanings = workspace_take(work, count, sizeof *m->meanings);
    m->axes = workspace_take(work, count, sizeof *m->axes);
    m->mentioned = workspace_take_zeros(work, count, sizeof *m->mentioned);
    m->defined = workspace_take(work, count, sizeof *m->defined);
    m->graph.sets = (const dataset **)workspace_take_zeros(work, 2 * functions, sizeof(dataset *));
    if (!items || !d.plans || !m->meanings || !m->axes || !m->mentioned || !m->defined || !m->graph.sets)
        return false;
    m->graph.plans = d.plans;
    m->graph.set_count = 2 * (int)functions;
    for (size_t i = 0; i < count; i++)
        if (items[i].progress == WAITING && !define_from(&d, items, (int)i))
            return false;
    return true;
}
