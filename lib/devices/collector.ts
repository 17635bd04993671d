// Files of any supported kind, told apart by content, into a log for each device.
import { basename, resolve } from "node:path";
import { addToGroup, groupBy } from "../base/lists.ts";
import { describeValue } from "../base/values.ts";
import { asDelimited } from "../io/gdal/workbook.ts";
import { type ByteSource, FileProblem, readSource } from "../io/files.ts";
import type { Reading } from "../weather/reading.ts";
import { DeviceLog, type DeviceSummary } from "./device_log.ts";
import { looksLikeFirebase, readFirebase } from "./lorawan/firebase.ts";
import { looksLikeJson, scanJson } from "./streams/json_stream.ts";
import { sortOutFiles, sortOutNamesakes } from "./namesakes.ts";
import { isOpenMeteo, parseOpenMeteo } from "./open_meteo/answer.ts";
import { checkReadOptions, type ReadReadingsOptions } from "./read_options.ts";
import { parseOffset, standardOffsetHours } from "./stations/dates.ts";
import { describeTable } from "./stations/description.ts";
import { readStation, type StationSink } from "./stations/station.ts";
import { textChunks } from "./streams/text_stream.ts";
import { type Frame, loggedFrame, parseMessage } from "./lorawan/uplink.ts";
import { describeDevice, FileReport } from "./warnings.ts";

const MAX_DEVICES = 100_000;

/** Gathers the readings of several files, in the compact form in which the command line keeps them. */
export class Collector {
  readonly #options: ReadReadingsOptions;
  readonly #logs = new Map<string, DeviceLog>();
  /** The stations that have only their file's name, by that name and then by path. */
  readonly #fileLogs = new Map<string, Map<string, DeviceLog>>();
  /** How files were read, each with the files that were read so. */
  readonly #descriptions = new Map<string, string[]>();
  readonly #warnings: string[] = [];

  constructor(options: ReadReadingsOptions) {
    checkReadOptions(options);
    this.#options = options;
  }

  /** Returns the log that it went into. A device is known by its EUI, or else by its name and application. */
  add(reading: Reading | undefined, frame?: Frame): DeviceLog {
    const { device } = (reading ?? frame)!;
    const key = frame?.eui ?? `name ${device.length} ${device}${frame?.application ?? ""}`;
    let log = this.#logs.get(key);
    if (!log) {
      if (this.#logs.size >= MAX_DEVICES) {
        throw new FileProblem(`it passes the limit of ${MAX_DEVICES} devices`);
      }
      this.#logs.set(key, log = new DeviceLog(device, frame?.eui));
    }
    log.add(reading, frame);
    return log;
  }

  #addUnnamed(reading: Reading, path: string): void {
    let files = this.#fileLogs.get(reading.device);
    if (!files) {
      if (this.#fileLogs.size >= MAX_DEVICES) {
        throw new FileProblem(`it passes the limit of ${MAX_DEVICES} devices`);
      }
      this.#fileLogs.set(reading.device, files = new Map());
    }
    if (!files.has(path)) files.set(path, new DeviceLog(reading.device));
    files.get(path)!.add(reading);
  }

  read(path: string): Promise<void> {
    return readSource(path, async (stored) => {
      const file = await asDelimited(stored);
      const source: ByteSource = {
        size: file.size,
        read: (offset, length) => (this.#options.signal?.throwIfAborted(), file.read(offset, length)),
      };
      const report = new FileReport(path);
      const name = basename(path).replace(/(?<=.)\.[^.]*$/, "");
      const head: string = (await textChunks(source).next()).value ?? "";
      const sink: StationSink = {
        reading: (reading) => (report.sound++, this.add(reading)),
        damaged: report.damaged,
        doubt: (note, line) => report.count(note, line),
      };
      const fullPath = resolve(path);
      if (!looksLikeJson(head)) {
        const style = await readStation(source, name, this.#options, {
          ...sink,
          reading: (reading, isUnnamed) => {
            report.sound++;
            if (isUnnamed) this.#addUnnamed(reading, fullPath);
            else this.add(reading);
          },
        });
        addToGroup(this.#descriptions, describeTable(style), path);
      } else if (looksLikeFirebase(head)) await readFirebase(textChunks(source), name, sink);
      else {
        await scanJson(textChunks(source), {
          value: (json, line) => this.#addJson(json, line, { path, name }, report),
          damaged: report.damaged,
        });
      }
      this.#warnings.push(...report.close());
    });
  }

  #addJson(json: unknown, line: number, file: { path: string; name: string }, report: FileReport): void {
    const message = parseMessage(json, this.#options);
    if (message.kind !== "invalid") {
      report.sound++;
      if (message.kind === "event") return report.count(`not a reading, but ${message.reason}`, line);
      this.add(message.kind === "reading" ? message.reading : undefined, message.frame);
      for (const reading of message.logged ?? []) this.add(reading, loggedFrame(message.frame, reading.time));
      const note = message.kind === "reading" ? message.note : message.reason;
      if (note) report.count(`${describeValue(message.frame.device)}: ${note}`, line);
      return;
    }
    if (!isOpenMeteo(json)) return report.damaged(message.reason, line);
    const { records, position, utcOffsetHours, description, warnings } = parseOpenMeteo(json);
    for (const warning of warnings) report.count(warning, line);
    if (report.replies === 0) addToGroup(this.#descriptions, description, file.path);
    // A reply for several places is an array of these.
    const device = report.replies++ === 0 ? file.name : `${file.name} ${report.replies}`;
    for (const record of records) {
      this.#addUnnamed({ ...record, ...position, utcOffsetHours, device }, resolve(file.path));
    }
    report.sound++;
  }

  /** The devices by name, each in time order. */
  finish(): { logs: DeviceLog[]; devices: DeviceSummary[]; notes: string[]; warnings: string[] } {
    const unnamed = [...this.#fileLogs.values()].flatMap((files) => sortOutFiles(files, this.#warnings));
    const byName = groupBy([...this.#logs.values(), ...unnamed], (log) => log.name);
    const logs = [...byName.values()].flatMap(sortOutNamesakes).sort((a, b) => a.name < b.name ? -1 : 1);
    const { timeZone } = this.#options;
    // UTC is the clock of messages from anywhere, and says nothing of local noon.
    if (timeZone !== undefined && logs.length > 0 && parseOffset(timeZone) !== 0) {
      const hours = standardOffsetHours(timeZone, logs[0].start);
      for (const log of logs) log.utcOffsetHours = hours;
    }
    const devices = logs.map((log) => log.settle());
    const notes = [...this.#descriptions].map(([description, [path, ...others]]) =>
      `${path}${others.length > 0 ? ` and ${others.length} more` : ""}: ${description}`
    );
    return { logs, devices, notes, warnings: this.#warnings.concat(devices.flatMap(describeDevice)) };
  }
}
