// Caps the instruction set as the runner's order says. It must be imported before anything loads the library.
import process from "node:process";
import * as loader from "../../src/kernels/native/load.ts";
import type { Order } from "./contestants.ts";

const { isa }: Order = JSON.parse(process.argv[2]);
if (isa !== undefined) loader.capInstructionSet(isa);
