/*
 * The horizon makes an infinite space finite, so that a search can end with a proof.
 *
 * Far enough beyond everything that a number is compared with, one value is as good as another. So
 * the search lets a number go no further than its horizon. To make up for what was lost, a number
 * within one spending of the horizon may drift out to it for free. Every real plan then has a
 * counterpart at the same cost, so "no plan" and lower bounds still hold. The converse can fail:
 * if the cheapest plan found is not a real one, the horizon is widened and the search starts over.
 */
#ifndef PLANNER_SEARCH_HORIZON_H
#define PLANNER_SEARCH_HORIZON_H

#include "planner/task/instance.h"

/* One number's horizon in one direction. Values are times `sign`, so that outward is always up. */
typedef struct {
    size_t word;
    int64_t sign;
    Decimal shore; /* Drifting is possible from here on. */
    Decimal end;
    Decimal step;  /* A value stays the same modulo this. */
    bool can_leap; /* Further out is never worse, so a drift goes all the way. */
} Brink;

typedef VEC(Brink) Horizon;

/* The horizon after it has been widened so many times. */
Horizon horizon_create(Arena *arena, const Instance *instance, size_t widenings);

static inline void horizon_confine(const Horizon *horizon, Word *state)
{
    for (size_t i = 0; i < horizon->count; i++) {
        const Brink *brink = &horizon->items[i];
        Decimal value = (Decimal)state[brink->word] * brink->sign;
        if (value > brink->end) {
            value -= round_up_to(value - brink->end, brink->step);
            state[brink->word] = (Word)(value * brink->sign);
        }
    }
}

/* Gives the number's value after a drift, or returns false if it cannot drift in this state. */
static inline bool horizon_drift(const Brink *brink, const Word *state, Word *drifted)
{
    Decimal value = (Decimal)state[brink->word] * brink->sign;
    if (value < brink->shore || value > brink->end - brink->step) {
        return false;
    }
    value += brink->can_leap ? round_down_to(brink->end - value, brink->step) : brink->step;
    *drifted = (Word)(value * brink->sign);
    return true;
}

#endif
