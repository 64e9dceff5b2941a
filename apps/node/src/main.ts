import { main } from "@wirebin/server";
import { runtime } from "./runtime.ts";

void main(runtime);
