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
    post:
      operationId: createOrder
      requestBody:
        required: true
        content:
          application/json: &order
            schema: { $ref: order.json }
          application/yaml: *order

  /orders/{id}:
    delete:
      operationId: cancelOrder
      security: [{ user: [] }]
      parameters:
        - { name: id, in: path, required: true, schema: { type: string, format: uuid } }

components:
  securitySchemes:
    user: { type: apiKey, in: header, name: x-user-id }
