import { CREATE } from "../common/checks/actions.ts";
import { checkChoice, complaint, type Owner } from "../common/checks/arguments.ts";
import { UnsupportedError } from "../common/errors.ts";
import type { Backend, Isa, NativeLibrary } from "./native_library.ts";

export type { Backend };

/** The option that every numeric buffer takes. */
export interface BackendOptions {
  /** `"auto"`, the default, is native where the library loads. `"native"` throws where it does not. */
  backend?: "auto" | Backend;
}

/** The backend that `"auto"` picks, with its instruction set or the reason why it is not native. */
export type BackendInfo = { name: "native"; isa: Isa } | { name: "pure"; reason: string };

/** Gives a loaded library, or the reason why there is none. */
type Loader = () => NativeLibrary | string;

const BACKEND_CHOICES = ["auto", "native", "pure"] as const;

let load: Loader = () => 'this is the "./pure" entry, which is also the main entry in browsers and at the edge';

export function registerLoader(loader: Loader): void {
  load = loader;
}

/**
 * Says which backend new buffers get by default. The first call on a thread loads the library.
 *
 * ```ts
 * import { backendInfo } from "numring";
 *
 * const info = backendInfo();
 * if (info.name === "pure") console.warn(`numring is not native here: ${info.reason}`);
 * ```
 */
export function backendInfo(): BackendInfo {
  const outcome = load();
  return typeof outcome === "string" ? { name: "pure", reason: outcome } : { name: "native", isa: outcome.isa };
}

/** Checks a `backend` option. `undefined` means the pure kernels. */
export function chooseLibrary(owner: Owner, option: unknown, action = CREATE): NativeLibrary | undefined {
  const choice = checkChoice(owner, action, "backend", option, BACKEND_CHOICES);
  if (choice === "pure") return undefined;
  const outcome = load();
  if (typeof outcome !== "string") return outcome;
  if (choice === "auto") return undefined;
  throw complaint(UnsupportedError, owner, action, `the native backend is not available (${outcome})`, option);
}
