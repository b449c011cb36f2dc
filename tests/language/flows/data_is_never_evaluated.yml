# run: {"world_state": {"said": "${secret} {{ secret }}", "secret": 1}}
flows:
  start:
    - set: { variable: copy, value: "${said}" }
    - speak: { text: "${copy}!" } # expect: do speak {"text":"${secret} {{ secret }}!"}
