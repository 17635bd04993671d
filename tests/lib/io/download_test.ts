import { gzipSync } from "node:zlib";
import { deepEqual, equal, ok, rejects } from "node:assert/strict";
import { Buffer } from "node:buffer";
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { zipSync } from "fflate";
import { z } from "zod";
import {
  downloadFile,
  downloadInputs,
  unpackArchive,
  verifyChecksums,
  writeChecksums,
} from "../../../lib/io/mod.ts";
import { createGrid, createRaster, readRaster, writeRaster } from "../../../lib/mod.ts";
import { dataPath, dataTest } from "../../data.ts";
import { tempFolder } from "../../helpers.ts";
import { serveFiles, stalled } from "./server.ts";

const HEADER = '"file" "checksum" "filesize" "algorithm"\n';
// The published xxhash64 of "abc".
const ABC = '"44bc2cf5ad770999" "3" "xxhash64"\n';
const BIG = Buffer.from(Uint8Array.from({ length: 5000 }, (_, i) => i % 251));
const refused = (message) => ({ name: "InputError", message });
const text = (path) => readFileSync(path, "utf8");

Deno.test("a download is listed with its checksum, and is fetched again only if the copy is damaged", async () => {
  using folder = tempFolder();
  await using server = serveFiles({ a: "abc", b: "abc" });
  const get = (name) => downloadFile(server.url(name), folder.file(`${name} 1.txt`));
  await get("a");
  equal(text(folder.file("CHECKSUMS.txt")), `${HEADER}"a 1.txt" ${ABC}`);
  await Promise.all([get("a"), get("b"), get("b")]);
  equal(server.log.length, 2);
  writeFileSync(folder.file("a 1.txt"), "abd");
  deepEqual(await verifyChecksums(folder.path, { quick: true }), {
    verified: ["a 1.txt", "b 1.txt"],
    missing: [],
  });
  await rejects(verifyChecksums(folder.path), refused(/a 1.txt: its checksum is \w+, but 44bc/));
  await get("a");
  equal(text(folder.file("a 1.txt")), "abc");
});

Deno.test("a wrong checksum, a missing file and a web page are refused, and the old copy stays", async () => {
  using folder = tempFolder();
  const page = () => new Response("<p>Log in", { headers: { "content-type": "text/html" } });
  await using server = serveFiles({ a: "abd" }, { misbehave: ({ url }) => url.endsWith("login") && page() });
  writeFileSync(folder.file("CHECKSUMS.txt"), `${HEADER}"a" ${ABC}`);
  writeFileSync(folder.file("a"), "old");
  await rejects(downloadFile(server.url("a"), folder.file("a")), refused(/44bc2cf5ad770999 is expected/));
  await rejects(downloadFile(server.url("b"), folder.file("b")), refused(/404/));
  await rejects(downloadFile(server.url("login"), folder.file("b")), refused(/web page/));
  equal(server.log.length, 3);
  deepEqual(readdirSync(folder.path).sort(), ["CHECKSUMS.txt", "a"]);
  equal(text(folder.file("a")), "old");
});

Deno.test("a busy server is asked again, and a silent one is given up", async () => {
  using folder = tempFolder();
  const misbehave = (_, count) =>
    count === 1 ? new Response(null, { status: 503 }) : count === 3 && stalled(BIG, 9);
  await using server = serveFiles({ a: BIG }, { misbehave });
  await downloadFile(server.url("a"), folder.file("a"));
  deepEqual(readFileSync(folder.file("a")), BIG);
  await rejects(
    downloadFile(server.url("a"), folder.file("b"), { retries: 0, timeoutSeconds: 0.3 }),
    refused(/silent for 0.3 s/),
  );
});

for (const change of ["nothing", "the file", "the support of ranges"]) {
  Deno.test(`a stopped download ends whole when ${change} has changed on the server`, async () => {
    using folder = tempFolder();
    const now = change === "the file" ? BIG.map((byte) => byte + 1) : BIG;
    await using server = serveFiles({ a: now }, {
      ranges: change !== "the support of ranges",
      misbehave: (_, count) => count === 1 && stalled(BIG, 2000),
    });
    const stop = new AbortController();
    const onProgress = ({ done }) => done === 2000 && stop.abort(new Error("Stopped"));
    await rejects(
      downloadFile(server.url("a"), folder.file("a"), { signal: stop.signal, onProgress }),
      /Stopped/,
    );
    ok(!readdirSync(folder.path).includes("a"));
    const seen = [];
    await downloadFile(server.url("a"), folder.file("a"), { onProgress: (progress) => seen.push(progress) });
    deepEqual(readFileSync(folder.file("a")), now);
    deepEqual(seen.at(-1), { done: 5000, total: 5000 });
    equal(server.log.at(-1).bytes, change === "nothing" ? 3000 : 5000);
    deepEqual(readdirSync(folder.path).sort(), ["CHECKSUMS.txt", "a"]);
  });
}

Deno.test("lists from Windows and from old versions are read, and keep the files that are absent", async () => {
  using folder = tempFolder();
  writeFileSync(folder.file("a"), "abc");
  writeFileSync(
    folder.file("CHECKSUMS.txt"),
    '\ufeff"file" "checksum"\r\n"a" "900150983CD24FB0D6963F7D28E17F72"\r\n\r\nb\t44bc2cf5ad770999\r\n',
  );
  deepEqual(await verifyChecksums(folder.path), { verified: ["a"], missing: ["b"] });
  await writeChecksums(folder.path);
  equal(text(folder.file("CHECKSUMS.txt")), `${HEADER}"b" "44bc2cf5ad770999" "" ""\n"a" ${ABC}`);
  writeFileSync(folder.file("CHECKSUMS.txt"), `${HEADER}"../a" ${ABC}`);
  await rejects(verifyChecksums(folder.path), refused(/line 2 .* outside/));
});

dataTest("the list that R wrote for the kNN maps is written again byte for byte", async () => {
  using folder = tempFolder();
  const original = text(dataPath("species", "kNN-CHECKSUMS.txt"));
  writeFileSync(folder.file("CHECKSUMS.txt"), original);
  await writeChecksums(folder.path);
  equal(text(folder.file("CHECKSUMS.txt")), original);
});

Deno.test("the inputs that modules give a source are fetched in one call, and archives unpacked", async () => {
  using folder = tempFolder();
  await using server = serveFiles({ "a.csv": "abc", "maps.zip": zipSync({ "x/b.txt": BIG }) });
  const from = (name, checksum) => z.string().meta({ sourceUrl: server.url(name), checksum });
  const modules = [
    { inputs: { table: from("a.csv", "44bc2cf5ad770999").optional(), other: z.number() } },
    { inputs: { table: from("a.csv") }, updates: { maps: from("maps.zip").describe("Maps") } },
  ];
  for (const _ of [1, 2]) {
    deepEqual(await downloadInputs(modules, folder.path), {
      table: folder.file("a.csv"),
      maps: folder.file("maps.zip"),
    });
  }
  equal(server.log.length, 2);
  deepEqual(readFileSync(folder.file("maps", "x", "b.txt")), BIG);
  const clash = { inputs: { one: from("2001/a.tif"), two: from("2011/a.tif") } };
  await rejects(downloadInputs([clash], folder.path), refused(/"two" .* clashes with "one"/));
});

Deno.test("an archive that leaves its folder, is damaged or is too large unpacks nothing", async () => {
  using folder = tempFolder();
  const unpack = (bytes, options) => {
    writeFileSync(folder.file("a.zip"), bytes);
    return unpackArchive(folder.file("a.zip"), folder.file("out"), options);
  };
  for (const name of ["../x", "a/../../x", "..\\x", folder.file("x"), "C:/x"]) {
    await rejects(unpack(zipSync({ "good": BIG, [name]: BIG })), refused(/outside the folder/));
  }
  await rejects(unpack(zipSync({ link: [BIG, { os: 3, attrs: 0o120777 << 16 }] })), refused(/is a link/));
  for (const level of [0, 6]) {
    const zip = zipSync({ a: BIG }, { level });
    await rejects(unpack(zip.subarray(0, -30)), refused(/cut short/));
    await rejects(unpack(zip.with(60, zip[60] ^ 1)), refused(/damaged/));
    await rejects(unpack(zip, { maxBytes: 1000 }), refused(/raise maxBytes/));
  }
  await rejects(unpack(BIG), refused(/not a zip/));
  deepEqual(readdirSync(folder.path), ["a.zip"]);
  mkdirSync(folder.file("out"));
  symlinkSync(folder.path, folder.file("out", "up"));
  await rejects(unpack(zipSync({ "up/x": BIG })), refused(/through the link/));
});

Deno.test("what tar packs is unpacked, long names too", async () => {
  using folder = tempFolder();
  const name = `forêt ${"x".repeat(120)}.tif`;
  mkdirSync(folder.file("in"));
  writeFileSync(folder.file("in", name), BIG);
  for (const flags of [["-cf"], ["--format=pax", "-czf"]]) {
    execFileSync("tar", [...flags, "a.tar", "in"], {
      cwd: folder.path,
      env: { ...Deno.env.toObject(), COPYFILE_DISABLE: "1" },
    });
    const out = folder.file(`out${flags.length}`);
    deepEqual((await unpackArchive(folder.file("a.tar"), out)).map((path) => readFileSync(path)), [BIG]);
    deepEqual(readdirSync(`${out}/in`), [name]);
    const whole = readFileSync(folder.file("a.tar"));
    writeFileSync(folder.file("a.tar"), whole.subarray(0, whole.length / 2));
    await rejects(unpackArchive(folder.file("a.tar"), out), refused(/cut short/));
  }
});

Deno.test("a zip64 archive, as Info-ZIP's `zip -fz` writes it, is unpacked", async () => {
  using folder = tempFolder();
  const archive = "UEsDBC0AAAAAABK+mF3CQSQ1//////////8FABQAYS50eHQBABAAAwAAAAAAAAADAAAAAAAAAGFiY1BLAwQtAAAA" +
    "CAASvphdktTsqP//////////BQAUAGIudHh0AQAQACIAAAAAAAAACgAAAAAAAABLyyxKVUjDRwAAUEsBAh4DLQAA" +
    "AAAAEr6YXcJBJDUDAAAA/////wUADAAAAAAAAQAAAKSBAAAAAGEudHh0AQAIAAMAAAAAAAAAUEsBAh4DLQAAAAgA" +
    "Er6YXZLU7KgKAAAA/////wUADAAAAAAAAQAAAKSBOgAAAGIudHh0AQAIACIAAAAAAAAAUEsGBiwAAAAAAAAAHgMt" +
    "AAAAAAAAAAAAAgAAAAAAAAACAAAAAAAAAH4AAAAAAAAAewAAAAAAAABQSwYHAAAAAPkAAAAAAAAAAQAAAFBLBQYA" +
    "AAAAAgACAH4AAAD/////AAA=";
  writeFileSync(folder.file("a.zip"), Buffer.from(archive, "base64"));
  const paths = await unpackArchive(folder.file("a.zip"), folder.file("out"));
  deepEqual(paths.map((path) => readFileSync(path, "utf8")), ["abc", "fire ".repeat(7).trim()]);
});

Deno.test("padding after a zip archive is passed over, and a tar archive cut between files is refused", async () => {
  using folder = tempFolder();
  writeFileSync(folder.file("a.zip"), Buffer.concat([zipSync({ "é": BIG }), Buffer.alloc(100)]));
  deepEqual(await unpackArchive(folder.file("a.zip"), folder.file("out")), [folder.file("out", "é")]);
  for (const name of ["x", "y"]) writeFileSync(folder.file(name), "abc");
  execFileSync("tar", ["--format=ustar", "-cf", "a.tar", "x", "y"], { cwd: folder.path });
  writeFileSync(folder.file("a.tar"), readFileSync(folder.file("a.tar")).subarray(0, 1024));
  await rejects(unpackArchive(folder.file("a.tar"), folder.file("out")), refused(/cut short/));
});

Deno.test("what follows the end of a tar archive is ignored, but not a wrong gzip checksum", async () => {
  using folder = tempFolder();
  writeFileSync(folder.file("x"), Buffer.alloc(1500));
  writeFileSync(folder.file("y"), "abc");
  const pack = (name) => execFileSync("tar", ["--format=ustar", "-cf", "-", name], { cwd: folder.path });
  const unpack = (bytes) => {
    writeFileSync(folder.file("a.tar"), bytes);
    return unpackArchive(folder.file("a.tar"), folder.file("out"));
  };
  for (const junk of [Buffer.from("junk"), Buffer.alloc(3e6, "junk"), pack("y")]) {
    const bytes = Buffer.concat([pack("x"), junk]), zipped = gzipSync(bytes);
    for (const form of [bytes, zipped]) deepEqual(await unpack(form), [folder.file("out", "x")]);
    zipped[zipped.length - 6] ^= 1;
    await rejects(unpack(zipped), refused(/damaged/));
  }
});

Deno.test("a server's Retry-After is waited for, and a long one is passed on to the user", async () => {
  using folder = tempFolder();
  const date = "Wed, 21 Oct 2015 07:28:00 GMT";
  const waits = { 1: "1", 3: date.replace(":00 ", ":01 "), 5: "3600" };
  const times = [];
  const misbehave = (_, count) =>
    times.push(Date.now()) && waits[count] &&
    new Response(null, { status: 429, headers: { "retry-after": waits[count], date } });
  await using server = serveFiles({ a: BIG }, { misbehave });
  for (const name of ["a", "b"]) await downloadFile(server.url("a"), folder.file(name));
  ok(times[1] - times[0] >= 990 && times[3] - times[2] >= 990, `${times}`);
  await rejects(downloadFile(server.url("a"), folder.file("c")), refused(/429.* wait of 60 minutes/));
  equal(server.log.length, 5);
});

Deno.test("a server that sends parts and no total length gives the whole file, or a window of it", async () => {
  using folder = tempFolder();
  const grid = createGrid({ rows: 200, cols: 200 });
  const map = createRaster(grid, Float64Array.from({ length: 40_000 }, (_, cell) => Math.sqrt(cell)));
  await writeRaster(folder.file("map.tif"), map);
  const bytes = readFileSync(folder.file("map.tif"));
  const misbehave = ({ url, headers }) => {
    if (!url.endsWith(".tif")) return undefined;
    const [, from = 0, to] = /(\d+)-(\d+)?/.exec(headers.get("range")) ?? [];
    const part = bytes.subarray(+from, to ? +to + 1 : +from + 100_000);
    if (part.length === 0) return new Response(null, { status: 416 });
    const range = `bytes ${from}-${+from + part.length - 1}/*`;
    return new Response(part, { status: 206, headers: { "content-range": range } });
  };
  await using server = serveFiles({}, { misbehave });
  ok(bytes.length > 200_000);
  await downloadFile(server.url("map.tif"), folder.file("copy.tif"));
  deepEqual(readFileSync(folder.file("copy.tif")), bytes);
  deepEqual((await readRaster(server.url("map.tif"))).values, map.values);
});
