#include "solver/tasks/eigen/shooting/shooter.h"

static const double LARGEST_ANGLE = 0x1p60; /* its level still fits an int64_t */

shooter shooter_start(workspace *work, const equation *eq)
{
    return (shooter){.work = work,
                     .eq = eq,
                     .sign = 1,
                     .power = 2,
                     .channels = 1,
                     .lowest = -INFINITY,
                     .highest = INFINITY,
                     .open_edge = INFINITY,
                     .period = {2 * M_PI, 2 * M_PI},
                     .ends = {.kind = ENDS_SEPARATED,
                              .from = eq->from,
                              .to = eq->to,
                              .length = eq->to > eq->from ? eq->to - eq->from : 1}};
}

double shot_next_level(const shot *s, double margin)
{
    double level = floor(smaller(s->angle[0], s->angle[1]) / M_PI) - 1;
    /* The answer is at most 3 above this. The bound ends the loop where a level is too large to increment. */
    for (int i = 0; i < 5 && shot_gap(s, level) >= -margin; i++)
        level++;
    return level;
}

/* Separated conditions send a solution inward from each end; coupled ones send one, with a partner, from the
 * start. */
static void launch(const shooter *s, const ends *e, int which, shot *out, pruefer_state *r)
{
    if (e->kind == ENDS_COUPLED) {
        *r = (pruefer_state){.slope = 1, .paired = true, .partner_y = 1};
        out->start[0] = out->start[1] = 0;
        out->reversed = false;
        return;
    }
    const double y = e->state[which][0], slope = e->state[which][1], size = fabs(y) + fabs(slope);
    const bool flip = y < 0 || (y == 0 && slope < 0);
    *r = (pruefer_state){.y = fabs(y) / size,
                         .slope = (flip ? -slope : slope) / size,
                         .start_error = e->state_error[which] / size / size};
    if (!s->ends_vary)
        return;
    /* Where only the direction counts, it is taken with y >= 0. A very steep decay then stays at 0 or pi. */
    const double sign = flip && s->period[which] == M_PI ? -1 : 1,
                 angle = atan2(sign * y, sign * slope * e->length);
    out->start[which] = angle + s->period[which] * rint((s->start[which] - angle) / s->period[which]);
    out->reversed = (which && out->reversed) != (sign * cos(out->start[which] - angle) < 0);
    r->turns = rint((out->start[which] - pruefer_angle(r, 1 / e->length)) / M_PI);
    r->log_size = log(size);
}

/* The two solutions are proportional when their angles add up to a multiple of pi. */
static void match_angles(const pruefer_state *a, const pruefer_state *b, double scale, shot *out)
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
    out->angle_error = a->angle_error + b->angle_error;
    out->log_size_error = a->log_size_error + b->log_size_error;
}

static cplx linked(const ends *e, double scale, cplx z)
{
    const double y = cimag(z) / scale, slope = creal(z);
    return CMPLX(e->link[1] * y + e->link[3] * slope, scale * (e->link[0] * y + e->link[2] * slope));
}

/* On z = slope + i scale y, the period and the link together act as z -> a z + b conj(z), where
 * |a|^2 - |b|^2 = 1. The trace of that map is 2 Re a, so an eigenvalue needs Re a = cosine. That is
 * arg a = +-opening, with tan(opening) = sqrt(|b|^2 + sine^2) / cosine. We solve for each sign separately: a
 * double eigenvalue is then two simple roots, whereas as a double root of the trace it would lose half its
 * digits. */
static void close_period(const ends *e, const pruefer_state *r, double scale, shot *out)
{
    const cplx own = CMPLX(r->slope, scale * r->y), partner = CMPLX(r->partner_slope / scale, r->partner_y);
    const cplx turned[2] = {linked(e, scale, own), linked(e, scale, partner)}, before = own - I * partner;
    const cplx a = (turned[0] - I * turned[1]) / 2, b = (turned[0] + I * turned[1]) / 2;
    const double rotation = pruefer_angle(r, scale) + carg(before * conj(own)) + carg(a * conj(before));
    const double unit = exp(-r->log_size), size = cabs(a);
    const double opening = atan2(hypot(cabs(b), e->sine * unit), e->cosine * unit);
    out->angle[0] = rotation - opening;
    out->angle[1] = rotation + opening - M_PI;
    out->log_size = r->log_size + log(size);
    const double partner_error = r->multiple_error / scale * fabs(creal(turned[0] / a));
    out->angle_error = smaller(
        e->link_error + partner_error + r->angle_error * (norm1(turned[0]) + norm1(turned[1])) / size, M_PI);
    out->log_size_error = r->log_size_error;
}

static bool fail_without_angle(shooter *s)
{
    s->no_angle = true;
    return false;
}

static bool finish(shooter *s, const ends *e, const pruefer_state *solutions, double scale, shot *out)
{
    if (e->kind == ENDS_COUPLED)
        close_period(e, solutions, scale, out);
    else
        match_angles(&solutions[0], &solutions[1], scale, out);
    out->angle_error += angle_rounding(out->angle[0]);
    for (int which = 0; which < 2 && s->saturates; which++)
        out->angle[which] = smaller(LARGEST_ANGLE / 2, out->angle[which]);
    return (fabs(out->angle[0]) < LARGEST_ANGLE && fabs(out->angle[1]) < LARGEST_ANGLE) ||
           fault_set(
               &s->work->fault, FAULT_LIMIT, FIELD("eigen"),
               "At %g the solution oscillates more often than can be counted. Ask for lower eigenvalues.",
               s->sign * out->at);
}

/* The Pruefer angle advances evenly if its scale is the local wavenumber k. We take (k^4 + length^-4)^(1/4),
 * which is close to |k| but stays smooth and positive where k^2 passes 0. */
static double scale_for(const ends *e, double wavenumber_squared)
{
    const double relative = wavenumber_squared * e->length * e->length;
    return fabs(relative) < 1 / DBL_EPSILON ? sqrt(sqrt(relative * relative + 1)) / e->length
                                            : sqrt(fabs(wavenumber_squared));
}

/* Sets *eq to the equation at a shot and *e to its ends. */
static bool rebind(shooter *s, double at, const equation **eq, ends *e)
{
    *e = s->ends;
    *eq = equation_rebind(s->work, s->eq, s->sign * at);
    if (!*eq || (s->ends_vary && !ends_read(s->work, *eq, e)))
        return false;
    return (e->kind == s->ends.kind && !(*eq)->complex_path) || fail_without_angle(s);
}

static const chain *chain_between(shooter *s, const equation *eq, double from, double to)
{
    bool varies = false;
    for (size_t k = 0; k < eq->piece_count && !varies; k++)
        varies = !eq->pieces[k].repeat && !eq->pieces[k].constant;
    const chain_options options = {.tolerance = smaller(eq->problem->tolerance, SHOOTING_TOLERANCE),
                                   .everywhere = varies,
                                   .homogeneous = true,
                                   .partial = true,
                                   .from = from,
                                   .to = to};
    const chain *c = chain_build(s->work, eq, &options);
    if (!c)
        return NULL;
    s->panels += c->count;
    s->no_angle = !c->real;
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
    const bool moved = e.from != s->ends.from || e.to != s->ends.to;
    const double match = coupled ? e.to : moved ? e.from + s->match_share * (e.to - e.from) : s->match;
    cplx a[3] = {0};
    const bool known = equation_at(eq, equation_piece_at(eq, match), match, a, NULL);
    const double scale = scale_for(&e, known ? creal(a[0] - a[1] * a[1] / 4) : 0);

    s->panels = 0;
    const chain *first = chain_between(s, eq, e.from, match);
    if (!first)
        return false;
    if (coupled && !is_balanced(&e, first))
        return fail_without_angle(s);
    pruefer_state solutions[2];
    for (int j = 0; j < (coupled ? 1 : 2); j++) {
        const chain *c = j ? chain_between(s, eq, match, e.to) : first;
        launch(s, &e, j, out, &solutions[j]);
        if (!c || !pruefer_propagate(s->work, c, j, scale, &solutions[j]))
            return false;
    }
    return finish(s, &e, solutions, scale, out);
}

/* With so many levels, no more is known than that the angle is large. */
static bool is_countless(const shooter *s, double at)
{
    return s->saturates && !isfinite(s->highest) && at / s->unit > pow(LARGEST_ANGLE, s->power);
}

static bool shoot_matrix(shooter *s, shot *out)
{
    matrix_angle a = {.turns = LARGEST_ANGLE / 8, .count = 1};
    if (!is_countless(s, out->at)) {
        const equation *eq = equation_rebind(s->work, s->eq, s->sign * out->at);
        if (!eq || !matrix_shoot(s->work, s->matrix, eq, s->match,
                                 smaller(eq->problem->tolerance, SHOOTING_TOLERANCE), &a))
            return false;
    }
    const double angle =
        isnan(out->level) ? matrix_angle_total(&a) : out->level * M_PI + matrix_angle_gap(&a, out->level);
    out->angle[0] = out->angle[1] = smaller(LARGEST_ANGLE / 2, angle);
    out->angle_error = angle_rounding(angle);
    out->log_size = a.log_size;
    out->log_size_error = 0;
    s->panels = a.panels;
    return true;
}

static bool shoot_sectors(shooter *s, shot *shots, int count)
{
    const sector_list *list = &s->sectors;
    const bool coupled = s->ends.kind == ENDS_COUPLED;
    ends varying[MAX_SHOTS];
    pruefer_state solutions[2][MAX_SHOTS];
    double values[MAX_SHOTS];
    for (int i = 0; i < count; i++) {
        const equation *eq;
        if (s->ends_vary && !rebind(s, shots[i].at, &eq, &varying[i]))
            return false;
        values[i] = shots[i].at;
        for (int j = 0; j < 2; j++)
            launch(s, s->ends_vary ? &varying[i] : &s->ends, j, &shots[i], &solutions[j][i]);
    }
    const size_t split = coupled ? list->count : s->match_sector, rest = list->count - split;
    SIMD_PICK(s->work->simd, sectors_propagate)(list->items, split, false, values, solutions[0], count);
    if (rest)
        SIMD_PICK(s->work->simd, sectors_propagate)(list->items + split, rest, true, values, solutions[1],
                                                    count);

    const sector *there = &list->items[split ? split - 1 : 0];
    for (int i = 0; i < count; i++) {
        const ends *e = s->ends_vary ? &varying[i] : &s->ends;
        const pruefer_state pair[2] = {solutions[0][i], solutions[1][i]};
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
        done = workspace_spend(s->work, 2) && (s->matrix ? shoot_matrix : shoot_chain)(s, &shots[i]);
        arena_release(&s->work->memory, mark);
    }
    arena_release(&s->work->memory, mark);
    return done;
}
