import { CLIENT_COMMANDS } from "@wirebin/client";
import { expect, test } from "vitest";
import { readCommandLine } from "./command-line.ts";

const NAMES = ["probe", "report", "tail", "replay", "healthcheck"];
const CHOICES =
  "the commands are probe, report, tail, replay, healthcheck and help; without one, wirebin starts the server";

const read = (line: string) => readCommandLine(line.split(" ").filter(Boolean), {});
const helpOf = async (name: string) => (await read(`help ${name}`)).text;
const errorOf = (line: string) => read(line).catch(({ message }) => message);

test.each(["help", "--help", "-h", "help help", "--port 1 --help"])(
  "%s lists the commands and flags",
  async (line) => {
    const { text } = await read(line);
    expect(text.match(/(?<=^ {2})(?!wirebin)[a-z]+/gm)).toEqual(NAMES);
    expect(text).toContain("--max-body SIZE");
  },
);

test.each(NAMES)("%s has its own help, however that is asked for", async (name) => {
  const text = await helpOf(name);
  expect(text).toMatch(new RegExp(`^wirebin ${name}: .*\n\nUsage: wirebin ${name} `));
  for (const line of [`${name} --help`, `${name} -h`, `--help ${name}`, `${name} --nope -h`])
    expect(await read(line)).toEqual({ kind: "help", text });
});

test.each(CLIENT_COMMANDS)("the help of $name lists just the flags that it takes", ({ help, flags }) => {
  const listed = help.match(/(?<=^ {2}(?:-\w, )?)--?[\w-]+/gm);
  expect(new Set(listed)).toEqual(new Set(flags));
});

test.each(["", ...NAMES])("help %s fits 100 columns, and its examples are accepted", async (name) => {
  const text = await helpOf(name);
  expect(text.split("\n").filter((line) => line.length > 100)).toEqual([]);
  const [examples] = /^Examples?:\n(.+\n)+/m.exec(text);
  // Node 20 has no SQLite.
  expect(examples).not.toContain("sqlite");
  for (const example of examples.match(/(?<=wirebin ).*?(?= {2}| >|$)/gm))
    expect((await read(example.replaceAll("'", ""))).kind).toBe(
      { "": "serve", healthcheck: name }[name] ?? "client",
    );
});

test("a value is not taken for a command", async () => {
  expect(await read("--name help")).toMatchObject({ kind: "serve", settings: { name: "help" } });
  expect(await read("--name tail")).toMatchObject({ kind: "serve", settings: { name: "tail" } });
});

test.each([
  ["tial", '"tial": no such command; did you mean tail?'],
  ["help tial", '"tial": no such command; did you mean tail?'],
  ["tial --help", '"tial": no such command; did you mean tail?'],
  ["prob http://a", '"prob": no such command; did you mean probe?'],
  ["hlep", '"hlep": no such command; did you mean help?'],
  ["health", '"health": no such command; did you mean healthcheck?'],
  ["version", '"version": no such command; did you mean --version?'],
  ["serve", `"serve": no such command; ${CHOICES}`],
  ["--pretty tail", '"tail": a command comes before its flags, as in wirebin tail [flags]'],
  ["--prot 1", '"--prot": no such flag; did you mean --port?'],
  ["-port 1", '"-port": no such flag; did you mean --port?'],
  ["--nope", '"--nope": no such flag; see --help'],
  ["--log_echo", '"--log_echo": no such flag; did you mean --log-echo?'],
  ["--total", '"--total": no such flag; see --help'],
  ["--max", '"--max": no such flag; see --help'],
  ["healthcheck --prot 1", '"--prot": no such flag; did you mean --port?'],
  ["tail --foward x", '"--foward": no such flag; did you mean --forward?'],
  ["tail -forward x", '"-forward": no such flag; did you mean --forward?'],
  ["tail --hlep", '"--hlep": no such flag; did you mean --help?'],
  ["tail -kx", '"-x": no such flag; see wirebin tail --help'],
  ["replay --too x", '"--too": no such flag; did you mean --to?'],
  ["probe --slwo", '"--slwo": no such flag; did you mean --slow?'],
  ["probe --verb", '"--verb": no such flag; did you mean --verbose?'],
  ["report --junt x", '"--junt": no such flag; did you mean --junit?'],
  ["tail --to x", '"--to": a flag of wirebin replay, not of wirebin tail; see wirebin tail --help'],
  ["tail --port 1", '"--port": a flag of the server, not of wirebin tail; see wirebin tail --help'],
  ["--path /", '"--path": a flag of wirebin probe and wirebin tail, not of the server; see --help'],
  ["--foward x", '"--foward": no such flag; did you mean --forward, a flag of wirebin tail?'],
])("%s is explained", async (line, message) => expect(await errorOf(line)).toBe(message));

test.each([
  ["http://a/ui#ops:hidden", `expected a command or a flag first: ${CHOICES}`],
  ["help http://a/ui#ops:hidden", `expected a command or a flag first: ${CHOICES}`],
  ["--token half hidden", "unexpected argument after --token; see --help"],
  ["healthcheck hidden", "unexpected argument; see wirebin healthcheck --help"],
  ["--tokn=hidden", '"--tokn": no such flag; did you mean --token?'],
  ["--tokn hidden", '"--tokn": no such flag; did you mean --token?'],
  ["--token:hidden", '"--token…": no such flag; did you mean --token?'],
  ["--tokenhidden", '"--token…": no such flag; did you mean --token?'],
  ["--public-url https://me:hidden@a", "--public-url: expected a URL such as https://example.com/debug"],
  ["-thidden", '"-t…": no such flag; see --help'],
  ["tail --token=hidden", '"--token": a flag of the server, not of wirebin tail; see wirebin tail --help'],
  ["tail --forwardhttp://a/?key=hidden", '"--forward…": no such flag; did you mean --forward?'],
])("%s is explained without its secret", async (line, message) => expect(await errorOf(line)).toBe(message));
