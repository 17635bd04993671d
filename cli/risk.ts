import { type Command, Option } from "commander";
import { pairs } from "./options.ts";
import { payloadOption, siteNumber } from "./risk_flags.ts";
import type { RiskFlags } from "./risk_report.ts";

export function addRiskCommand(program: Command): void {
  program.command("risk")
    .description("Turn sensor messages or station records into a CSV of fire risk")
    .argument(
      "<FILE...>",
      "LoRaWAN messages, a Firebase export, station CSVs, Open-Meteo replies, or a monitor's database",
    )
    .option("--out <FILE>", "write the CSV there, in place of standard output")
    .option(
      "--annual-rain <MM>",
      "the site's long-term mean of a year's rain; without it KBDI is empty and rain wets no fuel",
      siteNumber("annualRainMm"),
    )
    .option(
      "--weather <FILE>",
      "a station CSV or Open-Meteo reply with the rain and wind that the readings lack",
    )
    .option(
      "--start-kbdi <MM>",
      "the drought index at the start, from 0 to 203.2 (default: 0)",
      siteNumber("startKbdiMm"),
    )
    .option(
      "--latitude <DEGREES>",
      "north, in place of the files'; the Canadian indices need it",
      siteNumber("latitude"),
    )
    .option(
      "--longitude <DEGREES>",
      "east, in place of the files'; without a time zone it sets local noon",
      siteNumber("longitude"),
    )
    .option(
      "--utc-offset <HOURS>",
      "sets local noon and midnight, in place of the time zone and the longitude",
      siteNumber("utcOffsetHours"),
    )
    .option("--units <LIST>", "units of columns and fields that state none, such as F,in,mph or C,mm,km/h")
    .option(
      "--time-zone <ZONE>",
      "the zone of local noon, and of times that state none: UTC, -05:00, Europe/Rome",
    )
    .addOption(new Option("--date-order <ORDER>", "how to read 01/02/2024").choices(["dmy", "mdy", "ymd"]))
    .option(
      "--fields <LIST>",
      "the columns or decoded fields to use, such as temperature=T2,humidity=RH2",
      pairs,
    )
    .addOption(payloadOption())
    .addHelpText(
      "after",
      "\nExample:\n  fireweed risk uplinks.ndjson --weather rain.csv --annual-rain 650 --out risk.csv\n\n" +
        "The risk is an uncalibrated index, not a probability or a warning. See docs/fire-risk.md.",
    )
    .action(async (files: string[], flags: RiskFlags) => {
      await (await import("./risk_report.ts")).printRisk(files, flags);
    });
}
