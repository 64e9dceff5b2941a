openapi: 3.1.0
info: { title: Shop, version: "1" }

paths:
  /orders:
    get:
      operationId: listOrders
      parameters:
        - { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 100, default: 20 } }
        - name: status
          in: query
          explode: false
          schema: { type: array, items: { enum: [open, paid, sent] } }
      responses:
        200:
          description: The orders
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/PlacedOrder" } }
    post:
      operationId: createOrder
      requestBody:
        required: true
        content:
          application/json: &order
            schema: { $ref: order.json }
          application/yaml: *order
      responses:
        201:
          description: The new order
          content:
            application/json:
              schema: { $ref: "#/components/schemas/PlacedOrder" }
              examples:
                open: { value: { id: 7c9e6679-7425-40de-944b-e07fc1f90ae7, status: open, total: 9 } }
                paid: { value: { id: 7c9e6679-7425-40de-944b-e07fc1f90ae7, status: paid, total: 9 } }
        429: { $ref: "#/components/responses/Error" }

  /orders/{id}:
    delete:
      operationId: cancelOrder
      security: [{ user: [] }]
      parameters:
        - { name: id, in: path, required: true, schema: { type: string, format: uuid } }
      responses:
        204: { description: The order is cancelled }
        404: { $ref: "#/components/responses/Error" }

components:
  schemas:
    PlacedOrder:
      type: object
      required: [id, status, total]
      properties:
        id: { type: string, format: uuid }
        status: { type: string, enum: [open, paid, sent] }
        total: { type: number, minimum: 0 }
  responses:
    Error:
      description: What went wrong
      content:
        application/json:
          schema: { type: object, required: [error], properties: { error: { type: string } } }
  securitySchemes:
    user: { type: apiKey, in: header, name: x-user-id }
