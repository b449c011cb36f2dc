openapi: 3.1.0
components:
  schemas:
    Named:
      type: object
      required: [name]
      properties:
        name: { type: string }
    Recipe:
      allOf:
        - $ref: "#/components/schemas/Named"
        - properties:
            servings: { type: integer, minimum: 1 }
            parts: { type: array, items: { $ref: "#/components/schemas/Recipe" } }
    Id:
      oneOf: [{ type: integer }, { type: string }]
