/**
 * Derives the TypeScript side of the series kernels' contract from native/series/contract.zig.
 * @module
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./shell.ts";

/** `EdgeSearch` and `first_own` become `EDGE_SEARCH` and `FIRST_OWN`. */
const constantName = (name: string): string => name.replace(/(?<=[a-z])(?=[A-Z])/g, "_").toUpperCase();

const constant = (name: string, value: number | string): string => `export const ${constantName(name)} = ${value};\n`;

/** The names of an enum's values, or of a struct's fields, which must all be cells. */
function membersOf(body: string): string[] {
  const lines = body.split("\n").map((line) => line.trim()).filter((line) => line !== "" && !line.startsWith("///"));
  return lines.map((line) => {
    const name = line.match(/^(\w+)(: f64)?,$/)?.[1];
    if (name === undefined) throw new Error(`The contract cannot hold "${line}"`);
    return name;
  });
}

function translate(name: string, definition: string): string {
  if (/^\d+$/.test(definition)) return constant(name, definition);
  const [, kind, body] = definition.match(/^(enum\(u32\)|extern struct) {([^]*)}$/)!;
  const members = membersOf(body);
  if (kind !== "extern struct") return members.map((member, code) => constant(`${member}_${name}`, code)).join("");
  return members.map((member, cell) => constant(`${name}_${member}`, cell)).join("") +
    constant(`${name}_cells`, members.length);
}

/** The text of src/kernels/series/generated/contract.ts. */
export function seriesContract(): string {
  const source = readFileSync(join(ROOT, "native/series/contract.zig"), "utf8");
  const declarations = [...source.matchAll(/^pub const (\w+) = (\d+|[^]*?^});$/gm)];
  return "// native/series/contract.zig says what these mean. A field of a struct is the number of its cell.\n\n" +
    declarations.map(([, name, definition]) => translate(name, definition)).join("\n");
}
