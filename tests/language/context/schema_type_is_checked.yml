# run: {"world_state": {"id": "7", "menu": [{"name": "stew", "parts": [{"name": "stock", "servings": 0}]}]}}
imports: [{ schema: ../lib/api.yaml, types: [Recipe, Id] }]
variables:
  id: { type: Id }
  menu: { type: list<Recipe> }
flows: { start: [] }
# expect: refused: 'menu[0].parts[0].servings' must be at least 1, not 0
