# run: {"mocks": {"bank.pay": {"result": 1}, "service_call": {"error": "down"}}}
context:
  services: [{ name: bank, required: true }]
flows:
  start:
    - service_call: { service: bank, method: pay, into: paid }
    - service_call: { service: bnak, on_failure: { log: "${paid} ${_error.message}" } } # diagnostic: unknown_service
# expect: do service_call {"service":"bank","method":"pay"}
# expect: do service_call {"service":"bnak"}
# expect: 1 down
