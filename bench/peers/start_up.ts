// Prints the milliseconds that it takes to import the main entry and load the library.
const url = new URL("../../mod.ts", import.meta.url).href, start = performance.now();
const { backendInfo } = await import(url);
if (backendInfo().name !== "native") throw new Error(backendInfo().reason);
console.log(String(performance.now() - start));
