import { defineModule, type Module } from "@wirebin/kit";
import { binsPage } from "./bins-page.ts";

export const pagesModule: Module = defineModule({ name: "pages", endpoints: [binsPage] });
export { TASKS } from "../page/index/tasks.ts";
export { indexPage } from "./index-page.ts";
export { tokenPage } from "./token-page.ts";
