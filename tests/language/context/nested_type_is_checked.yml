# run: {"world_state": {"stock": {"ale": [1, "2"], "pie": [3, 4.5]}}}
variables:
  stock:
    type: map<string, list<int>>
flows: { start: [] }
# expect: refused: 'stock.pie[1]' must be int, not the number 4.5
