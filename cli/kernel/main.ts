// How kernels/fireweed/start.mjs runs the kernel from a clone: with Jupyter's connection file and its own id.
import process from "node:process";
import { runKernel } from "./front.ts";

const [connectionFile, launcher] = process.argv.slice(2);
runKernel({ connectionFile, deno: process.execPath, launcher: Number(launcher) });
