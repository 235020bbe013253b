import { readFileSync } from "node:fs";

/** The fenced blocks of a Markdown file, or of the JSDoc in a source file. */
export function blocksOf(path) {
  const source = readFileSync(path, "utf8"), text = path.endsWith(".md") ? source : source.replace(/^ *\* ?/gm, "");
  return [...text.matchAll(/^```(\w+)\n([^]*?)^```$/gm)].map(({ 1: language, 2: code, index }) => ({
    language,
    code,
    line: text.slice(0, index).split("\n").length,
  }));
}

/** What an example promises to print: the comment after each `console.log`. */
export function promisedOutputOf(code) {
  return [...code.matchAll(/console\.log\(.*\); \/\/ (.*)$/gm)].map(([, line]) => `${line}\n`).join("");
}
