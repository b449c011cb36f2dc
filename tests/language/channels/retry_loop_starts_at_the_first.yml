# run: {"mocks": {"try": [{"error": "missed"}, {"result": true}]}}
channels:
  attempt: [{ try: { on_failure: { branch: again } } }, { return: won }]
  again: [{ branch: attempt }]
# expect: attempt: do try {}
# expect: attempt: do try {}
# expect: result "won"
