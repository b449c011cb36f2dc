/* Mocks: answers that are given ahead of time, by the name of the action. */
#include "abml/base/suggest.h"
#include "abml/runtime/internal.h"

bool answer_from_value(Arena *arena, Value value, Answer *answer, Error *error)
{
    const Object *members = value_members(value);
    const Value *result = object_find(members, name_of("result"));
    Value message = value_member(value, "error");
    Value choice = value_member(value, "choice");
    int given = (result && result->type != VALUE_NULL) + (message.type != VALUE_NULL) +
                (choice.type != VALUE_NULL);
    if (value.type != VALUE_OBJECT || given > 1) {
        return error_set(error, arena, "invalid_answer",
                         "an answer is an object with one of 'result', 'error' and 'choice'");
    }
    if (message.type != VALUE_NULL) {
        *answer = (Answer){ANSWER_ERROR, value_text(value_to_text(arena, message))};
    } else if (choice.type != VALUE_NULL) {
        *answer = (Answer){ANSWER_CHOICE, choice};
    } else {
        *answer = (Answer){ANSWER_RESULT, result ? *result : value_null()};
    }
    return choice.type == VALUE_NULL || value_is_integer(choice) ||
           error_set(error, arena, "invalid_answer", "'choice' must be an option's index, not %s",
                     value_describe(arena, choice));
}

static bool check_mock(Arena *arena, Value mock, Error *error)
{
    const Map *names = &value_members(mock)->names;
    Answer answer;
    for (size_t i = 0; i < names->count; i++) {
        Text name = name_text(names->names[i]);
        if (!word_is_among(name, "result error choice")) {
            return error_set(error, arena, "invalid_answer", "an answer has no member '%s'%s",
                             text_excerpt(arena, name),
                             suggest_word(arena, name, "result error choice"));
        }
    }
    return answer_from_value(arena, mock, &answer, error);
}

bool machine_set_mocks(Machine *machine, const Object *mocks, Error *error)
{
    Arena *arena = machine->arena;
    for (size_t i = 0; i < mocks->names.count; i++) {
        Name name = mocks->names.names[i];
        Value answers = mocks->values[i].type == VALUE_LIST
                            ? mocks->values[i]
                            : value_list(arena, &mocks->values[i], 1);
        for (size_t j = 0; j < answers.list->count; j++) {
            if (!check_mock(arena, answers.list->items[j], error)) {
                error->message =
                    string_format(arena, "the mock for '%s': %s",
                                  text_excerpt(arena, name_text(name)), error->message);
                return false;
            }
        }
        object_set(arena, &machine->mocks, name, answers);
    }
    return true;
}

/* A service call is known by "service.method", by its service, and as "service_call". */
static size_t find_mock(const Machine *machine, const Action *action, Value params)
{
    const Map *names = &machine->mocks.names;
    const char *service =
        string_is(action->name, "service_call") ? value_member_string(params, "service") : NULL;
    const char *method = service ? value_member_string(params, "method") : NULL;
    size_t place = NOT_FOUND;
    if (method) {
        place = map_find(names, name_of(string_format(machine->arena, "%s.%s", service, method)));
    }
    if (service && place == NOT_FOUND) {
        place = map_find(names, name_of(service));
    }
    return place == NOT_FOUND ? map_find(names, name_of(action->name)) : place;
}

Answer machine_take_mock(Machine *machine, const Action *action, Value params)
{
    size_t place = machine->mocks.names.count > 0 ? find_mock(machine, action, params) : NOT_FOUND;
    List answers = place == NOT_FOUND ? (List){0} : value_items(machine->mocks.values[place]);
    Answer answer = {0};
    Error error;
    if (answers.count == 0 ||
        !answer_from_value(machine->arena, answers.items[0], &answer, &error)) {
        return (Answer){0};
    }
    if (answers.count > 1) {
        /* The rest keeps the extent of the whole, which spares measuring it again. */
        answers.items++;
        answers.count--;
        machine->mocks.values[place].list = arena_copy(machine->arena, &answers, 1, sizeof answers);
    }
    return answer;
}
