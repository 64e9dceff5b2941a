import { serve } from "wirebin";
import { notesModule, timing } from "./notes.ts";

await serve({ modules: [notesModule({ maxPageSize: 50 })], middleware: [timing], checkOutput: true });
