// Valid requests to /check, each with the schema that judges it.
import type { Workload } from "./wrk.ts";

/** Stands where wrk writes each request's id. */
const ID = 184_467;
const MEGABYTE = 1_000_000;

const ref = (name: string): object => ({ $ref: `#/components/schemas/${name}` });
const arrayOf = (items: object): object => ({ type: "array", items });
const text = (maxLength: number): object => ({ type: "string", minLength: 1, maxLength });
const times = <T>(length: number, make: (index: number) => T): T[] =>
  Array.from({ length }, (_item, index) => make(index));

function closedObject(required: object, optional: object = {}): object {
  const properties = { ...required, ...optional };
  return { type: "object", required: Object.keys(required), properties, additionalProperties: false };
}

/** `schemas.Body` is the request's schema. */
function checkWorkload(
  title: string,
  schemas: { Body: object; [name: string]: object },
  value: unknown,
): Workload {
  const body = JSON.stringify(value);
  const requestBody = { required: true, content: { "application/json": { schema: ref("Body") } } };
  const contract = {
    openapi: "3.1.0",
    info: { title, version: "1" },
    paths: { "/work": { post: { requestBody } } },
    components: { schemas },
  };
  return {
    title,
    contract,
    path: "/check/work",
    connections: 2,
    type: "application/json",
    body,
    idAt: body.indexOf(String(ID)),
  };
}

const ORDER_SCHEMAS = {
  Body: closedObject({ id: { type: "integer" }, orders: arrayOf(ref("Order")) }),
  Order: closedObject(
    {
      id: { type: "string", format: "uuid" },
      created_at: { type: "string", format: "date-time" },
      status: { enum: ["open", "paid", "shipped", "cancelled"] },
      customer: ref("Customer"),
      items: { ...arrayOf(ref("Item")), minItems: 1 },
      payment: { oneOf: [ref("Card"), ref("Transfer")] },
    },
    { note: { type: ["string", "null"], maxLength: 500 }, currency: { ...text(3), default: "EUR" } },
  ),
  Customer: closedObject({ name: text(100), email: { type: "string", format: "email" } }),
  Item: closedObject({
    sku: { type: "string", pattern: "^[a-z]+-\\d+$" },
    count: { type: "integer", minimum: 1, maximum: 1000 },
    price: { type: "number", exclusiveMinimum: 0 },
  }),
  Card: closedObject({ method: { const: "card" }, last_digits: { type: "string", pattern: "^\\d{4}$" } }),
  Transfer: closedObject({ method: { const: "transfer" }, reference: text(35) }),
};

function order(index: number): object {
  const digits = String(index).padStart(4, "0");
  return {
    id: `3f2b8c1e-7a4d-4e6f-9b0a-1c2d3e4f${digits}`,
    created_at: new Date(Date.UTC(2024, 0, 1, 0, index)).toISOString(),
    status: index % 2 === 0 ? "paid" : "shipped",
    customer: { name: `Customer ${digits}`, email: `customer${digits}@example.com` },
    items: times(3, (line) => ({ sku: `tea-${digits}${line}`, count: line + 1, price: 4.25 + line })),
    payment:
      index % 2 === 0 ? { method: "card", last_digits: digits } : { method: "transfer", reference: digits },
    note: index % 2 === 0 ? null : "Leave at the door",
  };
}

const orderCount = Math.round((2 * MEGABYTE) / JSON.stringify(times(2, order)).length);
const codes = times(250, (index) => 1000 + index * 7);
const OPERATORS = ["add", "multiply", "negate"];

function expression(depth: number): unknown {
  return depth === 0 ? ID : { op: OPERATORS[depth % OPERATORS.length], args: [expression(depth - 1)] };
}

export const CHECK_WORKLOADS = {
  orders: checkWorkload("/check, 1 MB of orders in JSON", ORDER_SCHEMAS, {
    id: ID,
    orders: times(orderCount, order),
  }),
  enum: checkWorkload(
    "/check, 10,000 integers against an enum of 250",
    { Body: closedObject({ id: { type: "integer" }, codes: arrayOf({ type: "integer", enum: codes }) }) },
    { id: ID, codes: times(10_000, (index) => codes[index % codes.length]) },
  ),
  nested: checkWorkload(
    "/check, an expression 12 deep against a recursive oneOf",
    {
      Body: {
        oneOf: [
          ...OPERATORS.map((op) => closedObject({ op: { enum: [op] }, args: arrayOf(ref("Body")) })),
          { type: "integer" },
        ],
      },
    },
    expression(12),
  ),
} satisfies Record<string, Workload>;
