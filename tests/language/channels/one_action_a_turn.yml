channels:
  a: [{ log: 1 }, { log: 2 }, { emit: { signal: go, payload: 9 } }, { log: 4 }]
  b: [{ log: 1 }, { wait_for: "@a.go" }, { log: "${_signal}" }]
  c: [{ log: 1 }, { log: 2 }, { log: 3 }, { wait_for: go }, { return: still raised }]
# expect: a: 1
# expect: b: 1
# expect: c: 1
# expect: a: 2
# expect: c: 2
# expect: a: emit go
# expect: b: {"name":"go","payload":9,"source":"a"}
# expect: c: 3
# expect: a: 4
# expect: result "still raised"
