/* A document that uses a little of everything, for the targets whose input is something else. */
#ifndef TESTS_FUZZ_SUBJECT_H
#define TESTS_FUZZ_SUBJECT_H

static const char SUBJECT[] =
    "version: 2.0\n"
    "metadata: { id: d }\n"
    "on_error: [{ log: '${_error}' }]\n"
    "variables:\n"
    "  gold: { type: int, max: 9 }\n"
    "  wit: { source: '${me.wit}' }\n"
    "  rich: { computed: '${gold > 2}' }\n"
    "events: [{ pattern: '*', handler: f }]\n"
    "goals:\n"
    "  g: { conditions: { gold: '>= 2', me.at: inn } }\n"
    "channels:\n"
    "  a: [{ parallel: [{ wait: 1 }, { wait_for: go }] }, { sync: p }, { emit: e }]\n"
    "  b: [{ call: f }, { sync: p }, { wait_for: '@a.e' }]\n"
    "flows:\n"
    "  f:\n"
    "    triggers: [{ schedule: '0 * * * *' }, { time_range: '22:00-02:00' }]\n"
    "    on_error: [{ sigh: { await: completion } }]\n"
    "    actions:\n"
    "      - for_each:\n"
    "          variable: i\n"
    "          collection: [1, 2]\n"
    "          do: { choice: { options: [x, { label: y, then: { publish: { topic: t, to: me } } }] "
    "} }\n"
    "  work: { goap: { effects: { gold: +1 } }, actions: [{ toil: { into: pay } }] }\n"
    "  walk: { goap: { for: { to: [inn, well] }, effects: { me.at: '${to}' } } }\n";

#endif
