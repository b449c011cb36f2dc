channels:
  early: [{ sync: { point: gate } }, { log: through }, { sync: gate }, { log: again }]
  late: [{ wait: 1 }, { call: arrive }, { log: through }]
  apart: [{ wait: 9 }, { log: never held them up }]
flows:
  arrive: [{ sync: gate }]
# expect: 1000ms early: through
# expect: 1000ms late: through
# expect: 1000ms early: again
# expect: 9000ms apart: never held them up
