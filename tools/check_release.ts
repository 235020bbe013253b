/**
 * Checks all that could stop a release halfway, and builds the tarball: `check_release.ts <tag> <owner/repository>`.
 * CONTRIBUTING.md says what the owner must set up first.
 * @module
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { attempt, ROOT } from "./shell.ts";

const [tag, repository] = Deno.args;
const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const url = `git+https://github.com/${repository}.git`;
const published = attempt(["npm", "view", manifest.name, "versions", "--json"]);
const problems: string[] = [];

if (tag !== `v${manifest.version}`) problems.push(`The tag ${tag} does not match the version ${manifest.version}.`);
if (manifest.repository?.url !== url) {
  problems.push(`Provenance needs "repository": { "type": "git", "url": "${url}" } in package.json.`);
}
if (!published.ok) problems.push(`${manifest.name} is not on npm. Its first version must be published by hand.`);
else if (published.stdout.includes(`"${manifest.version}"`)) problems.push(`${manifest.version} is already on npm.`);

for (const args of [["publish", "--dry-run"], ["task", "pack"]]) {
  const { ok, output } = attempt([Deno.execPath(), ...args]);
  if (!ok) problems.push(`deno ${args.join(" ")} failed:\n${output}`);
}

for (const problem of problems) console.error(problem);
Deno.exit(problems.length === 0 ? 0 : 1);
