// released.json lists what the releases have offered. Programs rely on each name, so none may leave the list.
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import released from "./released.json" with { type: "json" };
import { scratch } from "./support/peers.ts";
import { Program } from "./support/program.ts";
import { sampled } from "./support/suite.ts";
import { ROOT, RUNTIMES, testsCheckout } from "./targets.ts";

const missing = (wanted: string[], found: string[]) => wanted.filter((name) => !found.includes(name));

sampled.eachCommand("the released command", ({ serve, run }) => {
  test("has each flag, with its variable", async () => {
    const { stdout } = await run(["--help"]);
    const pairs = [...stdout.matchAll(/^ +(--[\w-]+).*?\[([A-Z_]+)[,\]]/gm)].map((match) => match.slice(1));
    expect(Object.fromEntries(pairs)).toMatchObject(released.flags);
  });

  test("has each route, with its methods, and new ones only under /_wirebin/", async () => {
    const contract = join(scratch({ "schema.json": '{"type":"object"}' }), "schema.json");
    const server = await serve(["--metrics", "--contract", contract, "--token", "t0ken"]);
    const { endpoints } = (await server.send("/?wirebin_token=t0ken")).json;
    const routes = endpoints.flatMap(({ methods, path }) => methods.map((method) => `${method} ${path}`));
    // A route that now takes any method still takes its released ones.
    const gone = missing(released.routes, routes).filter(
      (route) => !routes.includes(route.replace(/^\w+/, "ANY")),
    );
    expect(gone).toEqual([]);
    // Any other path may be one that a user's sender calls.
    expect(missing(routes, released.routes).filter((route) => !route.includes(" /_wirebin/"))).toEqual([]);
  });
});

// These import the checkout's own package, so they say nothing about another target.
if (testsCheckout)
  describe("the released package", () => {
    /** The path of a user's file, in a project that has the package installed. */
    function userFile(name: string, source: string): string {
      const modules = join(scratch(), "node_modules");
      mkdirSync(modules);
      symlinkSync(ROOT, join(modules, "wirebin"));
      const file = join(modules, "..", name);
      writeFileSync(file, source);
      return file;
    }

    test.each(Object.entries(RUNTIMES))("has each export [%s]", async (_name, runtime) => {
      const program = new Program(runtime, [
        userFile("user.mjs", 'console.log(JSON.stringify(Object.keys(await import("wirebin"))));'),
      ]);
      expect(await program.exited, program.stderr).toBe(0);
      expect(missing(released.exports, JSON.parse(program.stdout))).toEqual([]);
    });

    test("declares each export and type", async () => {
      const names = [...released.exports, ...released.types].join(", ");
      const file = userFile("user.mts", `export type { ${names} } from "wirebin";`);
      const options = ["--ignoreConfig", "--noEmit", "--skipLibCheck", "--module", "nodenext"];
      const tsc = new Program("node_modules/.bin/tsc", [...options, file]);
      expect({ code: await tsc.exited, errors: tsc.stdout }).toEqual({ code: 0, errors: "" });
    });
  });
