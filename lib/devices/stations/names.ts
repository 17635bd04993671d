// What a column's name says that it holds. Names are compared in lower case and without punctuation.
import { type Quantity, simplify, unitSpelt } from "../units.ts";

/** HOBO loggers end each name with their serial numbers, which say nothing of the column. */
const simpleName = (name: string): string => simplify(name.slice(0, 80).replace(/\(LGR S\/N.*/, ""));

const ZONE = "((utc|gmt)\\d*|local|l[sd]t|(ak|[pmcean])[sd]t|hst|ces?t)?";

/** The columns that say where and when. */
export const LABELS = {
  device: /^(device|station|sensor|site|plot|logger)(id|name)?$|^origin$/,
  id: /^(id|name)$/,
  latitude: /^lat(itude)?y?$/,
  longitude: /^(lon|long|lng|longitude)x?$/,
  time: new RegExp(`^(time|timestamp|datetime|dateandtime|timehour|receivedat|localtime|unixtime)${ZONE}$`),
  date: new RegExp(`^date${ZONE}$`),
  year: /^(year|yr)$/,
  month: /^(month|mon)$/,
  day: /^day$/,
  dayOfYear: /^(doy|yday|jday|dayofyear|julianday)$/,
  hour: new RegExp(`^(hour|hr)${ZONE}$`),
  minute: /^(minute|min)$/,
  half: /^ampm$/,
  zone: /^(timezone|tz|utcoffset)$/,
  report: /^reporttype$/,
};

export type Label = keyof typeof LABELS;

/** The columns that are carried along as they stand: the wind's direction, and the Canadian codes. */
export const EXTRAS = {
  direction:
    /^(hourly)?(wd|wdir|wazi|drct|wind(dir|direc|direction|azimuth|from))(10m)?(10s)?(deg(rees)?)?(set1)?$/,
  ffmc: /^(h|hourly)?(ffmc|finefuelmoisturecode)$/,
  dmc: /^(dmc|duffmoisturecode)$/,
  dc: /^(dc|droughtcode)$/,
  isi: /^(h|hourly)?(isi|initialspreadindex)$/,
  bui: /^(bui|buildupindex)$/,
  fwi: /^(h|hourly)?(fwi|fireweatherindex)$/,
};

export type Extra = keyof typeof EXTRAS;

const T = "(?:air|ambient)?(?:temperature|temp|tair|ta|t)(?:2m)?";
const H = "(?:air)?(?:relative|rel)?(?:humidity|humid|hum|rh)(?:2m)?";
const R = "(?:totalprecip(?:itation)?|rainfall|rain|precipitation|precip|prec|prcp|ppt)(?:sum|amount)?";
const W = "(?:windspeed|windspd|wind|wspd|ws)(?:10m)?";
const extreme = (which: string, name: string): string => `(?:${which})${name}|${name}(?:${which})`;

const AVERAGE = "hourly|noon|average|avg|ave|av|mean|outdoor|outside|out";
const SPAN = "hourly|daily|today|(?:last|past)?(?:1|one|24)?(?:hours?|hrs?|h)|24|(?:per)?(?:step|interval)|" +
  "accumulated|accumulation|accum|acc|cumulative|cumul|cum|running|season|ytd|total|tot";
const around = (words: string, name: string): string => `(?:${words}){0,2}(?:${name})(?:${words}){0,2}`;

/** The columns of measurements: their quantity, how their plain names start, and how others do. */
const MEASURES = {
  temperature: ["temperature", T, around(AVERAGE, `${T}|tmp|drybulb(?:temp(?:erature)?)?`)],
  maxTemperature: ["temperature", extreme("maximum|max|mx", T), `daily(?:${extreme("maximum|max", T)})`],
  minTemperature: ["temperature", extreme("minimum|min|mn", T), `daily(?:${extreme("minimum|min", T)})`],
  humidity: ["humidity", H, around(AVERAGE, `${H}|relh|relhumidty`)],
  minHumidity: ["humidity", extreme("minimum|min|mn", H), "rhmn"],
  rain: ["rain", R, around(SPAN, `${R}|apcp|pcp|pcpn|hrra|rn1|rn24`)],
  showers: ["rain", "showers(?:sum)?", "showers"],
  wind: ["wind", W, around(AVERAGE, `${W}|wnd(?:spd|speed)|windvel(?:ocity)?|awnd`)],
} as const satisfies Record<string, readonly [Quantity, string, string]>;

export type Measure = keyof typeof MEASURES;

export const quantityOf = (measure: Measure): Quantity => MEASURES[measure][0];
export const isLabel = (role: string): role is Label => role in LABELS;

const PATTERNS = [1, 2].flatMap((kind) =>
  (Object.keys(MEASURES) as Measure[]).map((measure) => ({
    measure,
    plain: kind === 1,
    pattern: new RegExp(`^(?:${MEASURES[measure][kind]})$`),
  }))
);

/** What loggers and networks put after the unit, as in "Rain_mm_Tot" and "air_temp_set_1". */
const ENDING = /(avg|mean|tot|total|smp|set\d+d?)$/;
const LONGEST_UNIT = 20;

export interface NamedMeasure {
  readonly measure: Measure;
  readonly unit?: string;
  /** Whether the name is the quantity's own, without such words as "hourly" or "avg". */
  readonly plain: boolean;
}

/** What a name such as "Max temp (°F)" measures, and in which unit. */
export function measureNamed(name: string): NamedMeasure | undefined {
  const whole = simpleName(name);
  for (const simple of new Set([whole, whole.replace(ENDING, "")])) {
    for (const { measure, plain, pattern } of PATTERNS) {
      for (let cut = simple.length; cut > Math.max(0, simple.length - LONGEST_UNIT); cut--) {
        if (!pattern.test(simple.slice(0, cut))) continue;
        const unit = unitSpelt(quantityOf(measure), simple.slice(cut));
        if (unit || cut === simple.length) return { measure, unit, plain: plain && simple === whole };
      }
    }
  }
  return undefined;
}

function keyMatching<Key extends string>(patterns: Record<Key, RegExp>, name: string): Key | undefined {
  const simple = simpleName(name);
  return (Object.keys(patterns) as Key[]).find((key) => patterns[key].test(simple));
}

export const labelNamed = (name: string): Label | undefined => keyMatching(LABELS, name);
export const extraNamed = (name: string): Extra | undefined => keyMatching(EXTRAS, name);

/** The time over which a column's name says that its rain was gathered. */
export function spanNamed(name: string): "step" | "hour" | "day" | "long" | undefined {
  return keyMatching({
    step: /step|interval/,
    day: /24|daily|today/,
    hour: /hour|hr|1h|^p01|^rn1|(mm|in)h$/,
    long: /acc|cum|running|season|ytd/,
  }, name);
}
