imports: [{ schema: ../lib/api.yaml, types: [Recipe, Recipy] }] # diagnostic: unknown_type
variables:
  dish: { type: Recipe, default: { servings: 2 } } # diagnostic: type_mismatch
