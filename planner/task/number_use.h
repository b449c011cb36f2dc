/* Finds the range in which each number matters, which the horizon and the tables are fitted to. */
#ifndef PLANNER_TASK_NUMBER_USE_H
#define PLANNER_TASK_NUMBER_USE_H

#include "planner/task/task.h"

/* Fills in the `use` of each field that is a number. */
void number_use_survey(Task *task, Meter *meter);

#endif
