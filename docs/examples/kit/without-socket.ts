import { createApp, provide } from "wirebin";
import { notesModule, store } from "./notes.ts";

const app = createApp({
  modules: [notesModule({ maxPageSize: 50 })],
  overrides: [provide(store, { create: () => ["a", "b", "c"] })],
});
await app.start();
const reply = await app.request("/notes?size=2", { headers: { "x-user": "tester" } });
console.log(reply.status, reply.text.trim());
await app.stop();
