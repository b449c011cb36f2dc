goals:
  g:
    conditions:
      a: "=> 5" # diagnostic: invalid_operator
      b: "=< 5" # diagnostic: invalid_operator
      c: "<> 5" # diagnostic: invalid_operator
      d: "> 0,5" # diagnostic: decimal_comma
      e: “> 5” # diagnostic: curly_quotes
      f: "> tall" # diagnostic: invalid_value
      g: # diagnostic: invalid_value
      h: 0.1234567 # diagnostic: lost_digits
      i: 1e30 # diagnostic: out_of_range
      lit: true
      stats: 1
      stats.wit: 1 # diagnostic: type_conflict
flows:
  act:
    goap:
      effects:
        j: "+0.1 or -0.2" # diagnostic: invalid_value
        k: "+= 1" # diagnostic: invalid_operator
        l: ">= 1" # diagnostic: invalid_operator
        m: "--1" # diagnostic: invalid_value
        lit: yes # diagnostic: type_conflict
      cost: -1 # diagnostic: invalid_value
  other:
    goap: { cost: 1,5 } # diagnostic: decimal_comma
