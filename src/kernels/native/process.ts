/**
 * What Node and Bun have in common. Modules are fetched by name, since a literal import would break every bundler.
 * @module
 */

export interface Process {
  platform: string;
  arch: string;
  versions: { node?: string };
  /** Only under Node's permission model. */
  permission?: object;
  getBuiltinModule?(name: string): unknown;
  dlopen(module: { exports: object }, path: string): void;
}

interface FileSystem {
  mkdtempSync(prefix: string): string;
  writeFileSync(path: string, bytes: Uint8Array): void;
  unlinkSync(path: string): void;
  rmdirSync(path: string): void;
}

export function currentProcess(): Process | undefined {
  return (globalThis as unknown as { process?: Process }).process;
}

export function builtin<Module>(name: string): Module {
  return currentProcess()!.getBuiltinModule!(name) as Module;
}

export function platformOf({ platform, arch }: Process): string {
  return `${platform.replace("win32", "windows")}_${arch}`;
}

export function withTemporaryFile<T>(name: string, bytes: Uint8Array, use: (path: string) => T): T {
  const fs = builtin<FileSystem>("node:fs");
  const folder = fs.mkdtempSync(`${builtin<{ tmpdir(): string }>("node:os").tmpdir()}/numring-`);
  const path = builtin<{ resolve(...parts: string[]): string }>("node:path").resolve(folder, name);
  try {
    fs.writeFileSync(path, bytes);
    return use(path);
  } finally {
    // Under Node's permission model, `rmSync` would need read access too.
    for (const remove of [() => fs.unlinkSync(path), () => fs.rmdirSync(folder)]) {
      try {
        remove();
      } catch { /* Windows does not remove a loaded library. */ }
    }
  }
}
