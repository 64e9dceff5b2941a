import { describe, expect, test } from "vitest";
import { ref, serveContract, taking } from "../fixtures.ts";

const verdicts = async (schemas, ...bodies) => {
  const { codes, notices } = await serveContract(taking(ref("Pet"), schemas));
  expect(notices).toEqual([]);
  return Promise.all(bodies.map(codes));
};
const discriminator = { propertyName: "kind", mapping: { hound: "Dog" } };
const Cat = { properties: { lives: { type: "integer" } } };
const Dog = { required: ["bark"] };
const oneOf = [ref("Cat"), ref("Dog")];
const children = { Cat: { allOf: [ref("Pet"), Cat] }, Dog: { allOf: [ref("Pet"), Dog] } };

test.each([
  ["alternatives", { Pet: { oneOf, discriminator }, Cat, Dog }],
  ["subtypes", { Pet: { discriminator }, ...children }],
  ["subtypes of a parent that has it in an allOf", { Pet: { allOf: [{ discriminator }] }, ...children }],
  ["alternatives that extend their parent", { Pet: { oneOf, discriminator }, ...children }],
  [
    "subtypes of subtypes",
    {
      Pet: { discriminator },
      Mammal: { allOf: [ref("Pet")], discriminator },
      Cat: { allOf: [ref("Mammal"), Cat] },
      Dog: { allOf: [ref("Mammal"), Dog] },
    },
  ],
])("a name chooses among %s", async (_name, schemas) => {
  const sent = [{ kind: "Cat", lives: 9, bark: 1 }, { kind: "Cat", lives: "x", bark: 1 }, { kind: "hound" }];
  expect(await verdicts(schemas, ...sent)).toEqual(["", "lives type", "bark required"]);
});

describe("where the tag cannot choose, the plain oneOf decides", () => {
  const tagged = (tags, own, required = ["kind", own]) => ({
    type: "object",
    properties: { kind: { enum: tags }, [own]: { type: "integer" } },
    required,
  });
  const pets = (Cat, Dog, mapping) => ({
    Pet: { oneOf, discriminator: { propertyName: "kind", mapping } },
    Cat,
    Dog,
  });

  test("an alternative has several tags", async () => {
    const schemas = pets(tagged(["cat"], "a"), tagged(["dog", "wolf"], "b"));
    const sent = [{ kind: "wolf", b: 1 }, { kind: "dog" }, { kind: "Dog", b: 1 }];
    expect(await verdicts(schemas, ...sent)).toEqual(["", "b required", "kind enum"]);
  });

  test("two share a tag", async () => {
    const sent = [{ a: 1 }, { b: 1 }, { a: 1, b: 1 }].map((each) => ({ kind: "pet", ...each }));
    const [Cat, Dog] = [tagged(["pet"], "a"), tagged(["pet"], "b")];
    expect(await verdicts(pets(Cat, Dog), ...sent)).toEqual(["", "", "oneOf"]);
    expect(await verdicts(pets(Cat, Dog, { pet: "Cat" }), ...sent)).toEqual(["", "", ""]);
  });

  test("a list of tags that both have from a parent is not a shared tag", async () => {
    const schemas = pets(tagged(["c", "d"], "a"), tagged(["c", "d"], "b"), { c: "Cat", d: "Dog" });
    expect(await verdicts(schemas, { kind: "c", b: 1 })).toEqual(["a required"]);
  });

  test("the tag is optional", async () => {
    const schemas = pets(tagged(["cat"], "a", ["a"]), tagged(["dog"], "b"));
    const sent = [{ a: 1 }, { a: "x" }, { b: 1, a: 1 }];
    expect(await verdicts(schemas, ...sent)).toEqual(["", "a type", ""]);
  });

  test("an alternative is a union itself", async () => {
    const schemas = pets(tagged(["cat"], "a"), { oneOf: [tagged(["dog"], "b"), tagged(["wolf"], "c")] });
    expect(await verdicts(schemas, { kind: "wolf", c: 1 }, { kind: "wolf" })).toEqual(["", "c required"]);
  });

  test("a union has a member with the tag of another alternative", async () => {
    const optional = (tag, own) => tagged([tag], own, [own]);
    const schemas = pets(optional("cat", "a"), { oneOf: [optional("cat", "b"), optional("dog", "c")] });
    const sent = [{ kind: "cat", a: 1, b: 1 }, { a: 1, b: 1 }, { kind: "cat", b: 1 }, { kind: "cat" }];
    expect(await verdicts(schemas, ...sent)).toEqual(["", "", "", "a required"]);
  });

  test("an optional tag is not asked for when two alternatives fit", async () => {
    const schemas = pets(tagged(["cat"], "a", ["a"]), tagged(["dog"], "b", ["b"]));
    expect(await verdicts(schemas, { a: 1, b: 1 })).toEqual(["oneOf"]);
  });

  test("the tag is missing or unknown", async () => {
    const sent = [{ kind: "Fox" }, {}, { kind: "Fox", bark: 1 }, { bark: 1 }, { kind: [], lives: "x" }];
    expect(await verdicts(pets(Cat, Dog), ...sent)).toEqual([
      "",
      "",
      "kind enum",
      "kind required",
      "kind enum",
    ]);
  });

  test("a mapping points at nothing", async () => {
    const { codes, notices } = await serveContract(taking(ref("Pet"), pets(Cat, Dog, { fox: "Fox" })));
    expect(await codes({ kind: "fox", lives: "x" })).toBe("kind enum");
    expect(notices).toEqual([expect.stringContaining("mapping that points at nothing")]);
  });
});

test("without a subtype's name, only the parent applies", async () => {
  const schemas = { Pet: { discriminator, required: ["name"] }, ...children };
  expect(await verdicts(schemas, { kind: "Fox", name: 1 }, { name: 1 }, {})).toEqual([
    "",
    "",
    "name required",
  ]);
});

test("defaultMapping takes unknown and missing values", async () => {
  const schemas = {
    Pet: { oneOf, discriminator: { propertyName: "kind", defaultMapping: "Cat" } },
    Cat,
    Dog,
  };
  expect(await verdicts(schemas, { bark: 1 }, { kind: "Fox", lives: "x", bark: 1 })).toEqual([
    "",
    "lives type",
  ]);
});

test("alternatives may extend their parent without a discriminator", async () => {
  const schemas = { Pet: { oneOf, required: ["name"] }, ...children };
  expect(await verdicts(schemas, { name: 1 }, { name: 1, bark: 1 })).toEqual(["", "oneOf"]);
});
