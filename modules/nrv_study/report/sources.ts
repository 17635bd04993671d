/** What went into a study: the models to cite, and the files by name and digest. */
import { number } from "../../../lib/internal.ts";
import { type ReportBlock, type ReportSection, version } from "../../../lib/mod.ts";
import type { CodeCredit, StudyResult } from "../results/result.ts";

export function modelsSection(
  { productVersion = version, modules = [], indicators = [] }: StudyResult,
): ReportSection {
  const line = ({ name, version, citation, description, file, digest }: CodeCredit): string =>
    [
      `${name}${version ? `, version ${version}` : ""}`,
      citation ?? description,
      file && `From the file ${file}, whose digest is ${digest}`,
    ].filter(Boolean).map((part) => `${part!.replace(/\.$/, "")}.`).join(" ");
  const list = [...modules, ...indicators.map((each) => ({ ...each, name: `The indicator ${each.name}` }))]
    .map(line);
  return {
    title: "Models to cite",
    blocks: [
      `These results were made with Fireweed ${productVersion}${list.length > 0 ? ", which ran:" : "."}`,
      { list },
    ],
  };
}

export function inputsSection({ inputs = [], inputDigests, synthetic }: StudyResult): ReportSection {
  const table = inputs.map(({ layer, file, bytes, sha256 }) => ({
    "Read for": layer || null,
    "File": file,
    "Bytes": number(bytes),
    "SHA-256": sha256 ?? "not taken",
  }));
  const files: ReportBlock = inputs.length > 0
    ? {
      table,
      caption: "Paths start at the study file. A file with the same SHA-256 digest is the same file.",
    }
    : synthetic
    ? "The landscape is synthetic, and came from no file."
    : "These results do not record which files their layers came from.";
  const layers = Object.entries(inputDigests).map(([Layer, Digest]) => ({ Layer, Digest }));
  const caption =
    "Digests of the layers’ content on the study’s grid. They tell whether two studies began from the " +
    "same data, whatever files those were in.";
  return {
    title: "Input files",
    blocks: [files, {
      folded: { title: "The layers as they were run", blocks: [{ table: layers, caption }] },
    }],
  };
}
