import { TASKS } from "@wirebin/ui";
import { expect, onTestFinished, test } from "vitest";
import { assemble } from "./assemble.ts";
import { parseSettings } from "./settings/parse.ts";

test("each path that the index page's tasks name is served", async () => {
  const flags = ["--contract", "../../docs/examples/contract/shop.yaml", "--mock-port=0"];
  const ignore = () => {};
  const surroundings = {
    runtime: { name: "node", blindSpots: {} },
    stopping: new AbortController().signal,
    logLine: ignore,
    notify: ignore,
    onError: ignore,
  };
  const { app } = await assemble(parseSettings(flags, {}), surroundings, {});
  await app.start();
  onTestFinished(() => app.stop());
  const { paths } = (await app.request("/openapi.json")).json as { paths: object };
  expect(TASKS.flatMap((task) => task.paths).filter((path) => !(path in paths))).toEqual([]);
});
