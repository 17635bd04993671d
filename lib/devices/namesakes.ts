// Which logs of one name are one device. An export can leave out the EUI, the application or both.
import { resolve, sep } from "node:path";
import { describeValue } from "../base/values.ts";
import type { DeviceLog } from "./device_log.ts";

/**
 * Sorts out the stations that are named only by their files, where those have one name. Such files may be the years
 * of one station, or the stations of one year, and their rows tell which.
 */
export function sortOutFiles(files: ReadonlyMap<string, DeviceLog>, warnings: string[]): DeviceLog[] {
  const logs = [...files.values()];
  if (logs.length === 1) return logs;
  const byStart = logs.toSorted((a, b) => a.start - b.start);
  if (byStart.every((log, i) => i === 0 || !byStart[i - 1].contradicts(log))) {
    const [first, ...rest] = logs;
    for (const log of rest) first.absorb(log);
    warnings.push(
      `${logs.length} files named ${
        describeValue(first.name)
      } are read as one station, since their rows fit ` +
        "together; if they are several, give the files different names",
    );
    return [first];
  }
  const paths = [...files.keys()].map((path) => resolve(path).split(sep));
  const parting = paths[0].findIndex((part, i) => paths.some((path) => path[i] !== part));
  const folders = paths.map((path) => path.slice(parting, -1).join("/"));
  const marks = new Set(folders).size === logs.length && !folders.includes("")
    ? folders
    : paths.map((path) => path.slice(parting).join("/"));
  logs.forEach((log, i) => log.name += ` (${marks[i]})`);
  return logs;
}

/** Joins the logs that can only be one device, and gives those that remain names that tell them apart. */
export function sortOutNamesakes(logs: readonly DeviceLog[]): DeviceLog[] {
  if (logs.length === 1) return [...logs];
  const devices = logs.filter((log) => log.eui !== undefined);
  const byApplication = new Map<string | undefined, DeviceLog[]>();
  for (const log of devices) {
    for (const application of log.applications.size > 0 ? log.applications : [undefined]) {
      byApplication.get(application)?.push(log) ?? byApplication.set(application, [log]);
    }
  }
  const place = (log: DeviceLog, owners: readonly DeviceLog[] = []): void => {
    if (owners.length === 1) owners[0].absorb(log);
    else devices.push(log);
  };
  const withoutEui = logs.filter((log) => log.eui === undefined);
  const inApplications = withoutEui.filter((log) => log.applications.size > 0);
  for (const log of inApplications) {
    const [application] = log.applications;
    // An EUI of unknown application could belong to any of several.
    const unplaced = inApplications.length === 1 ? byApplication.get(undefined) : undefined;
    place(log, byApplication.get(application) ?? unplaced);
  }
  const [bare, ...moreBare] = withoutEui.filter((log) => log.applications.size === 0);
  for (const log of moreBare) bare.absorb(log);
  if (bare) place(bare, devices);

  for (const log of devices.length > 1 ? devices : []) {
    const [mark] = log.eui === undefined ? log.applications : [log.eui];
    if (mark !== undefined) log.name += ` (${mark})`;
  }
  return devices;
}
