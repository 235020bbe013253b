/**
 * Checks all that could stop a release halfway, and builds the tarball: `check_release.ts <tag> <owner/repository>`.
 * If npm already has this very tarball, it removes it, so that a release that failed at JSR can be run again.
 * CONTRIBUTING.md says what the owner must set up first.
 * @module
 */
import { createHash } from "node:crypto";
import { readFileSync, rmSync } from "node:fs";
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

for (const args of [["publish", "--dry-run"], ["task", "pack"]]) {
  const { ok, output } = attempt([Deno.execPath(), ...args]);
  if (!ok) problems.push(`deno ${args.join(" ")} failed:\n${output}`);
}

if (problems.length === 0 && published.stdout.includes(`"${manifest.version}"`)) {
  const tarball = join(ROOT, `${manifest.name}-${manifest.version}.tgz`);
  const integrity = `sha512-${createHash("sha512").update(readFileSync(tarball)).digest("base64")}`;
  const theirs = attempt(["npm", "view", `${manifest.name}@${manifest.version}`, "dist.integrity"]).stdout.trim();
  if (theirs === integrity) rmSync(tarball);
  else problems.push(`${manifest.version} is already on npm, with other contents.`);
}

for (const problem of problems) console.error(problem);
Deno.exit(problems.length === 0 ? 0 : 1);
