export { harvest } from "./module.ts";
