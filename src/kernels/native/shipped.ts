/** One platform's library, as the package holds it. */
export interface ShippedLibrary {
  /** The first bytes of its SHA-256, which tell it from other versions. */
  readonly hash: number;
  readonly base64: string;
  /** Where it should also be as a file. Only the npm package's build for Node has files, and only until it is bundled. */
  readonly path?: string;
}
