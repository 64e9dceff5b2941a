// Calls the example contract with a client that is generated from it. The argument is the base URL, and the results
// go to stdout as JSON.
import * as shop from "./dist/shop.ts";

const baseUrl = process.argv[2];
if (!baseUrl?.startsWith("http://127.0.0.1:")) throw new Error("expected a URL on loopback");
shop.defaults.baseUrl = baseUrl;

const orders: shop.PlacedOrder[] = await shop.listOrders({ status: ["open", "paid"] });
const order: shop.PlacedOrder = await shop.createOrder({ email: "a@example.com", items: [{ price: 9 }] });
await shop.cancelOrder(order.id, { headers: { "x-user-id": "1" } });
const wrong = await shop
  .createOrder({ email: "nobody", items: [] })
  .catch((error: { status: number }) => error.status);
console.log(JSON.stringify({ listed: orders.length, status: order.status, wrong }));
