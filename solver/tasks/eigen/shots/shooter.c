#include "solver/tasks/eigen/shots/shooter.h"

static const double HIGHEST_LEVEL = 0x1p60;

double shot_next_level(const shot *s, double margin)
{
    double level = floor(smaller(s->angle[0], s->angle[1]) / M_PI) - 1;
    for (int i = 0; i < 5 && shot_gap(s, level) >= -margin; i++)
        level++;
    return level;
}

double start_angle(const ends *e, int side)
{
    return atan2(e->state[side][0], e->state[side][1] * (e->to - e->from));
}

/* Separated conditions send a ray inward from each end; coupled ones send one, with a partner, from the
 * start. */
static void launch(const shooter *s, const ends *e, int which, shot *out, ray *r)
{
    if (e->kind == ENDS_COUPLED) {
        *r = (ray){.slope = 1, .paired = true, .partner_y = 1};
        out->start[0] = out->start[1] = 0;
        return;
    }
    const double y = e->state[which][0], slope = e->state[which][1], size = fabs(y) + fabs(slope);
    const bool flip = y < 0 || (y == 0 && slope < 0);
    *r = (ray){.y = fabs(y) / size, .slope = (flip ? -slope : slope) / size};
    if (!s->ends_vary)
        return;
    const double angle = start_angle(e, which);
    out->start[which] = angle + s->period * rint((s->start[which] - angle) / s->period);
    r->turns = rint((out->start[which] - ray_angle(r, 1 / (e->to - e->from))) / M_PI);
    r->log_size = log(size);
}

/* The rays run along one line when their angles add up to a multiple of pi. */
static void meet(const ray *a, const ray *b, double scale, shot *out)
{
    const cplx first = CMPLX(a->slope, scale * a->y), second = CMPLX(b->slope, scale * b->y);
    const cplx product = first * second;
    /* One arctangent gives the sum of the two angles; the slopes' signs tell in which half it lies. */
    double sum = atan2(cimag(product), creal(product));
    const int obtuse = (a->slope < 0) + (b->slope < 0);
    if (sum < (obtuse - 1) * M_PI_2)
        sum += 2 * M_PI;
    out->angle[0] = out->angle[1] = (a->turns + b->turns - 1) * M_PI + sum;
    const double square = creal(product) * creal(product) + cimag(product) * cimag(product);
    out->log_size = a->log_size + b->log_size + log(square) / 2;
    out->error = a->error + b->error;
    out->drift = a->drift + b->drift;
}

static cplx linked(const ends *e, double scale, cplx z)
{
    const double y = cimag(z) / scale, slope = creal(z);
    return CMPLX(e->link[1] * y + e->link[3] * slope, scale * (e->link[0] * y + e->link[2] * slope));
}

/* On z = slope + i scale y, the period and the link together act as z -> a z + b conj(z), where
 * |a|^2 - |b|^2 = 1. An eigenvalue needs Re a = cosine, that is arg a = +-opening. Each sign is one simple
 * crossing, so a double eigenvalue loses no digits, as it would in the trace. */
static void close_period(const ends *e, const ray *r, double scale, shot *out)
{
    const cplx own = CMPLX(r->slope, scale * r->y), partner = CMPLX(r->partner_slope / scale, r->partner_y);
    const cplx turned[2] = {linked(e, scale, own), linked(e, scale, partner)}, before = own - I * partner;
    const cplx a = (turned[0] - I * turned[1]) / 2, b = (turned[0] + I * turned[1]) / 2;
    const double rotation = ray_angle(r, scale) + carg(before * conj(own)) + carg(a * conj(before));
    const double unit = exp(-r->log_size), size = cabs(a);
    const double opening = atan2(hypot(cabs(b), e->sine * unit), e->cosine * unit);
    out->angle[0] = rotation - opening;
    out->angle[1] = rotation + opening - M_PI;
    out->log_size = r->log_size + log(size);
    const double slip = r->multiple_error / scale * fabs(creal(turned[0] / a));
    out->error = smaller(slip + r->error * (norm1(turned[0]) + norm1(turned[1])) / size, M_PI);
    out->drift = r->drift;
}

static bool give_up(shooter *s)
{
    s->unfit = true;
    return false;
}

static bool finish(shooter *s, const ends *e, const ray *rays, double scale, shot *out)
{
    if (e->kind == ENDS_COUPLED)
        close_period(e, rays, scale, out);
    else
        meet(&rays[0], &rays[1], scale, out);
    out->error += angle_rounding(out->angle[0]);
    return (fabs(out->angle[0]) < HIGHEST_LEVEL && fabs(out->angle[1]) < HIGHEST_LEVEL) ||
           fault_set(
               &s->work->fault, FAULT_LIMIT, FIELD("eigen"),
               "At %g the solution oscillates more often than can be counted. Ask for lower eigenvalues.",
               s->sign * out->at);
}

/* With the local wavenumber as its scale the angle advances evenly. This keeps it smooth and positive. */
static double scale_for(const ends *e, double wavenumber_squared)
{
    const double length = e->to - e->from, relative = wavenumber_squared * length * length;
    return sqrt(sqrt(relative * relative + 1)) / length;
}

/* Sets *eq to the equation at a shot and *e to its ends. */
static bool rebind(shooter *s, double at, const equation **eq, ends *e)
{
    *e = s->ends;
    *eq = equation_rebind(s->work, s->eq, s->sign * at);
    if (!*eq || (s->ends_vary && !ends_read(s->work, *eq, e)))
        return false;
    return (e->kind == s->ends.kind && !(*eq)->complex_path) || give_up(s);
}

static const chain *chain_between(shooter *s, const equation *eq, double from, double to)
{
    bool varies = false;
    for (size_t k = 0; k < eq->piece_count && !varies; k++)
        varies = !eq->pieces[k].repeat && !eq->pieces[k].constant;
    const chain_options options = {.tolerance = smaller(eq->problem->tolerance, 1e-9),
                                   .everywhere = varies,
                                   .homogeneous = true,
                                   .partial = true,
                                   .from = from,
                                   .to = to};
    const chain *c = chain_build(s->work, eq, &options);
    if (!c)
        return NULL;
    s->panels += c->count;
    s->unfit = !c->real;
    return c->real ? c : NULL;
}

static bool is_balanced(const ends *e, const chain *c)
{
    scaled computed, closed_form;
    chain_wronskian(c, &computed, &closed_form);
    return creal(closed_form.mantissa) > 0 &&
           ends_imbalance(e, scaled_log2(closed_form) * M_LN2) <= ENDS_BALANCE;
}

static bool shoot_chain(shooter *s, shot *out)
{
    const equation *eq;
    ends e;
    if (!rebind(s, out->at, &eq, &e))
        return false;
    const bool coupled = e.kind == ENDS_COUPLED;
    const double match = coupled ? e.to : e.from + s->match * (e.to - e.from);
    cplx a[3] = {0};
    const bool known = equation_at(eq, equation_piece_at(eq, match), match, a, NULL);
    const double scale = scale_for(&e, known ? creal(a[0] - a[1] * a[1] / 4) : 0);

    s->panels = 0;
    const chain *first = chain_between(s, eq, e.from, match);
    if (!first)
        return false;
    if (coupled && !is_balanced(&e, first))
        return give_up(s);
    ray rays[2];
    for (int j = 0; j < (coupled ? 1 : 2); j++) {
        const chain *c = j ? chain_between(s, eq, match, e.to) : first;
        launch(s, &e, j, out, &rays[j]);
        if (!c || !ray_follow(s->work, c, j, scale, &rays[j]))
            return false;
    }
    return finish(s, &e, rays, scale, out);
}

static bool shoot_sectors(shooter *s, shot *shots, int count)
{
    const sector_list *list = &s->sectors;
    const bool coupled = s->ends.kind == ENDS_COUPLED;
    ends varying[MAX_SHOTS];
    ray rays[2][MAX_SHOTS];
    double values[MAX_SHOTS];
    for (int i = 0; i < count; i++) {
        const equation *eq;
        if (s->ends_vary && !rebind(s, shots[i].at, &eq, &varying[i]))
            return false;
        values[i] = shots[i].at;
        for (int j = 0; j < 2; j++)
            launch(s, s->ends_vary ? &varying[i] : &s->ends, j, &shots[i], &rays[j][i]);
    }
    const size_t split = coupled ? list->count : s->match_sector, rest = list->count - split;
    SIMD_PICK(s->work->simd, sectors_follow)(list->items, split, false, values, rays[0], count);
    if (rest)
        SIMD_PICK(s->work->simd, sectors_follow)(list->items + split, rest, true, values, rays[1], count);

    const sector *there = &list->items[split ? split - 1 : 0];
    for (int i = 0; i < count; i++) {
        const ends *e = s->ends_vary ? &varying[i] : &s->ends;
        const ray pair[2] = {rays[0][i], rays[1][i]};
        if (!finish(s, e, pair, scale_for(e, there->u + there->v * values[i]), &shots[i]))
            return false;
    }
    s->panels = list->count;
    return workspace_spend(s->work, 0.1 * (count + (double)list->count * (1 + count / 4.0)));
}

bool shoot(shooter *s, shot *shots, int count)
{
    const arena_mark mark = arena_here(&s->work->memory);
    bool done = !s->sectors.count || shoot_sectors(s, shots, count);
    for (int i = 0; i < count && done && !s->sectors.count; i++) {
        done = workspace_spend(s->work, 2) && shoot_chain(s, &shots[i]);
        arena_release(&s->work->memory, mark);
    }
    arena_release(&s->work->memory, mark);
    return done;
}
