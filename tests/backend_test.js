import { assert, assertEquals, assertMatch, assertStrictEquals, assertStringIncludes } from "@std/assert";
import { describe, it } from "@std/testing/bdd";
import { existsSync } from "node:fs";
import { dirname } from "node:path";
import process from "node:process";
import { CapacityError, OverwriteCircBuffer } from "../mod.ts";
import { ownerNamed } from "../src/common/checks.ts";
import { ELEMENT_TYPES } from "../src/common/dtypes.ts";
import { allocate } from "../src/kernels/memory.ts";
import { bunHost } from "../src/kernels/native/bun.ts";
import { denoHost } from "../src/kernels/native/deno.ts";
import { loadLibrary } from "../src/kernels/native/load.ts";
import { assertRefused } from "./support/model.js";
import { fixture, runScript } from "./support/process.js";
import { replacing, RUNTIME } from "./support/setup.js";

async function report(denoFlags) {
  const { stdout, stderr } = await runScript(fixture(import.meta.url, "report_backend.js"), [], denoFlags);
  assertStrictEquals(stderr, "");
  const result = JSON.parse(stdout);
  assertEquals([result.sum, result.backend], [2000, result.info.name]);
  return result;
}

describe("Backends", () => {
  it("the pure entry never loads the library", async () => {
    const info = JSON.parse((await runScript(fixture(import.meta.url, "report_pure_entry.js"))).stdout);
    assertStrictEquals(info.name, "pure");
    assertStringIncludes(info.reason, "main entry");
  });

  it("storage that cannot be allocated is a CapacityError", () => {
    assertRefused(() => allocate(ownerNamed("Test"), ELEMENT_TYPES[0], 2 ** 40, undefined), CapacityError, "memory");
    function Exhausted() {
      throw new RangeError("Array buffer allocation failed");
    }
    return replacing(globalThis, "ArrayBuffer", Exhausted, () => {
      assertRefused(() => new OverwriteCircBuffer(2 ** 31 - 1, { backend: "pure" }), CapacityError, "memory");
    });
  });

  if (RUNTIME !== "bun") {
    it("without FFI it is pure, silent, and says what to do", async () => {
      for (const flags of [[], ["--deny-ffi"], ["--allow-ffi=./elsewhere"]]) {
        const { info, refusal } = await report(flags);
        assertStrictEquals(info.name, "pure");
        assertStringIncludes(info.reason, "--allow-ffi");
        assertMatch(refusal, /^UnsupportedError: Cannot create OverwriteCircBuffer: .*--allow-ffi/);
      }
    });
  }

  if (RUNTIME === "node") return;

  it("with FFI it is native", async () => {
    const { info } = await report(process.platform === "linux" ? ["--allow-ffi"] : ["--allow-ffi", "--allow-write"]);
    assertMatch(info.isa, /^(sse2|avx2|avx512|neon)$/);
  });

  it("without memory files it loads through a private temporary folder", () => {
    const ffi = globalThis.Deno ?? process.getBuiltinModule("bun:ffi"), { dlopen } = ffi, opened = [];
    ffi.dlopen = (path, symbols) => {
      if (path.startsWith("libc")) throw new Error("no libc here");
      opened.push(path);
      return dlopen(path, symbols);
    };
    try {
      assertMatch(loadLibrary().isa, /^(sse2|avx2|avx512|neon)$/);
    } finally {
      ffi.dlopen = dlopen;
    }
    assertMatch(opened[0], /numring-\w+.numring\.dll$/);
    assertStrictEquals(existsSync(dirname(opened[0])), process.platform === "win32");
  });

  it("a temporary folder is removed when loading fails", () => {
    let path;
    try {
      (bunHost() ?? denoHost()).withTemporaryFile("x", new Uint8Array(1), (file) => JSON.parse(path = file));
    } catch (error) {
      assert(error instanceof SyntaxError);
    }
    assert(!existsSync(dirname(path)));
  });
});
