import { join } from "node:path";
import { type Case, realData } from "../case.ts";

const { path, skip } = realData("../studies/glacier.json");

export default {
  about: "10,000 seasons of BurnP3+'s Glacier example on two workers, from start-up to the written report",
  target: { yardsticks: 1000, megabytes: 500 },
  skip,
  command: (folder) => ["cli/main.ts", "season", path, "--out", join(folder, "results"), "--workers", "2"],
} satisfies Case;
