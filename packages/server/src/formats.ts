import { FormatRegistry } from "@sinclair/typebox";
import { fullFormats } from "ajv-formats/dist/formats.js";

// TypeBox knows no format by itself, and would refuse every value that should have one.
for (const [name, format] of Object.entries(fullFormats)) {
  const rule = typeof format === "object" && "validate" in format ? format.validate : format;
  FormatRegistry.Set(name, (text) =>
    typeof rule === "function"
      ? (rule as (text: string) => boolean)(text)
      : rule === true || (rule as RegExp).test(text),
  );
}
