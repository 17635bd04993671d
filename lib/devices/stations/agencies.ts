// The layouts of agencies and fire programs. Each is known by its columns, and settles what their names leave open.
import { simplify, type WeatherUnits } from "../units.ts";
import type { DateOrder } from "./dates.ts";

export interface Agency {
  readonly name: string;
  /** Columns that its tables always have, by their simplified names. */
  readonly columns: readonly string[];
  /** Its own names for columns, each with a name that we know. "" is a column to leave alone. */
  readonly names?: Readonly<Record<string, string>>;
  readonly units?: WeatherUnits;
  readonly dateOrder?: DateOrder;
  /** Whether its clock keeps local standard time all year. */
  readonly standardTime?: boolean;
  /** Whether the temperature and humidity of a daily row are those of noon. */
  readonly noon?: boolean;
  /** Whether its values may be whole tenths of °C, mm and m/s. */
  readonly tenths?: boolean;
  /** Why its tables cannot be read, and what to do. */
  readonly refusal?: string;
}

const METRIC: WeatherUnits = { temperature: "C", humidity: "%", rain: "mm", wind: "km/h" };

const AGENCIES: readonly Agency[] = [
  { name: "cffdrs", columns: ["yr", "mon", "day", "temp", "rh", "ws", "prec"], units: METRIC, noon: true },
  {
    name: "Prometheus",
    columns: ["hourly", "hour", "temp", "rh", "ws"],
    names: { hourly: "date" },
    units: METRIC,
    dateOrder: "dmy",
  },
  {
    name: "Prometheus",
    columns: ["daily", "mintemp", "maxtemp", "maxws"],
    names: { daily: "date", maxws: "wind" },
    units: METRIC,
    dateOrder: "dmy",
  },
  {
    name: "Cell2Fire",
    columns: ["datetime", "apcp", "tmp", "rh", "ws", "wd"],
    names: { scenario: "id" },
    units: METRIC,
  },
  {
    name: "FireSTARR",
    columns: ["scenario", "date", "prec", "temp", "rh", "ws", "wd"],
    names: { scenario: "id" },
    units: METRIC,
    noon: true,
  },
  { name: "Environment Canada", columns: ["tempflag", "relhumpct"], standardTime: true },
  { name: "Environment Canada", columns: ["maxtempflag", "totalprecipmm"] },
  {
    name: "Environment Canada",
    columns: ["climateidentifier", "localdate"],
    names: { localdate: "date", x: "longitude", y: "latitude", id: "", winddirection: "wind dir (10s deg)" },
    units: METRIC,
    standardTime: true,
  },
  {
    name: "Environment Canada, in French",
    columns: ["dateheurehnl", "tempc"],
    names: {
      dateheurehnl: "time",
      nomdelastation: "station",
      humrelpct: "rh (%)",
      hauteurdeprecipmm: "rain (mm)",
      vitduventkmh: "wind (km/h)",
      dirduvent10sdeg: "wind dir (10s deg)",
    },
    standardTime: true,
  },
  {
    name: "the BC Wildfire Service",
    columns: ["stationcode", "datetime", "hourlytemperature"],
    names: { stationcode: "id" },
    units: METRIC,
    standardTime: true,
  },
  {
    name: "the BC Wildfire Service",
    columns: ["stationcode", "weatherdate", "temperature", "relativehumidity"],
    names: { stationcode: "id", weatherdate: "date" },
    units: METRIC,
    standardTime: true,
    noon: true,
  },
  { name: "FireFamilyPlus (RAWS)", columns: ["date", "time", "temp", "rh", "hrra"], standardTime: true },
  { name: "FW21 (RAWS)", columns: ["datetime", "relativehumiditypct", "windazimuthdegrees"] },
  { name: "Synoptic (RAWS)", columns: ["stationid", "datetime", "airtempset1"] },
  {
    name: "the Western Regional Climate Center (RAWS)",
    columns: ["datetimeyymmddhhmmlst"],
    names: {
      datetimeyymmddhhmmlst: "time",
      precipmm: "accumulated rain (mm)",
      precipin: "accumulated rain (in)",
    },
    standardTime: true,
  },
  {
    name: "NOAA's Local Climatological Data",
    columns: ["date", "hourlydrybulbtemperature"],
    names: { dailyprecipitation: "" },
    standardTime: true,
  },
  { name: "NOAA's GHCN-Daily", columns: ["station", "date", "prcp"], tenths: true },
  {
    name: "NOAA's Integrated Surface Database",
    columns: ["date", "wnd", "tmp", "dew"],
    refusal: "its cells are codes, and it has no humidity; download the station's Local Climatological Data",
  },
  {
    name: "the Iowa Environmental Mesonet",
    columns: ["station", "valid"],
    names: {
      valid: "time",
      relh: "rh (%)",
      sknt: "wind (kn)",
      sped: "wind (mph)",
      p01i: "hourly rain (in)",
      p01m: "hourly rain (mm)",
    },
  },
];

export function agencyOf(names: readonly string[]): Agency | undefined {
  const simple = new Set(names.map((name) => simplify(name.slice(0, 80))));
  return AGENCIES.find(({ columns }) => columns.every((name) => simple.has(name)));
}

/** A header's names, with those that only the agency uses put into ours. */
export function knownNames(names: readonly string[], agency: Agency | undefined): string[] {
  const own = new Map(Object.entries(agency?.names ?? {}));
  return names.map((name) => own.get(simplify(name.slice(0, 80))) ?? name);
}
