// Prints the milliseconds that it takes to import an entry and load the library.
import process from "node:process";

const url = new URL(`../../${process.argv[2]}`, import.meta.url).href, start = performance.now();
const { backendInfo } = await import(url);
if (backendInfo().name !== "native") throw new Error(backendInfo().reason);
console.log(String(performance.now() - start));
